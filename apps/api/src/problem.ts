import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import { InputError, LimitError } from 'pinchoff/core';
import { ERROR_CODES, type ErrorCode, isOutage, PlatformError } from 'pinchoff/platform';
import { z } from 'zod';

export const problemView = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    code: z.string().describe(`Stable, for programs. So far: ${ERROR_CODES.join(', ')}.`),
    file: z.string().optional(),
    line: z.int().optional(),
    requestId: z.string().optional(),
  })
  .meta({ id: 'Problem', description: 'An error, as RFC 9457 describes.' });

export type Problem = z.output<typeof problemView>;

const STATUSES: Record<ErrorCode, number> = {
  'invalid-input': 400,
  unauthenticated: 401,
  forbidden: 403,
  'grant-expired': 403,
  'over-quota': 403,
  'not-found': 404,
  'no-matching-version': 404,
  conflict: 409,
  'version-exists': 409,
  'gate-failed': 409,
  'approval-required': 409,
  'release-withdrawn': 410,
  'over-limit': 413,
  'idempotency-key-reused': 422,
  'too-many-requests': 429,
  'checksum-mismatch': 500,
  internal: 500,
  unavailable: 503,
};

export function problem(code: ErrorCode, detail: string, status: number = STATUSES[code]): Problem {
  return {
    type: `urn:pinchoff:problem:${code}`,
    title: STATUS_CODES[status] ?? code,
    status,
    detail,
    code,
  };
}

/** An error that nobody meant for the caller says nothing of itself. */
export function problemOf(error: unknown): Problem {
  if (error instanceof PlatformError) return problem(error.code, error.message);
  if (error instanceof InputError) {
    return {
      ...problem(error instanceof LimitError ? 'over-limit' : 'invalid-input', error.message),
      ...error.location,
    };
  }
  if (isOutage(error)) return problem('unavailable', 'the database is not available; try again');
  const status =
    error instanceof HttpException
      ? error.getStatus()
      : (error as { statusCode?: number } | null)?.statusCode;
  if (error instanceof Error && status !== undefined && status < 500) {
    return problem(
      status === 404 ? 'not-found' : status === 413 ? 'over-limit' : 'invalid-input',
      error.message,
      status,
    );
  }
  return problem(
    'internal',
    "Pinchoff met a fault of its own; the server's log has it under this request's id",
  );
}
