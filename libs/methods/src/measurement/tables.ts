import type { LabelledTable, Measurement, Quantity } from 'pinchoff/formats';
import { Complex } from 'pinchoff/numerics';

/** One row of a table: what it has of the quantities that methods know. */
export type Row = Partial<Record<Quantity, number>>;

/** A table, with the file that it is from. */
export interface FileTable {
  file: string;
  measurement: Measurement;
  table: LabelledTable;
}

export function tablesOf(measurements: readonly Measurement[]): FileTable[] {
  return measurements.flatMap((measurement) =>
    measurement.tables.map((table) => ({ file: measurement.file, measurement, table })),
  );
}

export function has({ table }: FileTable, ...names: Quantity[]): boolean {
  return names.every((name) => name in table.columns);
}

export function rowsOf({ table }: FileTable): Row[] {
  const columns = Object.entries(table.columns);
  return Array.from(columns[0][1], (_, row) =>
    Object.fromEntries(
      columns.flatMap(([name, values]) =>
        Number.isFinite(values[row]) ? [[name, values[row]]] : [],
      ),
    ),
  );
}

export function gammaOf(row: Row, side: 'source' | 'load'): Complex | undefined {
  const [re, im] = [row[`${side}GammaRe`], row[`${side}GammaIm`]];
  return re === undefined || im === undefined ? undefined : new Complex(re, im);
}
