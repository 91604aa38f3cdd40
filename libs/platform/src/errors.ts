export const ERROR_CODES = [
  'invalid-input',
  'unauthenticated',
  'forbidden',
  'not-found',
  'conflict',
  'over-limit',
  'too-many-requests',
  'over-quota',
  'idempotency-key-reused',
  'version-exists',
  'no-matching-version',
  'release-withdrawn',
  'grant-expired',
  'gate-failed',
  'approval-required',
  'checksum-mismatch',
  'unavailable',
  'internal',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A refusal whose message is meant for the caller. Each transport maps the code once. */
export class PlatformError extends Error {
  override readonly name: string = 'PlatformError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export class TooManyRequests extends PlatformError {
  constructor(
    what: string,
    readonly retrySeconds: number,
  ) {
    super('too-many-requests', `${what}; try again in ${retrySeconds} seconds`);
  }
}

/** What a caller may not see gets the same answer as what does not exist. */
export function notFound(what: string): PlatformError {
  return new PlatformError('not-found', `there is no such ${what}`);
}

export function found<T>(row: T | null | undefined, what: string): T {
  if (row === null || row === undefined) throw notFound(what);
  return row;
}

export function checkAffected({ count }: { count: number }, what: string): void {
  if (count === 0) throw notFound(what);
}
