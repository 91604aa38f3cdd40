import { InputError, quote } from 'pinchoff/core';
import { longDecimal, ROOM_FOR_A_DIGIT, shortDecimal } from './decimal.js';
import { parseNumber } from './numbers.js';

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const BANG = 0x21;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const UPPER_E = 0x45;
const LOWER_E = 0x65;

export interface NumberSyntax {
  /** Otherwise a comma is a decimal mark. */
  commaSeparates?: boolean;
  /** A last try at a word that is no plain number. */
  fallback?: (word: string) => number | undefined;
}

/**
 * A cursor over the lines of UTF-8 text in which `!` begins a comment. Rows of numbers, which are
 * nearly all of a measurement file, are read straight from the bytes.
 */
export class Lines {
  /** Of the current line, from 1. */
  number = 0;
  /** What `readNumbers` found; reused from line to line. */
  values = new Float64Array(64);
  private start = 0;
  private position = 0;
  private sawPoint = false;
  private sawComma = false;

  constructor(private readonly bytes: Buffer) {}

  /** Moves to the next line that is not blank, if there is one. */
  next(): boolean {
    const { bytes } = this;
    let at = this.number === 0 ? 0 : this.end();
    let number = this.number || 1;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && !this.precedesLineFeed(at))) number++;
      else if (byte === 0xc2 && bytes[at + 1] === 0xa0) at++;
      else if (byte > SPACE || byte < TAB) break;
    }
    this.start = this.position = at;
    if (at < bytes.length) this.number = number;
    return at < bytes.length;
  }

  /** Whether the line begins as a number does. */
  get isNumeric(): boolean {
    const byte = this.bytes[this.start];
    return (byte >= ZERO && byte <= NINE) || byte === MINUS || byte === PLUS || byte === POINT;
  }

  get isComment(): boolean {
    return this.bytes[this.start] === BANG;
  }

  /** The whole line. */
  text(): string {
    return this.bytes.toString('utf8', this.start, this.end()).trim();
  }

  /** The line without its comment. A `!` between quotes is text. */
  code(): string {
    const text = this.text();
    let quoted = false;
    for (let at = 0; at < text.length; at++) {
      if (text[at] === '"') quoted = !quoted;
      else if (text[at] === '!' && !quoted) return text.slice(0, at).trim();
    }
    return text;
  }

  error(reason: string): InputError {
    return new InputError(reason, { line: this.number });
  }

  /** Reads the line into `values`, and returns how many numbers it holds. */
  readNumbers(syntax: NumberSyntax): number {
    const { bytes } = this;
    const separator = syntax.commaSeparates ? COMMA : SPACE;
    let count = 0;
    let at = this.start;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte === SPACE || byte === TAB || byte === separator) {
        at++;
        continue;
      }
      if (byte === LF || byte === CR || byte === BANG) break;
      if (count === this.values.length) this.grow();
      const end = this.readPlain(at, count, separator);
      at = end > at ? end : this.readUnusual(at, count, syntax);
      count++;
    }
    this.position = at;
    if (this.sawComma && this.sawPoint) throw this.error('decimal points and commas are mixed');
    return count;
  }

  /** Returns the end of the number, or its start if it is not a plain one. */
  private readPlain(start: number, index: number, separator: number): number {
    const { bytes } = this;
    const length = bytes.length;
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let at = first;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let point = -1;
    let byte = 0;
    for (; at < length; at++) {
      byte = bytes[at];
      if (byte < ZERO || byte > NINE) {
        if (byte !== POINT || point >= 0) break;
        point = at;
      } else if (head < ROOM_FOR_A_DIGIT) head = head * 10 + (byte - ZERO);
      else {
        tail = tail * 10 + (byte - ZERO);
        tailDigits++;
      }
    }
    if (at - first === (point < 0 ? 0 : 1)) return start;
    let exponent = point < 0 ? 0 : point + 1 - at;
    if (byte === LOWER_E || byte === UPPER_E) {
      const sign = bytes[++at] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[at] === PLUS) at++;
      const from = at;
      let power = 0;
      for (; at < length && bytes[at] >= ZERO && bytes[at] <= NINE; at++) {
        power = power * 10 + (bytes[at] - ZERO);
      }
      if (at === from) return start;
      exponent += sign * power;
    }
    if (at < length && !endsWord(bytes[at], separator)) return start;
    if (point >= 0) this.sawPoint = true;
    const size =
      tailDigits === 0
        ? shortDecimal(head, exponent)
        : longDecimal(head, tail, tailDigits, exponent);
    if (Number.isNaN(size)) this.values[index] = Number(bytes.toString('latin1', start, at));
    else this.values[index] = negative ? -size : size;
    return at;
  }

  private readUnusual(start: number, index: number, syntax: NumberSyntax): number {
    const { bytes } = this;
    const separator = syntax.commaSeparates ? COMMA : SPACE;
    let end = start;
    while (end < bytes.length && !endsWord(bytes[end], separator)) end++;
    // A comma before a space is no decimal mark.
    const word = bytes
      .toString('utf8', start, end)
      .trim()
      .replace(/(?<=.)[,;]$/, '');
    const value = spelledNumber(word) ?? syntax.fallback?.(word);
    if (value === undefined) throw this.error(`expected a number, but found ${quote(word)}`);
    this.sawComma ||= word.includes(',');
    this.values[index] = value;
    return end;
  }

  private grow(): void {
    const values = new Float64Array(2 * this.values.length);
    values.set(this.values);
    this.values = values;
  }

  private end(): number {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    return (this.position = at);
  }

  /** CR CR LF, which comes of converting line ends twice, is one line end. */
  private precedesLineFeed(at: number): boolean {
    return this.bytes[at + 1] === LF || (this.bytes[at + 1] === CR && this.bytes[at + 2] === LF);
  }
}

function endsWord(byte: number, separator: number): boolean {
  return (
    byte === SPACE ||
    byte === LF ||
    byte === TAB ||
    byte === CR ||
    byte === BANG ||
    byte === separator
  );
}

/** Infinities, NaN, Fortran's exponent, and the decimal comma. */
function spelledNumber(word: string): number | undefined {
  if (/^[-+]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  if (/^[-+]?nan$/i.test(word)) return NaN;
  return parseNumber(
    word
      .replace(/,(?=\d)/, '.')
      .replace(/d/i, 'e')
      .replaceAll('−', '-'),
  );
}
