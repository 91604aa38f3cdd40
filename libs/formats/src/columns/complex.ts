import type { Column } from '../frames/frame.js';
import { LONGEST_HEADING, wordsOf } from './headings.js';

/** How two numbers stand for a complex one. Angles are in degrees. */
export type PairFormat = 'RI' | 'MA' | 'DB';

/** Turns pairs into real and imaginary parts, in place. */
export function toRectangular(pairs: Float64Array, format: PairFormat): void {
  if (format === 'RI') return;
  for (let index = 0; index < pairs.length; index += 2) {
    const size = format === 'DB' ? Math.exp((pairs[index] * Math.LN10) / 20) : pairs[index];
    const radians = (pairs[index + 1] * Math.PI) / 180;
    pairs[index] = size * Math.cos(radians);
    pairs[index + 1] = size * Math.sin(radians);
  }
}

export function complexColumn(
  name: string,
  first: Float64Array,
  second: Float64Array,
  format: PairFormat,
): Column {
  const pairs = new Float64Array(2 * first.length);
  first.forEach((value, row) => {
    pairs[2 * row] = value;
    pairs[2 * row + 1] = second[row];
  });
  toRectangular(pairs, format);
  return {
    name,
    values: first.map((_, row) => pairs[2 * row]),
    imaginary: first.map((_, row) => pairs[2 * row + 1]),
  };
}

type Part = 're' | 'im' | 'db' | 'mag' | 'rad' | 'deg';

/** In order of precedence: 'S21 Log Mag (dB)' is in decibels, 'S21 Phase (rad)' in radians. */
const PARTS: [Part, RegExp][] = [
  ['re', /^(re|real)$/],
  ['im', /^(im|imag|imaginary)$/],
  ['db', /^(db|log|logmag)$/],
  ['mag', /^(mag|magnitude|abs|lin|linmag)$/],
  ['rad', /^(rad|radians?)$/],
  ['deg', /^(ang|angle|arg|ph|phase|deg|degrees?|°)$/],
];

/** Which part of which complex quantity a heading names: 'ReS11', 'S21 (dB)', 'R:S(1,1)'. */
export function partOf(heading: string): { base: string; part: Part } | undefined {
  const spaced = heading
    .slice(0, LONGEST_HEADING)
    .replace(/^r[ _]?(l|load|s|source)\b.*/i, 're z$1')
    .replace(/^x[ _]?(l|load|s|source)\b.*/i, 'im z$1')
    .replace(/^R:/i, 're ')
    .replace(/^I:/i, 'im ')
    .replace(/\|(.+)\|/, 'mag $1')
    .replace(/^(re|im|db|mag|ang)(?=[syzhg]\d\d|gamma)/i, '$1 ')
    .replace(/(\d\d|gamma(?:[sl]|opt)?)(re|im|real|imag|db|mag|ang|deg|phase)$/i, '$1 $2');
  const words = wordsOf(spaced).filter((word) => !/^(ohms?|ω)$/.test(word));
  const part = PARTS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
  const base = words.filter((word) => !PARTS.some(([, pattern]) => pattern.test(word)));
  return part && base.length > 0 ? { base: base.join('_'), part } : undefined;
}

const PAIRINGS: [Part, Part, PairFormat][] = [
  ['re', 'im', 'RI'],
  ['mag', 'deg', 'MA'],
  ['db', 'deg', 'DB'],
  ['mag', 'rad', 'MA'],
  ['db', 'rad', 'DB'],
];

/** Joins the real columns that are two parts of one complex quantity. */
export function joinParts(columns: readonly Column[]): Column[] {
  const groups = new Map<string, Partial<Record<Part, Column>>>();
  for (const column of columns) {
    const found = column.imaginary ? undefined : partOf(column.name);
    if (found) groups.set(found.base, { [found.part]: column, ...groups.get(found.base) });
  }
  const replacements = new Map<Column, Column[]>();
  for (const [base, parts] of groups) {
    for (const [firstPart, secondPart, format] of PAIRINGS) {
      const [first, second] = [parts[firstPart], parts[secondPart]];
      if (!first || !second) continue;
      const other = secondPart === 'rad' ? second.values.map(toDegrees) : second.values;
      for (const part of Object.values(parts)) replacements.set(part, []);
      replacements.set(first, [complexColumn(base, first.values, other, format)]);
      break;
    }
  }
  return columns.flatMap((column) => replacements.get(column) ?? [column]);
}

function toDegrees(radians: number): number {
  return (radians * 180) / Math.PI;
}
