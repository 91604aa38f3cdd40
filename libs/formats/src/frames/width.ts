import { InputError } from 'pinchoff/core';

/** A 64-port has 8,192 columns. Anything wider is no measurement, and would take minutes to sort out. */
const MOST = { columns: 10_000, variables: 200 };

export function checkWidth(what: keyof typeof MOST, count: number, line: number): void {
  if (count > MOST[what]) {
    throw new InputError(`over the limit of ${MOST[what].toLocaleString('en')} ${what}`, { line });
  }
}
