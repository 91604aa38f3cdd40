import { DECIMAL } from './numbers.js';

const LONGEST_COMMENT = 500;
const MOST_ATTRIBUTES = 1000;

const KEY_UNIT = String.raw`(?:\s?[[(][^\])]{1,8}[\])])?`;
const UNIT = String.raw`(?:\s?(?:[munµμkG]?(?:V|A|Hz)|°?[CK]|deg ?C|[umµμ]m)|[a-z]{1,3})?`;
const NUMBER = `(?:[-+]?\\d+,\\d+(?![.,]?\\d)|${DECIMAL})`;
/** Each of 'Vg = .55 V   Id = 4.5 mA', but not the start of a range such as 'Vg = -3 to 0'. */
const SETTING = new RegExp(
  String.raw`(?<![\w.])([a-z][\w.]*${KEY_UNIT})\s*[=:]\s*(${NUMBER}${UNIT})` +
    String.raw`(?=$|[\s;)]|[,.](?!\d))(?!\s*(?:to\b|\.\.))`,
  'giu',
);
/** 'Vg -500 mV' needs no equals sign, if it has its unit and starts no range. */
const SPOKEN_BIAS = new RegExp(
  String.raw`(?<![\w.])([vi][gd]s?)\s+(${NUMBER}\s?[munµμ]?[VA])(?=$|[\s;,.)])(?!\s*(?:to\b|\.\.|-))`,
  'giu',
);
const PAIR = /^(\p{L}[^=:]{0,40}?)\s*[=:]\s*(\S.*)$/u;
const JSON_STRING = /^"(?:[^"\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"$/u;

/** The `name = value` pairs of a line of free text. */
export function pairsIn(comment: string): [string, string][] {
  const text = comment
    .slice(0, LONGEST_COMMENT)
    .replace(/\0+$/, '')
    .replace(/^[\s!#%*/]+/, '')
    .trim();
  const whole = PAIR.exec(text);
  if (whole && JSON_STRING.test(whole[2])) return [[whole[1], unquote(whole[2])]];
  const parts = text.split(/(?:[,;]\s*|\s+)(?=\p{L}[\w.]*\s*=)|[,;\t]\s*(?=\p{L}[\w.]*\s*:)/u);
  const several = parts.length > 1 && PAIR.test(parts[0]);
  const pairs = new Map<string, string>();
  for (const part of several ? parts : [text]) {
    const match = PAIR.exec(part.trim());
    if (match) pairs.set(match[1], unquote(match[2]));
  }
  const phrase = whole?.[1] ?? '';
  for (const { 1: name, 2: value, index } of text.matchAll(SETTING)) {
    // The last word of 'Chuck temperature = 25' is not a name of its own; that of 'At Vds = 3' is.
    if (index === 0 || index >= phrase.length || /^[vi][gd]s?\b/i.test(name))
      pairs.set(name, value);
  }
  for (const [, name, value] of text.matchAll(SPOKEN_BIAS)) {
    if (!pairs.has(name)) pairs.set(name, value);
  }
  return [...pairs];
}

export function unquote(text: string): string {
  if (JSON_STRING.test(text)) return JSON.parse(text) as string;
  return text.replace(/^(["'])(.*)\1$/, '$2').trim();
}

/** Gathers a file's header values. The first of a name stands. */
export class Attributes {
  private readonly values = new Map<string, string>();

  set(name: string, value: string): void {
    if (value !== '' && !this.values.has(name) && this.values.size < MOST_ATTRIBUTES) {
      this.values.set(name, value);
    }
  }

  addComment(comment: string): void {
    for (const [name, value] of pairsIn(comment)) this.set(name, value);
  }

  toRecord(): Record<string, string> {
    return Object.fromEntries(this.values);
  }
}
