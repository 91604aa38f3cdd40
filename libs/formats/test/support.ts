import { InputError } from 'pinchoff/core';
import {
  type Contents,
  ingest,
  type IngestEvent,
  type IngestOptions,
  type Measurement,
  readContents,
} from 'pinchoff/formats';
import { expect } from 'vitest';
import { measurementsOf } from '../../../test/support/measurements.js';

export type Files = Record<string, string | Uint8Array>;

export function read(name: string, ...lines: string[]): Promise<Contents> {
  return readContents(name, Buffer.from(lines.join('\n')));
}

/** The message with which a file is refused. */
export async function refusal(name: string, ...lines: string[]): Promise<string> {
  const outcome: unknown = await read(name, ...lines).catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return (outcome as InputError).message;
}

export async function columnsOf(...lines: string[]) {
  return plain((await read('table.csv', ...lines)).tables[0].columns);
}

export function plain(columns: Record<string, Float64Array>) {
  return Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, [...values]]));
}

function sourcesOf(files: Files) {
  return Object.entries(files).map(([name, content]) => ({ name, bytes: Buffer.from(content) }));
}

export async function eventsOf(files: Files, options?: IngestOptions): Promise<IngestEvent[]> {
  const events = [];
  for await (const event of ingest(sourcesOf(files), options)) events.push(event);
  return events;
}

export function measure(files: Files, options?: IngestOptions): Promise<Measurement[]> {
  return measurementsOf(sourcesOf(files), options);
}

export function messages({ warnings }: Pick<Contents, 'warnings'>): string {
  return warnings.map(({ message }) => message).join('\n');
}

export function expectClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  within = 1e-12,
) {
  expect(actual.length).toBe(expected.length);
  const misses = Array.from(
    actual,
    (value, k) => Math.abs(value - expected[k]) / Math.max(1, Math.abs(expected[k])),
  );
  expect(
    Math.max(0, ...misses),
    `${String(Array.from(actual))} against ${String(Array.from(expected))}`,
  ).toBeLessThanOrEqual(within);
}

/** A Pi network with a transconductance, from 1 to 12 GHz, as Touchstone Y data in siemens. */
export function fet(
  { gm = 0.05, gds = 0.004, cgs = 2e-13, ggs = 0 } = {},
  ...comments: string[]
): string {
  const rows = Array.from({ length: 12 }, (_, k) => {
    const w = 2e9 * Math.PI * (k + 1);
    const cgd = cgs / 8;
    const y = [ggs, w * (cgs + cgd), gm, -w * cgd, 0, -w * cgd, gds, w * (cgd + cgs / 4)];
    return [k + 1, ...y.map((siemens) => 50 * siemens)].join(' ');
  });
  return [...comments.map((text) => `! ${text}`), '# GHz Y RI R 50', ...rows].join('\n');
}
