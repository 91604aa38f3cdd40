export interface Progress {
  /** From 0 to 1. */
  fraction: number;
  message: string;
  /** The next point of a named curve to show live: a loss against its iteration, say. */
  point?: { curve: string; x: number; y: number };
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
  return ({ fraction, message, ...rest }) =>
    listener({
      ...rest,
      fraction: from + (to - from) * fraction,
      message: label === undefined ? message : `${label}: ${message}`,
    });
}
