import { InputError } from 'pinchoff/core';
import { recognise } from '../columns/headings.js';
import { withoutPrefix } from '../columns/units.js';
import { type Column, type Frame, variableValue } from '../frames/frame.js';
import type { Reading } from '../reading.js';
import { parseAmount } from '../text/numbers.js';
import { CellReader, isNumeric } from './cells.js';
import type { Row } from './rows.js';

/** One test: its parameters, by lower-case name, and its data. */
interface TestRecord {
  parameters: Map<string, string[]>;
  /** The parameters of an application test, under the names that its author chose. */
  named: Map<string, string>;
  header?: Row;
  rows: Row[];
}

/** A source that the data may leave out, since the parameters give its values. */
interface Steps {
  name: string;
  start: number;
  step: number;
}

export function isEasyExpert(rows: readonly Row[]): boolean {
  return rows.some(({ cells }) => /^DataName$/i.test(cells[0]));
}

/** The CSV export of Keysight EasyEXPERT. */
export function easyExpertFrames(rows: readonly Row[], reading: Reading): Frame[] {
  const records = recordsOf(rows, reading);
  const cells = new CellReader(records.flatMap((record) => record.rows));
  return records.flatMap((record) => frameOf(record, cells, reading) ?? []);
}

function recordsOf(rows: readonly Row[], reading: Reading): TestRecord[] {
  const records: TestRecord[] = [];
  let names: string[] = [];
  for (const { cells, line } of rows) {
    const [kind, ...rest] = [cells[0].toLowerCase(), ...cells.slice(1)];
    let record = records.at(-1);
    if (!record || (record.header && kind !== 'datavalue')) {
      // Further data of the same test keep its parameters.
      const kept = kind === 'setuptitle' ? undefined : record;
      record = { parameters: new Map(kept?.parameters), named: new Map(kept?.named), rows: [] };
      records.push(record);
    }
    const [key = '', ...values] = rest;
    if (kind === 'dataname') record.header = { line, cells: rest };
    else if (kind === 'datavalue') {
      if (!record.header) throw new InputError('expected DataName before DataValue', { line });
      record.rows.push({ line, cells: rest });
    } else if (/^dimension[12]$/.test(kind)) record.parameters.set(kind, rest);
    else if (/^(test|dut)parameter$/.test(kind)) {
      if (/^name$/i.test(key)) names = values;
      else if (/^value$/i.test(key)) {
        for (const [k, name] of names.entries()) record.named.set(name, values.at(k) ?? '');
      } else record.parameters.set(key.toLowerCase(), values);
    } else if (kind === 'metadata') {
      const name = key.replace(/^TestRecord\./i, '');
      reading.attributes.set(/^TestTarget$/i.test(name) ? 'device' : name, values.join(', '));
    } else if (kind !== 'analysissetup') reading.attributes.set(cells[0], rest.join(', '));
  }
  return records;
}

function frameOf(record: TestRecord, cells: CellReader, reading: Reading): Frame | undefined {
  const { header, rows } = record;
  if (!header) return undefined;
  const long = rows.find((row) => row.cells.length > header.cells.length);
  if (long) {
    throw new InputError(`expected ${header.cells.length} values, but found ${long.cells.length}`, {
      line: long.line,
    });
  }
  const columns = header.cells.flatMap((written, index) => {
    const name = reading.renamed(written);
    const isData =
      recognise(name) !== undefined || rows.some((row) => isNumeric(row.cells.at(index) ?? ''));
    return isData ? [cells.column(name, rows, index)] : [];
  });
  const meaningOf = (name: string): string =>
    recognise(reading.renamed(name))?.meaning ?? name.toLowerCase();
  const isNew = (name: string): boolean =>
    !header.cells.some((other) => meaningOf(other) === meaningOf(name));
  const constants = [
    ...channels(record, 'CONST'),
    ...[...record.named].filter(([name]) => recognise(name)),
  ];
  for (const [name, value] of record.named)
    if (!recognise(name)) reading.attributes.set(name, value);
  const outer = outerSteps(record).filter(({ name }) => isNew(name));
  return {
    variables: Object.fromEntries(
      constants
        .filter(([name]) => isNew(name))
        .map(([name, value]) => [name, variableValue(name, value)]),
    ),
    columns: [
      ...outer.slice(0, 1).map((steps) => stepColumn(steps, record, header.line)),
      ...columns,
    ],
    line: header.line,
    rowLines: rows.map(({ line }) => line),
  };
}

/** The name and the bias of each channel that has some function. */
function channels({ parameters }: TestRecord, wanted: 'CONST' | 'VAR2'): [string, string][] {
  const at = (key: string, channel: number): string => parameters.get(key)?.at(channel) ?? '';
  return (parameters.get('channel.func') ?? []).flatMap((func, channel): [string, string][] => {
    if (func.toUpperCase() !== wanted) return [];
    const mode = at('channel.mode', channel).toUpperCase();
    const name = at(mode.startsWith('I') ? 'channel.iname' : 'channel.vname', channel);
    const bias = mode === 'COMMON' ? '0' : at('measurement.bias.source', channel);
    return name && (bias || wanted === 'VAR2') ? [[name, bias]] : [];
  });
}

function outerSteps(record: TestRecord): Steps[] {
  const number = (text: string | undefined): number => {
    const amount = parseAmount(text?.replace(',', '.') ?? '');
    return (amount && withoutPrefix(amount)) ?? NaN;
  };
  const secondary = (key: string): number =>
    number(record.parameters.get(`measurement.secondary.${key}`)?.[0]);
  const classic = channels(record, 'VAR2').map(([name]) => ({
    name,
    start: secondary('start'),
    step: secondary('step'),
  }));
  const named = new Map([...record.named].map(([name, value]) => [name.toLowerCase(), value]));
  const application = [...named].flatMap(([key, start]) => {
    const name = key.replace(/start$/, '');
    return name !== key && recognise(name)
      ? [{ name, start: number(start), step: number(named.get(`${name}step`)) }]
      : [];
  });
  return [...classic, ...application];
}

function stepColumn(
  { name, start, step }: Steps,
  { parameters, rows }: TestRecord,
  line: number,
): Column {
  const count = (key: string): number => Number(parameters.get(key)?.[0]);
  const curves = count('dimension2') || count('measurement.secondary.count') || 1;
  const points = count('dimension1') || rows.length / curves;
  if (
    !Number.isFinite(start + (curves > 1 ? step : 0)) ||
    !Number.isInteger(points) ||
    rows.length > points * curves
  ) {
    throw new InputError(
      `the values of ${name} are neither in the data nor clear from the parameters`,
      { line },
    );
  }
  const values = Float64Array.from(rows, (_, row) => {
    const curve = Math.floor(row / points);
    return Number((curve === 0 ? start : start + curve * step).toFixed(14));
  });
  return { name, values };
}
