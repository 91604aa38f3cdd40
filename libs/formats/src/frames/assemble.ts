import { checkLimit, InputError, quote } from 'pinchoff/core';
import { groupBy } from 'pinchoff/numerics';
import { joinParts } from '../columns/complex.js';
import { recognise, SAMPLE_NAME, splitUnit, wordsOf } from '../columns/headings.js';
import type { Contents, Sweep, Table } from '../contents.js';
import { splitBias } from '../network/bias.js';
import type { Reading } from '../reading.js';
import { concatenate } from '../text/number-list.js';
import type { Frame } from './frame.js';
import { chooseMatrix } from './matrices.js';
import { splitSweeps } from './split-sweeps.js';
import { toSweep } from './to-sweep.js';
import { toTable } from './to-table.js';

/** Makes sweeps of the frames that hold a network against frequency, and tables of the rest. */
export function assemble(format: string, frames: readonly Frame[], reading: Reading): Contents {
  const sweeps: Sweep[] = [];
  const tables = new Map<string, Table[]>();
  for (const given of withoutLabels(frames, reading)) {
    if (!given.columns.at(0)?.values.length) {
      reading.warn('a block has no data', given.line);
      continue;
    }
    const frame = prepare(given, reading);
    const frequency = frame.columns.find(({ name }) => recognise(name)?.meaning === 'frequency');
    const matrix = frequency && chooseMatrix(frame, reading);
    if (matrix) {
      const parts = splitSweeps(frame, frequency);
      checkLimit(reading.limits, 'biases', sweeps.length + parts.length, { line: frame.line });
      for (const part of parts) sweeps.push(toSweep(part, matrix, reading));
    } else {
      const table = toTable(frame, reading);
      const words = Object.values(splitBias(frame.variables).variables).filter(isText);
      const kind = JSON.stringify([Object.keys(table.columns), words]);
      if (!tables.has(kind)) tables.set(kind, []);
      tables.get(kind)?.push(table);
    }
  }
  if (sweeps.length + tables.size === 0)
    throw new InputError('the file has no data', { line: frames.at(0)?.line ?? 1 });

  return reading.contents(format, withHeaderBias(sweeps, reading), [...tables.values()].map(stack));
}

/** A bias in the header serves the sweeps that state none of their own. */
export function withHeaderBias(sweeps: Sweep[], reading: Reading): Sweep[] {
  // 'ID: 12345' is a serial number.
  const stated = Object.entries(reading.attributes.toRecord()).filter(
    ([name, value]) => !(/^id$/i.test(name) && /^\d+$/.test(value) && Number(value) > 0),
  );
  const { bias } = splitBias(Object.fromEntries(stated));
  return sweeps.map((sweep) => ({ ...sweep, bias: { ...bias, ...sweep.bias } }));
}

function isText(value: number | string): boolean {
  return typeof value === 'string';
}

/**
 * A variable that never changes describes the file, as a header value does. If it is a label, such
 * as the temperature, it is only that.
 */
function withoutLabels(frames: readonly Frame[], reading: Reading): Frame[] {
  const settings = groupBy(
    frames.flatMap(({ variables }) => Object.entries(variables)),
    ([name]) => name,
  );
  const labels = new Set<string>();
  for (const [name, entries] of settings) {
    const isLabel = SAMPLE_NAME.test(name) || recognise(name)?.meaning === 'temperature';
    const [[, first]] = entries;
    if (entries.every(([, value]) => value === first)) {
      if (isLabel) labels.add(name);
      if (isLabel || entries.length === frames.length) reading.attributes.set(name, String(first));
    } else if (isLabel) {
      reading.warn(
        `${quote(name)} changes within the file, but methods take a file as one sample at one temperature`,
      );
    }
  }
  return frames.map((frame) => ({
    ...frame,
    variables: Object.fromEntries(
      Object.entries(frame.variables).filter(([name]) => !labels.has(name)),
    ),
  }));
}

const BIPOLAR = new Map(
  Object.entries({
    vb: 'vg',
    vbe: 'vgs',
    vc: 'vd',
    vce: 'vds',
    ve: 'vs',
    vs: 'vsub',
    ib: 'ig',
    ic: 'id',
  }),
);

function prepare(frame: Frame, reading: Reading): Frame {
  const mapped = rename(frame, (name) => reading.renamed(name));
  const names = [...Object.keys(mapped.variables), ...mapped.columns.map(({ name }) => name)];
  const stemOf = (name: string): string => wordsOf(splitUnit(name).name).at(0) ?? '';
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(stemOf(name)));
  let named = mapped;
  if (has(/^(vbe?|ib|ic)$/) && has(/^vce?$/) && !has(/^(vgs?|vds?|ids?)$/)) {
    reading.warn('a bipolar device: its base and collector are reported as gate and drain');
    named = rename(mapped, (name) =>
      name.replace(/[a-z]+/i, (stem) => BIPOLAR.get(stem.toLowerCase()) ?? stem),
    );
  }
  return { ...named, columns: joinParts(named.columns) };
}

function rename(frame: Frame, nameFor: (name: string) => string): Frame {
  const variables = Object.entries(frame.variables).map(([k, v]) => [nameFor(k), v] as const);
  return {
    ...frame,
    variables: Object.fromEntries(variables),
    columns: frame.columns.map((column) => ({ ...column, name: nameFor(column.name) })),
  };
}

function stack(tables: Table[]): Table {
  const columns = Object.keys(tables[0].columns).map(
    (name) => [name, concatenate(tables.map((table) => table.columns[name]))] as const,
  );
  return { columns: Object.fromEntries(columns) };
}
