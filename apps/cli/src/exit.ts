import { ApiError, UnreachableError } from 'pinchoff/client';
import { InputError, messageOf } from 'pinchoff/core';
import { say } from './terminal.js';

export const EXIT = { success: 0, failure: 1, badInput: 2 } as const;

/** A job or a check has failed. */
export class Failure extends Error {}

const FAILED_CHECKS = ['gate-failed', 'approval-required'];

const isFileError = (error: unknown): boolean => error instanceof Error && 'syscall' in error;

export function exitCodeOf(error: unknown): number {
  if (error instanceof ApiError) {
    const { status, code } = error.problem;
    return status < 500 && !FAILED_CHECKS.includes(code) ? EXIT.badInput : EXIT.failure;
  }
  return error instanceof InputError || isFileError(error) ? EXIT.badInput : EXIT.failure;
}

/** Only a defect gets a stack. */
export function reportError(error: unknown): void {
  const expected =
    [InputError, Failure, ApiError, UnreachableError].some((kind) => error instanceof kind) ||
    isFileError(error);
  if (expected || !(error instanceof Error)) say(`error: ${messageOf(error)}`);
  else console.error(error);
}
