import { InputError } from 'pinchoff/core';
import { PlatformError } from '../errors.js';

const LOST_CONNECTION =
  /ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|Connection terminated|terminating connection|not queryable|database system is|reach database server|closed the connection|timeout exceeded when trying to connect|Unable to start a transaction/;

/** Whether a service was away. Prisma and the driver report that under many names and codes. */
export function isOutage(error: unknown): boolean {
  if (error instanceof PlatformError) return error.code === 'unavailable';
  if (!(error instanceof Error) || error instanceof InputError) return false;
  return (
    LOST_CONNECTION.test(`${(error as NodeJS.ErrnoException).code ?? ''} ${error.message}`) ||
    isOutage(error.cause)
  );
}
