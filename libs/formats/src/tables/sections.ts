import { quote } from 'pinchoff/core';
import { recognise } from '../columns/headings.js';
import type { Variables } from '../network/bias.js';
import type { Reading } from '../reading.js';
import { pairsIn } from '../text/attributes.js';
import { isNumeric } from './cells.js';
import { COMMENT_SIGN, headerAt, isPair, isValues } from './header.js';
import type { Row } from './rows.js';

/** A header and the rows beneath it. */
export interface Section {
  header: Row;
  rows: Row[];
  /** What the lines above it set, such as 'Vgs = -1 V'. */
  variables: Variables;
  /** The lines above it, as they stand. */
  titles: string[];
}

/** Finds the tables among titles and notes. A setting between rows begins a new section. */
export function sectionsOf(rows: readonly Row[], reading: Reading): Section[] {
  const candidates = rows.map((_, index) => headerAt(rows, index, reading));
  // A header of unknown names counts only where there is no better one.
  const fallback = candidates.some((header) => header?.known)
    ? undefined
    : candidates.find(Boolean);
  const sections: Section[] = [];
  const notes = new Notes(reading);
  for (let index = 0; index < rows.length; index++) {
    const [row, header, current] = [rows[index], candidates[index], sections.at(-1)];
    if (header && (header.known || header === fallback)) {
      sections.push({ header, rows: [], ...notes.take() });
      index += header.height - 1;
    } else if (!current || !isValues(row)) notes.add(row, current !== undefined);
    else if (notes.changed)
      sections.push({ ...current, rows: [row], variables: notes.take().variables });
    else current.rows.push(row);
  }
  return sections.filter((section) => section.rows.length > 0);
}

/** What the rows that are neither header nor values have said. */
class Notes {
  /** Whether a quantity has been set since the last section began. */
  changed = false;
  private readonly settings = new Map<string, [string, string]>();
  private titles: string[] = [];

  constructor(private readonly reading: Reading) {}

  add({ cells, line }: Row, withinTable: boolean): void {
    const filled = cells.filter(Boolean);
    const text = filled.join(' ');
    const pairs = pairsOf(filled);
    for (const [name, value] of pairs) {
      const meaning = recognise(name)?.meaning;
      if (meaning) this.settings.set(meaning, [name, value]);
      else this.reading.attributes.set(name, value);
      this.changed ||= meaning !== undefined;
    }
    this.titles.push(text);
    if (filled.length > 1 && filled.every(isNumeric)) {
      this.reading.warn('passed over numbers above the header', line);
    } else if (
      withinTable &&
      pairs.length === 0 &&
      !COMMENT_SIGN.test(text) &&
      !/^(BEGIN|END)\b/i.test(text)
    ) {
      this.reading.warn(`passed over the text ${quote(text)}`, line);
    }
  }

  take(): Pick<Section, 'variables' | 'titles'> {
    const { titles } = this;
    [this.titles, this.changed] = [[], false];
    return { variables: Object.fromEntries(this.settings.values()), titles };
  }
}

function pairsOf(cells: string[]): [string, string][] {
  if (cells.some((cell) => /[=:]/.test(cell))) return pairsIn(cells.join(' '));
  const [name, ...value] = cells;
  return isPair(cells) ? [[name.replace(COMMENT_SIGN, ''), value.join(' ')]] : [];
}
