import { writeTouchstone } from 'pinchoff/formats';
import { methodNamed, type Result, runMethod } from 'pinchoff/methods';
import type { Bias, Network } from 'pinchoff/rf';
import { measurementsOf } from '../../../../test/support/measurements.js';

/** Files by name: text, or a network to be saved as Touchstone. */
export type Files = Record<string, string | (Network & { bias?: Bias })>;

export function read(files: Files) {
  const text = (content: Files[string]) =>
    typeof content === 'string'
      ? content
      : writeTouchstone({ bias: {}, variables: {}, ...content });
  return measurementsOf(
    Object.entries(files).map(([name, content]) => ({ name, bytes: Buffer.from(text(content)) })),
  );
}

/** Runs a method as a user would: on the text of files, reading back what it writes. */
export async function run(method: string, files: Files, options: object = {}) {
  const { result, files: written } = await runMethod(
    methodNamed(method),
    { measurements: await read(files), models: [] },
    options,
  );
  const dataset = (name: string): Files =>
    Object.fromEntries(
      written.filter((file) => file.dataset === name).map(({ name, text }) => [name, text]),
    );
  const output = async (name: string) => {
    const file = written.find((one) => one.name === name);
    if (!file?.dataset)
      throw new Error(`no ${name} among ${written.map((one) => one.name).join(', ')}`);
    return (await read(dataset(file.dataset))).find((one) => one.file === name)!;
  };
  const warnings = result.warnings
    .map(({ file, message }) => `${file ?? ''}: ${message}`)
    .join('\n');
  return { result, written, dataset, output, warnings };
}

/** The first column of that label in any table. */
export function column({ tables }: Result, label: string) {
  for (const { columns, rows } of tables) {
    const index = columns.findIndex((one) => one.label === label);
    if (index >= 0) return rows.map((row) => row[index]) as number[];
  }
  throw new Error(`no table has the column ${label}`);
}

export const csv = (header: string, rows: (number | string)[][]) =>
  [header, ...rows.map((row) => row.join(','))].join('\n');
