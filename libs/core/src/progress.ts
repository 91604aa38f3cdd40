export interface Progress {
  /** From 0 to 1. */
  fraction: number;
  message: string;
}

/**
 * Long work calls this often. It is also how work is cancelled: the listener throws, because a
 * synchronous loop would never see an abort event.
 */
export type ProgressListener = (progress: Progress) => void;

export const ignoreProgress: ProgressListener = () => undefined;

/** A listener for one stage, which fills the range `from` to `to` of the whole. */
export function stage(
  listener: ProgressListener,
  from: number,
  to: number,
  label?: string,
): ProgressListener {
  return ({ fraction, message }) =>
    listener({
      fraction: from + (to - from) * fraction,
      message: label === undefined ? message : `${label}: ${message}`,
    });
}
