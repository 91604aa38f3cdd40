import { InputError, quote } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { complexColumn } from '../columns/complex.js';
import type { Contents } from '../contents.js';
import { assemble } from '../frames/assemble.js';
import { type Column, columnsOf, type Frame } from '../frames/frame.js';
import { entryOf } from '../frames/matrices.js';
import type { Reading } from '../reading.js';
import { Lines } from '../text/lines.js';
import { shift } from '../text/numbers.js';
import { DEFAULT_OPTIONS, denormalise, referencesFor } from '../touchstone/option-line.js';
import { type Block, type Field, readBlocks, widthOf } from './blocks.js';

/** Generic MDIF, and the S2PMDIF style of ACDATA and NDATA blocks. */
export function readMdif(text: Buffer, reading: Reading): Contents {
  const blocks = readBlocks(new Lines(text), reading).map(withPairFields);
  const frames: Frame[] = [];
  blocks.forEach((block, k) => {
    if (isNoise(block)) return;
    if (!isNetwork(block)) {
      const textual = block.fields.some(({ type }) => type === 'string');
      if (!textual || widthOf(block.fields) > 1) frames.push(genericFrame(block));
      return;
    }
    const frame = networkFrame(block, reading);
    const next = blocks.at(k + 1);
    frames.push(next && isNoise(next) ? withNoise(frame, block, next) : frame);
  });
  const stray = blocks.find(
    (block, k) =>
      isNoise(block) && (k === 0 || isNoise(blocks[k - 1]) || !isNetwork(blocks[k - 1])),
  );
  if (stray) throw new InputError('expected an ACDATA block before NDATA', { line: stray.line });
  return assemble('mdif', frames, reading);
}

const PAIR_FIELD = /^n(?:(\d)(\d)|(\d+)_(\d+))x$/i;

/** Under an option line, columns such as `S[2,1](complex)` are in that line's units and format. */
function withPairFields(block: Block): Block {
  if (!block.options || isNoise(block)) return block;
  const fields = block.fields.flatMap((field): Field[] => {
    const entry = field.type === 'complex' ? entryOf(field.name) : undefined;
    if (!entry) return [field];
    return ['x', 'y'].map((part) => ({
      name: `n${entry.row}_${entry.column}${part}`,
      type: 'real',
    }));
  });
  if (isNetwork({ ...block, fields })) return { ...block, fields };
  throw new InputError('expected columns such as n11x and n11y under the option line', {
    line: block.line,
  });
}

function isNoise({ name }: Block): boolean {
  return /^NDATA$/i.test(name);
}

function isNetwork({ fields }: Block): boolean {
  return fields.some(({ name }) => PAIR_FIELD.test(name));
}

function genericFrame({ fields, values, variables, line }: Block): Frame {
  const data = columnsOf(values, widthOf(fields));
  let at = 0;
  const columns = fields
    .filter(({ type }) => type !== 'string')
    .map(({ name, type }) => ({
      name,
      values: data[at++],
      imaginary: type === 'complex' ? data[at++] : undefined,
    }));
  return { variables, columns, line };
}

/** Finds the columns of an S2PMDIF block by name. */
function finder(block: Block): (name: string) => Float64Array {
  const byName = new Map(genericFrame(block).columns.map((c) => [c.name.toLowerCase(), c.values]));
  return (name) => {
    const values =
      byName.get(name.toLowerCase()) ?? (name === 'F' ? byName.get('freq') : undefined);
    if (values) return values;
    throw new InputError(`the block has no column ${quote(name)}`, { line: block.line });
  };
}

function networkFrame(block: Block, reading: Reading): Frame {
  const { line } = block;
  if (!block.options)
    reading.warn('there is no option line, so "# GHz S MA R 50" is assumed', line);
  const { exponent, form, format, references: given } = block.options ?? DEFAULT_OPTIONS;
  const find = finder(block);
  const frequency = find('F').map((value) => shift(value, exponent));
  const pairs = block.fields.flatMap(({ name }) => {
    const indices = PAIR_FIELD.exec(name)?.slice(1).filter(Boolean).map(Number);
    return indices ? [{ name, row: indices[0], column: indices[1] }] : [];
  });
  const ports = Math.sqrt(pairs.length);
  const inside = (index: number): boolean => index >= 1 && index <= ports;
  if (
    !Number.isInteger(ports) ||
    !pairs.every(({ row, column }) => inside(row) && inside(column))
  ) {
    throw new InputError(`the block's ${pairs.length} entries are no whole matrix`, { line });
  }
  const references = referencesFor(given, ports, line);
  const scales = new Float64Array(2 * pairs.length).fill(1);
  denormalise(scales, form, references);
  const entries = pairs.map(({ name, row, column }): Column => {
    const entry = complexColumn('', find(name), find(`${name.slice(0, -1)}y`), format);
    const scaled = (value: number): number => value * scales[2 * ((row - 1) * ports + column - 1)];
    return {
      name: `${form}[${row},${column}]`,
      values: entry.values.map(scaled),
      imaginary: entry.imaginary?.map(scaled),
    };
  });
  const impedances = references.map(({ re, im }, port) => ({
    name: `PortZ[${port + 1}]`,
    values: frequency.map(() => re),
    imaginary: frequency.map(() => im),
  }));
  const columns = [{ name: 'freq', values: frequency }, ...entries, ...impedances];
  return { variables: block.variables, columns, line };
}

function withNoise(frame: Frame, network: Block, block: Block): Frame {
  const { exponent, format, references } = block.options ?? network.options ?? DEFAULT_OPTIONS;
  const find = finder(block);
  const [reference] = references;
  const gamma = complexColumn('', find('n11x'), find('n11y'), block.options ? format : 'MA');
  const [nfmin, rn] = [find('nfmin'), find('rn')];
  const noise = Array.from(find('F'), (frequency, row) => ({
    frequency: shift(frequency, exponent),
    nfminDb: nfmin[row],
    gammaOpt: new Complex(gamma.values[row], gamma.imaginary?.[row] ?? 0),
    rn: rn[row] * reference.re,
    reference,
    line: block.line,
  }));
  const moved = Object.entries(network.variables).some(
    ([name, value]) => Object.hasOwn(block.variables, name) && block.variables[name] !== value,
  );
  if (moved) {
    throw new InputError('the NDATA block has no ACDATA block at its variables', {
      line: block.line,
    });
  }
  return { ...frame, noise };
}
