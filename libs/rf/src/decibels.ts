/** Of a ratio of powers. */
export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

export function fromDb(decibels: number): number {
  return 10 ** (decibels / 10);
}

export function toDbm(watts: number): number {
  return toDb(watts) + 30;
}

export function fromDbm(dbm: number): number {
  return fromDb(dbm - 30);
}
