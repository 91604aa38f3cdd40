import { CsvError, parse } from 'csv-parse/sync';
import { checkLimit, InputError, type Limits } from 'pinchoff/core';
import { recognise } from '../columns/headings.js';
import { checkWidth } from '../frames/width.js';

/** A row of a table that is not empty. Its cells are trimmed, and the last is not empty. */
export interface Row {
  line: number;
  cells: string[];
}

const SAMPLE_BYTES = 1 << 18;
const WHITE_SPACE = ' ';
/** A cell is held as text until its column is known. With its share of a row, it takes about this. */
const BYTES_PER_CELL = 170;

/** Full-width digits and no-break spaces become plain ones, and control characters spaces. */
function tidy(cell: string): string {
  if (!/[^ -~]/.test(cell)) return cell.trim();
  const plain = cell.replace(/[\uff01-\uff5e℃\p{Zs}]/gu, (character) =>
    character.normalize('NFKC'),
  );
  return plain
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
}

/** Without the apostrophe that keeps a spreadsheet from taking text for a formula. */
function unescaped(cell: string): string {
  return cell.includes("'") ? cell.replace(/(^|;)'(?=\s*[-=+@])/g, '$1') : cell;
}

export function toRow(cells: readonly string[], line: number): Row | undefined {
  const trimmed = cells.map((cell) => unescaped(tidy(cell)));
  while (trimmed.at(-1) === '') trimmed.pop();
  checkWidth('columns', trimmed.length, line);
  // A rule under a header is as good as an empty row.
  return trimmed.every((cell) => /^[-=_]*$/.test(cell)) ? undefined : { line, cells: trimmed };
}

/** The rows of a text, split at whichever separator it uses. */
export function textRows(text: Buffer, limits: Limits): Row[] {
  const separator = separatorOf(text.toString('utf8', 0, SAMPLE_BYTES));
  checkCells(countCells(text, separator), limits);
  const lines = text.toString().split(/\r{0,2}\n|\r/);
  const rows: Row[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    let record = lines[index];
    if (/^\s*"?sep=."?\W*$/i.test(record)) continue;
    const last = separator === WHITE_SPACE ? index : endOfRecord(lines, index);
    if (last > index) record = lines.slice(index, last + 1).join(' ');
    index = last;
    const row = toRow(split(record, separator, line), line);
    if (row) rows.push(row);
  }
  return rows;
}

/** Refuses a table that would not fit in memory, before it is there. */
export function checkCells(cells: number, limits: Limits): void {
  checkLimit(limits, 'jobMegabytes', (cells * BYTES_PER_CELL) / 2 ** 20);
}

function countCells(text: Buffer, separator: string): number {
  const [code, lineFeed, carriageReturn, space] = Buffer.from(`${separator}\n\r `);
  let cells = 0;
  for (let at = 1; at < text.length; at++) {
    const byte = text[at];
    const repeated =
      (byte === space && text[at - 1] === space) ||
      (byte === lineFeed && text[at - 1] === carriageReturn);
    if ((byte === code || byte === lineFeed || byte === carriageReturn) && !repeated) cells++;
  }
  return cells;
}

/** A quoted cell may hold a few line breaks, as a wrapped heading does. */
function endOfRecord(lines: string[], first: number): number {
  if (!lines[first].includes('"') || !/(^|[,;\t|])\s*"[^"]*$/.test(lines[first])) return first;
  let quotes = 0;
  for (let last = first; last < Math.min(lines.length, first + 100); last++) {
    quotes += lines[last].split('"').length - 1;
    if (quotes % 2 === 0) return last;
  }
  return first;
}

function split(record: string, separator: string, line: number): string[] {
  if (separator === WHITE_SPACE) return splitAtSpaces(record);
  // Most rows have no quotes, and need no parser.
  if (!record.includes('"')) return record.split(separator);
  // Network analysers write "A,1"(REAL), with the quotes ending early.
  const mended = record.replace(/"(\(\w+\))/g, '$1"');
  try {
    const options = { delimiter: separator, relax_quotes: true, ltrim: true };
    return parse(mended, options).at(0) ?? [];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError('a quoted cell is not closed', { line });
  }
}

function splitAtSpaces(record: string): string[] {
  if (/^\s*[#!%]/.test(record) && record.includes('=')) return [record];
  // Headings of several words are set apart by wider gaps.
  const wide = record
    .replace(/^\s*[#!%]\s*/, '')
    .trim()
    .split(/\s{2,}/);
  if (
    wide.length > 1 &&
    wide.every((cell) => /^\p{L}/u.test(cell) && (!cell.includes(' ') || recognise(cell)))
  )
    return wide;
  // A unit in brackets belongs to the word before it.
  const cells = record.match(/"[^"]*"|\S+(?: [[(][^\s\])]{1,12}[\])](?!\S))?/g) ?? [];
  return cells.map((cell) => cell.replace(/^"(.*)"$/, '$1'));
}

/** Commas also serve as decimal marks, so any other separator that most lines have comes first. */
function separatorOf(sample: string): string {
  const declared = /^"?sep=([ -~\t])/i.exec(sample);
  if (declared) return declared[1];
  const all = sample
    .split(/[\r\n]+/)
    .filter((line) => /\w/.test(line) && !/^\s*"?[#!%]/.test(line))
    .map((line) => line.replace(/("[^"]*")+/g, '0').trimEnd());
  const numeric = all.filter((line) => /^\s*[-+]?[.,]?\d[-+\d.eE]*[\s,;|]/.test(line));
  const lines = numeric.length > all.length / 10 ? numeric : all;
  const having = (pattern: RegExp): number => lines.filter((line) => pattern.test(line)).length;
  const counts: [string, number][] = [
    ['\t', having(/[^,;\s] *\t/)],
    [';', having(/^[^=]*;/)],
    ['|', having(/\|/)],
    [WHITE_SPACE, having(/^\s*[-+]?[.,]?\d(?:[-+\d.,eE]*\d)? +[-+]?[.,]?\d[-+\d.,eE]*(\s|$)/)],
    [',', having(/,/)],
  ];
  const most = Math.max(...counts.map(([, count]) => count));
  return counts.find(([, count]) => count > 0.6 * most)?.[0] ?? WHITE_SPACE;
}
