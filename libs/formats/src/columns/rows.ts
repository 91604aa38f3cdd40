/** The rows, from 0 to `length`, that pass a test. */
export function rowsWhere(length: number, test: (row: number) => boolean = () => true): number[] {
  const rows: number[] = [];
  for (let row = 0; row < length; row++) if (test(row)) rows.push(row);
  return rows;
}

export function pick(values: Float64Array, rows: readonly number[]): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) picked[k] = values[rows[k]];
  return picked;
}

export function varies(values: Float64Array | undefined): boolean {
  return values?.some((value) => value !== values[0]) ?? false;
}
