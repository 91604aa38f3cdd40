/** A place in a user's input. */
export interface Location {
  file?: string;
  line?: number;
}

/** Something that the user should know about their input or result. */
export interface Warning extends Location {
  message: string;
}

export function describe({ file, line, message }: Warning): string {
  const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(', ');
  return place ? `${place}: ${message}` : message;
}

/** The input is at fault: the message is meant for its owner, and trying again cannot help. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly reason: string,
    readonly location: Location = {},
  ) {
    super(describe({ ...location, message: reason }));
  }

  static from({ message, ...location }: Warning): InputError {
    return new InputError(message, location);
  }

  inFile(file: string): InputError {
    return new InputError(this.reason, { file, ...this.location });
  }

  toWarning(): Warning {
    return { ...this.location, message: this.reason };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quotes a user's text for a message: on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}
