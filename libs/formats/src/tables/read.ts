import { InputError, quote } from 'pinchoff/core';
import { partOf } from '../columns/complex.js';
import { recognise } from '../columns/headings.js';
import type { Contents } from '../contents.js';
import { assemble } from '../frames/assemble.js';
import { type Column, type Frame, selectRows } from '../frames/frame.js';
import { NotAMeasurementError, type Reading } from '../reading.js';
import { shift } from '../text/numbers.js';
import { CellReader, isMissing, isNumeric } from './cells.js';
import type { Row } from './rows.js';
import { type Section, sectionsOf } from './sections.js';

/** The tables among some rows of cells, from a text file or a worksheet. */
export function tableFrames(rows: readonly Row[], reading: Reading): Frame[] {
  const sections = sectionsOf(rows, reading);
  const cells = new CellReader(sections.flatMap((section) => section.rows));
  return sections.flatMap((section) => framesOf(section, cells, reading));
}

export function readTable(format: string, rows: readonly Row[], reading: Reading): Contents {
  const frames = tableFrames(rows, reading);
  if (frames.length === 0) throw noTable(rows);
  return assemble(format, frames, reading);
}

export function noTable(rows: readonly Row[]): InputError {
  const numbers = rows.find(({ cells }) => cells.length > 1 && cells.every(isNumeric));
  if (numbers) {
    return new InputError('expected a header that names the columns above these numbers', {
      line: numbers.line,
    });
  }
  const header = rows.find(({ cells }) => cells.filter((cell) => recognise(cell)).length > 1);
  return header
    ? new InputError('expected rows of numbers under this header', { line: header.line })
    : new NotAMeasurementError('not a measurement: it holds no table of numbers');
}

function framesOf(section: Section, cells: CellReader, reading: Reading): Frame[] {
  const { header, rows, variables } = section;
  const long = rows.find((row) => row.cells.length > header.cells.length);
  if (long) {
    throw new InputError(
      `expected ${header.cells.length} cells, as in the header, but found ${long.cells.length}; ` +
        'a decimal comma is ambiguous where commas also separate the cells',
      { line: long.line },
    );
  }
  const columns: Column[] = [];
  const texts: [string, string[]][] = [];
  header.cells.forEach((heading, index) => {
    const name = heading || `column ${index + 1}`;
    const written = rows.map((row) => row.cells.at(index) ?? '');
    if (written.every((cell) => cell === '')) return;
    const mustBeNumbers = recognise(name) ?? partOf(name);
    const isText = (cell: string): boolean =>
      !isMissing(cell) && !/^[^a-z]*(e[-+]?\d+)?\s?[fpnumk]?$/i.test(cell);
    const isLabel = /^(device|dut|lot|wafer|die)$/i.test(name);
    if (
      isLabel ||
      (!mustBeNumbers &&
        written.some((cell) => isText(cell) || !(isNumeric(cell) || isMissing(cell))))
    ) {
      texts.push([name, written]);
    } else columns.push(cells.column(name, rows, index));
  });
  const rowLines = rows.map(({ line }) => line);
  const frame = {
    variables,
    columns: withFrequencyUnit(columns, header.line, reading),
    line: header.line,
    rowLines,
  };
  return byText(frame, texts, reading);
}

/** Text that holds for runs of rows, such as a device's name, divides a table; other text is dropped. */
function byText(frame: Frame, texts: [string, string[]][], reading: Reading): Frame[] {
  const dividing = texts.filter(([name, cells]) => {
    if (new Set(cells).size === 1) return true;
    const runs = cells.filter((cell, row) => cell !== cells[row - 1]).length;
    if (
      runs <= cells.length / 2 &&
      runs === new Set(cells).size &&
      !/time|date|stat|note|comment|remark/i.test(name)
    ) {
      return true;
    }
    reading.warn(`left out the column ${quote(name)}, which holds text`, frame.line);
    return false;
  });
  if (dividing.length === 0) return [frame];
  const groups = new Map<string, number[]>();
  dividing[0][1].forEach((_, row) => {
    const key = JSON.stringify(dividing.map(([, cells]) => cells[row]));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(row);
  });
  return [...groups.values()].map((rows) => {
    const own = dividing
      .map(([name, cells]) => [name, cells[rows[0]]] as const)
      .filter(([, text]) => text);
    return {
      ...selectRows(frame, rows),
      variables: { ...frame.variables, ...Object.fromEntries(own) },
    };
  });
}

/** People leave out 'GHz'. No microwave sweep ends below a kilohertz, though one of flicker noise may. */
function withFrequencyUnit(columns: Column[], line: number, reading: Reading): Column[] {
  const meanings = columns.map(({ name }) => recognise(name)?.meaning);
  if (meanings.includes('currentNoise') || meanings.includes('capacitance')) return columns;
  return columns.map((column, k) => {
    if (meanings[k] !== 'frequency' || (column.unit ?? recognise(column.name)?.unit) !== '')
      return column;
    if (column.values.some((value) => value >= 1e6)) return column;
    if (column.values.some((value) => value >= 500)) {
      throw new InputError(
        `the column ${quote(column.name)} is ambiguous: it could be in Hz or MHz. Add the unit to its heading`,
        { line },
      );
    }
    reading.warn(`the column ${quote(column.name)} has no unit, and was read as GHz`, line);
    return { ...column, values: column.values.map((value) => shift(value, 9)), unit: 'Hz' };
  });
}
