import { InputError, quote } from 'pinchoff/core';
import { partOf } from '../columns/complex.js';
import { recognise } from '../columns/headings.js';
import type { Variables } from '../network/bias.js';
import type { Reading } from '../reading.js';
import { pairsIn } from '../text/attributes.js';
import { isMissing, isNumeric } from './cells.js';
import type { Row } from './rows.js';

/** A header and the rows beneath it. */
export interface Section {
  header: Row;
  rows: Row[];
  /** What the lines above it set, such as 'Vgs = -1 V'. */
  variables: Variables;
  /** The other lines above it. */
  titles: string[];
}

const COMMENT = /^([#!%*]|\/\/)/;
const UNIT =
  /^[[(]?([fpnuµμmkg]?(v|a|hz|f|w|s|ohms?|ω)|db[mc]?|%|deg|°c?|c|k|rad|-|1|a\^?2\/hz|)[\])]?$/i;

/** Finds the tables among titles, notes and units. */
export function sectionsOf(rows: readonly Row[], reading: Reading): Section[] {
  const finder = new HeaderFinder(rows, reading);
  const sections: Section[] = [];
  const variables = new Map<string, string>();
  let titles: string[] = [];
  let changed = false;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const current = sections.at(-1);
    const found = finder.headerAt(index, current?.header);
    if (found ?? (current && changed && isValues(row))) {
      const header = found?.header ?? current?.header ?? row;
      sections.push({
        header,
        rows: found ? [] : [row],
        variables: Object.fromEntries(variables),
        titles,
      });
      index += (found?.height ?? 1) - 1;
      [titles, changed] = [[], false];
    } else if (current && isValues(row)) current.rows.push(row);
    else {
      const pairs = pairsOf(row);
      const settings = pairs.filter(([name]) => recognise(name));
      for (const [name, value] of settings) variables.set(name, value);
      for (const [name, value] of pairs) if (!recognise(name)) reading.attributes.set(name, value);
      changed ||= settings.length > 0;
      titles.push(row.cells.join(' '));
      if (!current && row.cells.length > 1 && row.cells.every(isNumeric) && finder.hasKnownHeader) {
        reading.warn('passed over numbers above the header', row.line);
      }
      if (current && pairs.length === 0 && !/^([#!%*/]|(BEGIN|END)\b)/i.test(row.cells[0])) {
        reading.warn(`passed over the text ${quote(row.cells.join(' ').trim())}`, row.line);
      }
    }
  }
  return sections;
}

function isValues({ cells }: Row): boolean {
  const first = cells.find((cell) => cell !== '') ?? '';
  if (isNumeric(first)) return true;
  if (isMissing(first)) return cells.some(isNumeric);
  const isSetting = recognise(first.replace(/\s*[=:].*/, '')) !== undefined || /[=:]$/.test(first);
  return (
    !COMMENT.test(first) &&
    !isSetting &&
    !/^(vd|vg)s?\W+(vd|vg)/i.test(first) &&
    cells.some(isNumeric)
  );
}

/** The settings of a line above or between tables: 'Vds = 2 V', or a name and a value in two cells. */
function pairsOf({ cells }: Row): [string, string][] {
  const filled = cells.filter(Boolean);
  const [name, ...value] = filled;
  if (filled.some((cell) => /[=:]/.test(cell))) return pairsIn(filled.join(' '));
  const isPair = value.length === 1 || (value.length === 2 && UNIT.test(value[1]));
  return isPair && !isNumeric(name) ? [[name.replace(/^[#!%*/\s]+/, ''), value.join(' ')]] : [];
}

class HeaderFinder {
  /** If any header names a known quantity, only such rows are headers. */
  readonly hasKnownHeader: boolean;

  constructor(
    private readonly rows: readonly Row[],
    private readonly reading: Reading,
  ) {
    this.hasKnownHeader = rows.some((_, index) => this.candidate(index)?.known);
  }

  headerAt(index: number, current?: Row): { header: Row; height: number } | undefined {
    const found = this.candidate(index);
    if (!found || (!found.known && (this.hasKnownHeader || current))) return undefined;
    // A remark between a header and its rows is no second header.
    return current && COMMENT.test(this.rows[index].cells[0]) && !found.known ? undefined : found;
  }

  private candidate(index: number): { header: Row; height: number; known: boolean } | undefined {
    const { rows } = this;
    const row = rows[index];
    if (row.cells.length < 2 || isValues(row)) return undefined;
    const cells = row.cells.map((cell, k) => (k === 0 ? cell.replace(/^[#!%\s]+/, '') : cell));
    // A comment sign that stands apart from the first name is no column.
    if (
      cells[0] === '' &&
      row.cells[0] !== '' &&
      rows.at(index + 1)?.cells.length === cells.length - 1
    ) {
      cells.shift();
    }
    const units = rows.at(index + 1)?.cells ?? [];
    const hasUnits =
      units.some((cell) => /[a-z%°]/i.test(cell)) && units.every((cell) => UNIT.test(cell));
    const height = hasUnits ? 2 : 1;
    const below = rows
      .slice(index + height, index + height + 20)
      .find(({ cells: next }) => !this.isRemark(next));
    if (!below || !isValues(below)) return undefined;
    const filled = cells.filter(Boolean);
    if (filled.length < 2 || this.isSetting(filled)) return undefined;
    const names = cells.map((cell, k) => {
      const unit = hasUnits ? (units.at(k) ?? '').replace(/^[[(]|[\])]$/g, '') : '';
      return this.reading.renamed(unit === '' || unit === '-' ? cell : `${cell} (${unit})`);
    });
    const known = names.some(
      (name) =>
        recognise(name.replace(/\(\d+\)$/, '')) ??
        partOf(name) ??
        /^(vd|vg)s?\b.*(vd|vg)/i.test(name),
    );
    if (!known && filled.filter(isNumeric).length > 0) return undefined;
    if (names.length > 20_000)
      throw new InputError('the table has too many columns', { line: row.line });
    return { header: { line: row.line, cells: names }, height, known };
  }

  private isRemark(cells: string[]): boolean {
    const [first] = cells;
    return !isMissing(first) && !isNumeric(first) && (cells.length === 1 || this.isSetting(cells));
  }

  private isSetting(cells: string[]): boolean {
    if (/^[=:]/.test(cells[1]) || /[=:]/.test(cells[0])) return true;
    return (
      isNumeric(cells[1]) && (cells.length === 2 || (cells.length === 3 && UNIT.test(cells[2])))
    );
  }
}
