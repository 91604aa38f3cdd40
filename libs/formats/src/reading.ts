import { InputError, type Limits, type Warning } from 'pinchoff/core';
import type { Contents, Sweep, Table } from './contents.js';
import { Attributes } from './text/attributes.js';

/** What a user can tell a reader about a file that is ambiguous. */
export interface ReadHints {
  /** Headings to read in place of the file's own, such as `{ I3: 'Id (mA)' }`. */
  columns?: Record<string, string>;
  /** Which of several matrices to read, such as `S_deemb`. */
  matrix?: string;
}

/** The file is something else, such as a licence or a note. */
export class NotAMeasurementError extends InputError {}

const MOST_WARNINGS = 50;

/** What every step of reading one file shares. */
export class Reading {
  readonly attributes = new Attributes();
  private readonly warnings = new Map<string, Warning>();

  constructor(
    readonly name: string,
    readonly limits: Limits,
    readonly hints: ReadHints,
  ) {}

  /** A warning that every block of a file would repeat is given once. */
  warn(message: string, line?: number): void {
    if (this.warnings.has(message) || this.warnings.size >= MOST_WARNINGS) return;
    this.warnings.set(message, line === undefined ? { message } : { message, line });
  }

  /** The heading that the user wants read in place of this one. */
  renamed(heading: string): string {
    const simple = (text: string): string => text.toLowerCase().replace(/\s+/g, '');
    const entries = Object.entries(this.hints.columns ?? {});
    return entries.find(([from]) => simple(from) === simple(heading))?.[1] ?? heading;
  }

  contents(format: string, sweeps: Sweep[], tables: Table[]): Contents {
    const warnings = [...this.warnings.values()];
    return { format, sweeps, tables, attributes: this.attributes.toRecord(), warnings };
  }
}
