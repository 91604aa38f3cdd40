import { InputError, quote } from 'pinchoff/core';
import { partOf } from '../columns/complex.js';
import { recognise } from '../columns/headings.js';
import type { Reading } from '../reading.js';
import { isMissing, isNumeric } from './cells.js';
import type { Row } from './rows.js';
import { hasSetting, isWideHeading } from './wide.js';

export const COMMENT_SIGN = /^([#!%*]|\/\/)[#!%*/\s]*/;
const UNIT =
  /^[[(]?([fpnuµμmkg]?(v|a|hz|f|w|s|ohms?|ω)(\/mm)?|db[mc]?|%|deg|°c?|c|k|rad|-|a\^?2\/hz|)[\])]?$/i;
const SUMMARY = /^(total|sum|average|mean|min(imum)?|max(imum)?)$/i;
/** How many remarks may stand between a header and its first row. */
const MOST_REMARKS = 20;

export interface Header extends Row {
  /** How many rows it takes up: two, with a row of units. */
  height: number;
  /** Whether it names any quantity that is understood. */
  known: boolean;
}

export function isValues({ cells }: Row): boolean {
  const first = cells.find((cell) => cell !== '') ?? '';
  if (isNumeric(first)) return true;
  if (!cells.some(isNumeric)) return false;
  if (isMissing(first)) return true;
  if (SUMMARY.test(first)) return false;
  const names = recognise(first.replace(/\s*[=:].*/, '')) !== undefined || isWideHeading(first);
  return !COMMENT_SIGN.test(first) && !names && !/[=:]$/.test(first);
}

/** A name and its value in cells of their own, perhaps with a unit in a third. */
export function isPair(cells: readonly string[]): boolean {
  return (
    !isNumeric(cells[0]) && (cells.length === 2 || (cells.length === 3 && UNIT.test(cells[2])))
  );
}

/** The row at an index as a header, if it is a row of names with rows of values beneath it. */
export function headerAt(
  rows: readonly Row[],
  index: number,
  reading: Reading,
): Header | undefined {
  const row = rows[index];
  if (row.cells.length < 2 || isValues(row) || isRemark(row.cells)) return undefined;
  const next = rows.at(index + 1)?.cells ?? [];
  const units =
    next.some((cell) => /[a-z%°]/i.test(cell)) && next.every((cell) => UNIT.test(cell)) ? next : [];
  const height = units.length > 0 ? 2 : 1;
  const below = rows
    .slice(index + height, index + height + MOST_REMARKS)
    .find((candidate) => isValues(candidate) || !isRemark(candidate.cells));
  if (!below || !isValues(below)) return undefined;
  const names = withoutCommentSign(row.cells, below.cells.length).map((name, k) => {
    const unit = (units.at(k) ?? '').replace(/^[[(]|[\])]$|^-$/g, '');
    return reading.renamed(withUnit(name, unit, row.line));
  });
  const known = names.some(
    (name) => (recognise(name) ?? partOf(name)) !== undefined || isWideHeading(name),
  );
  if (!known && names.some(isNumeric)) return undefined;
  const cells = withGroups(names, index > 0 ? rows[index - 1].cells : []);
  return { line: row.line, cells, height, known };
}

function withUnit(name: string, unit: string, line: number): string {
  const own = recognise(name)?.unit ?? /[[(]([^\])=]*)[\])]/.exec(name)?.[1] ?? '';
  if (unit === '' || own.toLowerCase() === unit.toLowerCase()) return name;
  if (own === '' || !UNIT.test(own)) return `${name} (${unit})`;
  throw new InputError(
    `${quote(name)} is ambiguous: the row beneath gives its unit as ${quote(unit)}`,
    { line },
  );
}

function isRemark(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  if (
    filled.slice(1).some((cell) => recognise(cell)?.rank && !UNIT.test(cell)) &&
    !filled.some(isNumeric) &&
    hasSetting(filled[0])
  )
    return false;
  if (filled.length === 1 || /^[=:]/.test(filled[1]) || /=|:\s*$|:\s/.test(filled[0])) return true;
  return isPair(filled) && isNumeric(filled[1]);
}

function withoutCommentSign([first, ...others]: string[], width: number): string[] {
  const name = first.replace(COMMENT_SIGN, '');
  // A sign that stands apart from the first name is no column, unless the rows have one for it.
  return name === '' && first !== '' && width === others.length ? others : [name, ...others];
}

/** Adds to repeated names the setting that the row above spans over them, as in 'Vgs=-1,,Vgs=0,'. */
function withGroups(names: string[], above: string[]): string[] {
  if (above.filter(hasSetting).length < 2 || new Set(names).size === names.length) return names;
  return names.map((name, k) => {
    const setting = above.slice(0, k + 1).findLast(hasSetting);
    return setting && name ? `${name} @ ${setting}` : name;
  });
}
