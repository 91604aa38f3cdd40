import { checkLimit, InputError, type Limits, messageOf, quote } from 'pinchoff/core';
import type { Contents } from '../contents.js';
import { assemble } from '../frames/assemble.js';
import type { Frame } from '../frames/frame.js';
import { NotAMeasurementError, type Reading } from '../reading.js';
import { pairsIn } from '../text/attributes.js';
import { recognise } from '../columns/headings.js';
import { openZip } from '../zip.js';
import { noTable, tableFrames } from './read.js';
import { checkCells, type Row, toRow } from './rows.js';

export interface Sheet {
  name: string;
  rows: Row[];
}

/** The tables on every sheet of an xlsx file. A row's number stands for its line. */
export async function readWorkbook(bytes: Uint8Array, reading: Reading): Promise<Contents> {
  const sheets = await sheetsOf(bytes, reading.limits);
  const frames = sheets.flatMap((sheet) => sheetFrames(sheet, reading));
  if (frames.length === 0) throw noTable(sheets.flatMap(({ rows }) => rows));
  return assemble('xlsx', frames, reading);
}

export async function sheetsOf(bytes: Uint8Array, limits: Limits): Promise<Sheet[]> {
  await checkWorkbook(bytes, limits);
  const { default: readXlsx } = await import('read-excel-file/node');
  const sheets = await readXlsx(Buffer.from(bytes)).catch((error: unknown) => {
    throw new InputError(`the workbook is damaged: ${messageOf(error)}`);
  });
  return sheets.map(({ sheet, data }) => ({
    name: sheet,
    rows: data.flatMap((cells, index) => toRow(cells.map(cellText), index + 1) ?? []),
  }));
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON();
  if (typeof cell === 'string') return cell.replace(/\s+/g, ' ');
  return typeof cell === 'number' || typeof cell === 'boolean' ? String(cell) : '';
}

/** Unpacks each part once, under our own limits, before a library that has none is given the file. */
async function checkWorkbook(bytes: Uint8Array, limits: Limits): Promise<void> {
  let [size, parts] = [0, 0];
  const zip = await openZip(bytes, (entry) => {
    checkLimit(limits, 'fileBytes', (size += entry.size));
    checkLimit(limits, 'uploadFiles', ++parts);
  });
  try {
    if (!zip.entries.some(({ name }) => name === 'xl/workbook.xml')) {
      throw new NotAMeasurementError(
        'not a measurement: it is an archive or a document, and no xlsx workbook',
      );
    }
    let cells = 0;
    for (const entry of zip.entries) checkCells((cells += extentOf(await entry.read())), limits);
  } finally {
    zip.close();
  }
}

/** The cells from A1 to the furthest that a sheet mentions, all of which the library sets out. */
function extentOf(xml: Buffer): number {
  let [columns, rows] = [0, 0];
  for (const [, letters, digits] of xml
    .toString('latin1')
    .matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)["']/g)) {
    columns = Math.max(
      columns,
      Buffer.from(letters).reduce((column, code) => 26 * column + code - 64, 0),
    );
    rows = Math.max(rows, Number(digits));
  }
  return columns * rows;
}

/** A sheet's name may give its bias, as in 'Vds=2V'. */
function sheetFrames({ name, rows }: Sheet, reading: Reading): Frame[] {
  const settings = Object.fromEntries(pairsIn(name).filter(([key]) => recognise(key)));
  try {
    const frames = tableFrames(rows, reading);
    if (frames.length === 0 && rows.length > 0)
      reading.warn(`the sheet ${quote(name)} holds no table`);
    return frames.map((frame) => ({
      ...frame,
      variables: { sheet: name, ...settings, ...frame.variables },
    }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`on the sheet ${quote(name)}, ${error.reason}`, error.location);
  }
}
