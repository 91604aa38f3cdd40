import { checkLimit, InputError, quote } from 'pinchoff/core';
import { linspace } from 'pinchoff/numerics';
import { complexColumn, type PairFormat } from '../columns/complex.js';
import { recognise } from '../columns/headings.js';
import type { Contents } from '../contents.js';
import { assemble } from '../frames/assemble.js';
import { type Column, columnsOf, type Frame, variableValue } from '../frames/frame.js';
import type { Reading } from '../reading.js';
import { Lines } from '../text/lines.js';
import { concatenate, NumberList } from '../text/number-list.js';
import { parseNumber } from '../text/numbers.js';
import { checkWidth } from '../frames/width.js';

type ArrayFormat = PairFormat | 'MAG';

const FORMATS = new Map<string, ArrayFormat>([
  ['RI', 'RI'],
  ['MAG', 'MAG'],
  ['MA', 'MA'],
  ['MAGANGLE', 'MA'],
  ['DB', 'DB'],
  ['DBANGLE', 'DB'],
]);

interface Package {
  line: number;
  constants: Map<string, number | string>;
  variables: { name: string; count: number; line: number; values?: Float64Array }[];
  arrays: { name: string; format: ArrayFormat; line: number; column?: Column }[];
}

/** CITIfile: packages of arrays over the product of their variables, the last varying fastest. */
export function readCiti(text: Buffer, reading: Reading): Contents {
  const lines = new Lines(text);
  const packages: Package[] = [];
  while (lines.next()) {
    const current = packages.at(-1);
    if (/^(!|#|COMMENT\b)/i.test(lines.text())) reading.attributes.addComment(lines.text());
    else if (/^CITIFILE\b/i.test(lines.text())) {
      packages.push({ line: lines.number, constants: new Map(), variables: [], arrays: [] });
    } else if (current) readStatement(lines, current, reading);
    else throw lines.error(`expected CITIFILE, but found ${quote(lines.text())}`);
  }
  return assemble(
    'citifile',
    packages.flatMap((found) => framesOf(found, reading)),
    reading,
  );
}

function readStatement(lines: Lines, current: Package, reading: Reading): void {
  const [keyword, name = '', ...words] = lines.code().split(/\s+/);
  const line = lines.number;
  checkWidth('variables', current.variables.length, line);
  checkWidth('columns', current.arrays.length, line);
  switch (keyword.toUpperCase()) {
    case 'NAME': {
      reading.attributes.set('NAME', [name, ...words].join(' '));
      return;
    }
    case 'CONSTANT':
      if (recognise(name)) current.constants.set(name, variableValue(name, words.join(' ')));
      else reading.attributes.set(name, words.join(' '));
      return;
    case 'VAR':
      if (!/^\d+$/.test(words.at(-1) ?? ''))
        throw lines.error('expected VAR, a name, MAG and a count');
      current.variables.push({ name, count: Number(words.at(-1)), line });
      return;
    case 'DATA': {
      const written = words.pop() ?? '';
      const format = FORMATS.get(written.toUpperCase());
      if (!format) {
        throw lines.error(`expected RI, MAG, MAGANGLE or DBANGLE, but found ${quote(written)}`);
      }
      current.arrays.push({ name: [name, ...words].join(''), format, line });
      return;
    }
    case 'VAR_LIST_BEGIN':
    case 'SEG_LIST_BEGIN': {
      const variable = current.variables.find(({ values }) => !values);
      if (!variable) throw lines.error('this list has no VAR line');
      variable.values = /^SEG/i.test(keyword) ? readSegments(lines, reading) : readArray(lines, 1);
      return;
    }
    case 'BEGIN': {
      const array = current.arrays.find(({ column }) => !column);
      if (!array) throw lines.error('this array has no DATA line');
      array.line = line;
      array.column = readColumn(lines, array.name, array.format);
      return;
    }
    default:
      throw lines.error(`expected a CITIfile keyword, but found ${quote(keyword)}`);
  }
}

function readColumn(lines: Lines, name: string, format: ArrayFormat): Column {
  if (format === 'MAG') return { name, values: readArray(lines, 1) };
  const [first, second] = columnsOf(readArray(lines, 2), 2);
  return complexColumn(name, first, second, format);
}

function readArray(lines: Lines, width: number): Float64Array {
  const begin = lines.number;
  const values = new NumberList();
  const syntax = { commaSeparates: true };
  while (lines.next()) {
    if (!lines.isNumeric) {
      if (/^(VAR_LIST_)?END$/i.test(lines.code())) return values.toArray();
      if (/^[!#]/.test(lines.text())) continue;
    }
    const found = lines.readNumbers(syntax);
    if (found !== width) {
      throw lines.error(`expected ${width === 1 ? 'one number' : 'a pair'}, but found ${found}`);
    }
    for (let at = 0; at < width; at++) values.push(lines.values[at]);
  }
  throw lines.error(`the file ends inside the array that begins on line ${begin}`);
}

function readSegments(lines: Lines, reading: Reading): Float64Array {
  const segments: Float64Array[] = [];
  let total = 0;
  while (lines.next()) {
    if (lines.isComment) continue;
    const [keyword, ...words] = lines.code().toUpperCase().split(/\s+/);
    if (keyword === 'SEG_LIST_END') return concatenate(segments);
    const [first, last, points] = [0, 1, 2].map((k) => parseNumber(words.at(k) ?? '') ?? NaN);
    if (
      keyword !== 'SEG' ||
      !Number.isFinite(first + last) ||
      !Number.isInteger(points) ||
      points < 1
    ) {
      throw lines.error(
        `expected SEG, a start, a stop and a count, but found ${quote(lines.code())}`,
      );
    }
    checkLimit(reading.limits, 'frequencies', (total += points), { line: lines.number });
    segments.push(points === 1 ? Float64Array.of(first) : linspace(first, last, points));
  }
  throw lines.error('the file ends before SEG_LIST_END');
}

function axesOf({ variables }: Package, reading: Reading): Column[] {
  return variables.map(({ name, count, line, values }) => {
    if (!values?.length) throw new InputError(`the values of ${quote(name)} are missing`, { line });
    if (values.length !== count) {
      reading.warn(
        `${quote(name)} is declared with ${count} values, but lists ${values.length}`,
        line,
      );
    }
    return { name, values };
  });
}

/** The arrays that hold data, each as long as the variables have combinations. */
function arraysOf(found: Package, total: number): Column[] {
  return found.arrays.flatMap(({ name, line, column }) => {
    if (!column) throw new InputError(`the array of ${quote(name)} is missing`, { line });
    const { length } = column.values;
    if (length === 0 || length === total) return length === 0 ? [] : [column];
    throw new InputError(`expected ${total} values of ${quote(name)}, but found ${length}`, {
      line,
    });
  });
}

function combinations(axes: Column[]): number {
  return axes.reduce((product, { values }) => product * values.length, 1);
}

/** One frame for each setting of the variables other than frequency. */
function framesOf(found: Package, reading: Reading): Frame[] {
  const { line } = found;
  const axes = axesOf(found, reading);
  const arrays = arraysOf(found, combinations(axes));
  if (axes.length === 0 || arrays.length === 0) {
    throw new InputError('the package has no variable or no data', { line });
  }
  if (arrays.some(({ name }) => /^Z(pi|pv|vi)\[/i.test(name))) {
    reading.warn('the solver lists several port impedances, and no PortZ: 50 ohm is assumed');
  }
  const strided = axes.map((axis, k) => ({ ...axis, stride: combinations(axes.slice(k + 1)) }));
  const inner =
    strided.find(({ name }) => recognise(name)?.meaning === 'frequency') ??
    strided[axes.length - 1];
  const outer = strided.filter((axis) => axis !== inner);
  checkLimit(reading.limits, 'biases', combinations(outer), { line });
  return Array.from({ length: combinations(outer) }, (_, k) => {
    const start =
      Math.floor(k / inner.stride) * inner.stride * inner.values.length + (k % inner.stride);
    const along = (all: Float64Array): Float64Array =>
      inner.values.map((__, point) => all[start + point * inner.stride]);
    const settings = outer.map(
      ({ name, values, stride }) =>
        [name, values[Math.floor(start / stride) % values.length]] as const,
    );
    const columns = arrays.map(({ name, values, imaginary }) => ({
      name,
      values: along(values),
      imaginary: imaginary && along(imaginary),
    }));
    const variables = Object.fromEntries([...settings, ...found.constants]);
    return { variables, columns: [{ name: inner.name, values: inner.values }, ...columns], line };
  });
}
