import { count, InputError, LimitError, type Limits } from 'pinchoff/core';
import type { Lines } from '../text/lines.js';
import { NumberList } from '../text/number-list.js';
import { shift } from '../text/numbers.js';

/** Gathers records, each a frequency and `width` values, from lines that may wrap. */
export class Records {
  readonly frequency = new NumberList();
  readonly values = new NumberList();
  /** As written, without its unit. */
  lastFrequency = -Infinity;
  /** The first line whose frequency fails to rise. */
  disorderLine?: number;
  /** Of the record being read. */
  line = 0;
  private missing = 0;

  constructor(
    private readonly layout: {
      width: number;
      /** Of the frequency unit. */
      exponent: number;
      /** Whether a record may begin in the middle of a line. */
      flowing: boolean;
      /** Whether the first of each pair is in decibels, where minus infinity is zero. */
      decibels: boolean;
    },
    private readonly limits: Limits,
  ) {}

  get isBetween(): boolean {
    return this.missing === 0;
  }

  /** Takes the numbers that were just read from a line. */
  add(lines: Lines, found: number): void {
    const { values } = lines;
    for (let at = 0; at < found; at++) {
      const value = values[at];
      if (this.missing === 0) {
        if (at > 0 && !this.layout.flowing) throw this.miscount(lines.number, found, at);
        this.begin(value, lines);
        continue;
      }
      if (!Number.isFinite(value) && !this.isZeroInDecibels(value)) {
        throw lines.error(`expected a finite number, but found ${value}`);
      }
      this.values.push(value);
      this.missing--;
    }
  }

  finish(): void {
    if (this.missing > 0) throw this.wrongLength(this.layout.width + 1 - this.missing);
  }

  private begin(frequency: number, lines: Lines): void {
    if (!(frequency >= 0 && frequency < Infinity)) {
      throw lines.error(`expected a frequency of zero or more, but found ${frequency}`);
    }
    if (this.frequency.length === this.limits.frequencies) {
      throw new LimitError(this.limits, 'frequencies', { line: lines.number });
    }
    if (frequency <= this.lastFrequency) this.disorderLine ??= lines.number;
    this.frequency.push(shift(frequency, this.layout.exponent));
    this.lastFrequency = frequency;
    this.line = lines.number;
    this.missing = this.layout.width;
  }

  private isZeroInDecibels(value: number): boolean {
    return value === -Infinity && this.layout.decibels && this.missing % 2 === 0;
  }

  /** A record ended inside a line: that line is too long, or the record's start too short. */
  private miscount(line: number, found: number, taken: number): InputError {
    return this.wrongLength(line === this.line ? found : this.layout.width + 1 - taken);
  }

  private wrongLength(found: number): InputError {
    const expected = `a frequency and ${this.layout.width} values`;
    return new InputError(`expected ${expected}, but found ${count(found, 'number')}`, {
      line: this.line,
    });
  }
}
