import { InputError, quote } from 'pinchoff/core';
import { LONGEST_HEADING, wordsOf } from '../columns/headings.js';
import type { Form } from '../network/raw-network.js';
import type { Reading } from '../reading.js';
import type { Column, Frame } from './frame.js';

/** The complex columns that together are one network matrix. */
export interface Matrix {
  /** In lower case, with words joined by `_`: `s`, `s_deemb`, `sp1_y`. */
  name: string;
  form: Form;
  ports: number;
  /** The names of its columns, by rows. */
  entries: string[];
}

interface Entry {
  name: string;
  row: number;
  column: number;
}

const FORMS: readonly Form[] = ['S', 'Y', 'Z', 'H', 'G'];
const NOT_RAW = /sim|model|fit|deemb|calc/;

/** The matrix to read: the one asked for, else measured before derived, and S before the rest. */
export function chooseMatrix(frame: Frame, reading: Reading): Matrix | undefined {
  const cost = ({ name, form }: Matrix): number =>
    (NOT_RAW.test(name) ? FORMS.length : 0) + FORMS.indexOf(form);
  const matrices = matricesIn(frame, reading).sort((a, b) => cost(a) - cost(b));
  if (matrices.length === 0) return undefined;
  const names = (list: Matrix[]): string => list.map(({ name }) => quote(name)).join(', ');
  const { matrix: wanted } = reading.hints;
  if (wanted !== undefined) {
    const found = matrices.find(({ name }) => name === wordsOf(wanted).join('_'));
    if (found) return found;
    const { line } = frame;
    throw new InputError(`there is no matrix ${quote(wanted)}, only ${names(matrices)}`, { line });
  }
  const [chosen, ...others] = matrices;
  const rivals = others.filter(({ form }) => form === chosen.form);
  if (rivals.length > 0) {
    reading.warn(
      `read the matrix ${quote(chosen.name)}, and not ${names(rivals)}; ` +
        'the manifest\'s "matrix" column chooses another',
      frame.line,
    );
  }
  return chosen;
}

/** Understands 'S11', 'S[1,1]', 'S_deemb(1,2)', 'SP1.S[2,1]' and 'S11_meas'. */
export function entryOf(heading: string): Entry | undefined {
  const words = wordsOf(heading.slice(0, LONGEST_HEADING))
    .join('_')
    .replace(/^trc\d+_/, '');
  if (words === 's') return { name: 's', row: 1, column: 1 };
  const match =
    /^(.*[a-z]\d*?)_([1-9]\d?)_([1-9]\d?)()$/.exec(words) ??
    /^(.*[a-z])([1-9]\d?)_([1-9]\d?)()$/.exec(words) ??
    /^(.*?[a-z])_?([1-9])([1-9])(_.*|)$/.exec(words);
  if (!match) return undefined;
  const name = match[1] + match[4];
  return formOf(name) && { name, row: Number(match[2]), column: Number(match[3]) };
}

function formOf(name: string): Form | undefined {
  const words = name.split('_').map((word) => word.replace(/(meas|raw|sim|deemb|par(am)?s?)$/, ''));
  return FORMS.find((form) => words.includes(form.toLowerCase()));
}

function matricesIn(frame: Frame, reading: Reading): Matrix[] {
  const groups = new Map<string, (Entry & { source: Column })[]>();
  for (const source of frame.columns) {
    const entry = source.imaginary && entryOf(source.name);
    if (!entry) continue;
    if (!groups.has(entry.name)) groups.set(entry.name, []);
    groups.get(entry.name)?.push({ ...entry, source });
  }
  return [...groups].flatMap(([name, found]) => {
    // A file may hold some ports of a larger network, such as S22 alone.
    const ports = new Set(found.flatMap(({ row, column }) => [row, column])).size;
    const distinct = new Set(found.map(({ row, column }) => `${row},${column}`)).size;
    if (distinct < found.length) {
      throw new InputError(`two columns name one entry of ${quote(name)}`, { line: frame.line });
    }
    if (distinct < ports ** 2) {
      const share = `${distinct} of its ${ports ** 2} entries`;
      reading.warn(`the matrix ${quote(name)} has only ${share}, so it is no network`, frame.line);
      return [];
    }
    found.sort((a, b) => a.row - b.row || a.column - b.column);
    return [
      { name, form: formOf(name) ?? 'S', ports, entries: found.map(({ source }) => source.name) },
    ];
  });
}
