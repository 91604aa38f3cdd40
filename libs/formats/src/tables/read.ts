import { InputError, quote } from 'pinchoff/core';
import { groupBy } from 'pinchoff/numerics';
import { partOf } from '../columns/complex.js';
import { recognise, SAMPLE_NAME } from '../columns/headings.js';
import type { Contents } from '../contents.js';
import { assemble } from '../frames/assemble.js';
import { type Column, type Frame, selectRows } from '../frames/frame.js';
import { NotAMeasurementError, type Reading } from '../reading.js';
import { shift } from '../text/numbers.js';
import { CellReader, isMissing, isNumeric } from './cells.js';
import { easyExpertFrames, isEasyExpert } from './easyexpert.js';
import type { Row } from './rows.js';
import { type Section, sectionsOf } from './sections.js';
import { hasSetting, isWideHeading, unpivot } from './wide.js';
import { isNumbering } from '../frames/split-sweeps.js';

type TextColumn = [name: string, cells: string[]];

const REMARK_NAME = /time|date|stat|note|comment|remark/i;

/** The rows of a CSV or TSV file, in any of its dialects. */
export function readTable(rows: readonly Row[], reading: Reading): Contents {
  const frames = tableFrames(rows, reading);
  if (frames.length === 0) throw noTable(rows);
  const isPna = rows.some(({ cells }) => /^BEGIN CH\d+_DATA/i.test(cells[0]));
  return assemble(isEasyExpert(rows) ? 'easyexpert' : isPna ? 'pna-csv' : 'csv', frames, reading);
}

/** The tables among some rows of cells, from a text file or a worksheet. */
export function tableFrames(rows: readonly Row[], reading: Reading): Frame[] {
  if (isEasyExpert(rows)) return easyExpertFrames(rows, reading);
  const sections = sectionsOf(rows, reading);
  const cells = new CellReader(sections.flatMap((section) => section.rows));
  return sections.flatMap((section) => framesOf(section, cells, reading));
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
    : new NotAMeasurementError('not a measurement: it holds no table of numbers', { line: 1 });
}

function framesOf(section: Section, cells: CellReader, reading: Reading): Frame[] {
  const { header, rows, variables, titles } = section;
  const long = rows.find((row) => row.cells.length > header.cells.length);
  if (long) {
    throw new InputError(
      `expected ${header.cells.length} cells, as in the header, but found ${long.cells.length}; ` +
        'a decimal comma is ambiguous where commas also separate the cells',
      { line: long.line },
    );
  }
  const numbers: Column[] = [];
  const texts: TextColumn[] = [];
  header.cells.forEach((heading, index) => {
    const name = heading || `column ${index + 1}`;
    const written = rows.map((row) => row.cells.at(index) ?? '');
    if (written.every((cell) => cell === '')) return;
    if (holdsText(name, written)) texts.push([name, written]);
    else {
      const column = cells.column(name, rows, index);
      // Among numbered sweeps, an empty cell is a bias that is not known.
      numbers.push(
        numbers.some(isNumbering) ? column : filledDown(column, written, header.line, reading),
      );
    }
  });
  const frame = {
    variables,
    columns: withFrequencyUnit(numbers, header.line, reading),
    line: header.line,
    rowLines: rows.map(({ line }) => line),
  };
  return byText(frame, texts, reading).flatMap((part) => unpivot(part, titles, reading));
}

/** A voltage that is written only where it changes, as merged cells leave it. */
function filledDown(column: Column, cells: string[], line: number, reading: Reading): Column {
  const isVoltage = /^v[gdb]s$/.test(recognise(column.name)?.meaning ?? '');
  const written = cells.filter(Boolean);
  if (!isVoltage || cells[0] === '' || written.length > cells.length / 2) return column;
  reading.warn(`the empty cells under ${quote(column.name)} were given the value above them`, line);
  const values = column.values.slice();
  for (let row = 1; row < values.length; row++)
    if (cells[row] === '') values[row] = values[row - 1];
  return { ...column, values };
}

/** Under the name of a quantity, text is a fault; under any other name it is just text. */
function holdsText(name: string, cells: string[]): boolean {
  const quantity = recognise(name) ?? partOf(name);
  if (quantity !== undefined || isNumeric(name) || isWideHeading(name) || hasSetting(name))
    return false;
  // '12B' is a label, though '12u' is a number.
  const isNumber = (cell: string): boolean =>
    isNumeric(cell) && /[\d.]\s?([fpnuµmkMG]?([VAFW]|Hz|s)?|dBm?|%)$/.test(cell);
  return SAMPLE_NAME.test(name) || !cells.every((cell) => isNumber(cell) || isMissing(cell));
}

/** Text that holds for many rows, such as a device's name, divides a table; other text is dropped. */
function byText(frame: Frame, texts: TextColumn[], reading: Reading): Frame[] {
  const numbers = frame.columns.find(isNumbering)?.values;
  const dividing = texts.filter(([name, cells]) => {
    const { size } = new Set(cells);
    const few = size <= (numbers ? new Set(numbers).size : cells.length / 2);
    const divides = few && !REMARK_NAME.test(name) && !cells.some(isNumeric);
    if (size === 1 || divides || SAMPLE_NAME.test(name)) return true;
    reading.warn(`left out the column ${quote(name)}, which holds text`, frame.line);
    return false;
  });
  if (dividing.length === 0) return [frame];
  const settingsAt = (row: number): [string, string][] =>
    dividing.flatMap(([name, cells]) => (cells[row] === '' ? [] : [[name, cells[row]]]));
  const groups = groupBy([...dividing[0][1].keys()], (row) =>
    JSON.stringify([numbers?.[row], settingsAt(row)]),
  );
  return [...groups.values()].map((rows) => ({
    ...selectRows(frame, rows),
    variables: { ...frame.variables, ...Object.fromEntries(settingsAt(rows[0])) },
  }));
}

/** People leave out 'GHz'. No microwave sweep ends below a kilohertz, though one of flicker noise may. */
function withFrequencyUnit(columns: Column[], line: number, reading: Reading): Column[] {
  const headings = columns.map(({ name }) => recognise(name));
  if (headings.some((heading) => /^(currentNoise|capacitance)$/.test(heading?.meaning ?? '')))
    return columns;
  return columns.map((column, k) => {
    const isBare = headings[k]?.meaning === 'frequency' && (column.unit ?? headings[k].unit) === '';
    if (!isBare || column.values.some((value) => value >= 1e6)) return column;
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
