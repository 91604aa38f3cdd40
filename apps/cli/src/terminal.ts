import { describe, type Progress, type ProgressListener, type Warning } from 'pinchoff/core';

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_MS = process.stderr.isTTY ? 80 : 2000;
const MOST_WARNINGS = 20;

/** Text from a file or a server must not be able to steer the terminal. */
const plain = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

/** A message, on standard error. */
export function say(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${plain(text)}\n`);
}

/** The result, on standard output: as JSON, or for a person. */
export function print(value: unknown, { json }: { json?: boolean }, text: string): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  process.stdout.write(`${json ? JSON.stringify(value) : plain(text)}\n`);
}

export function warn(warnings: readonly Warning[], total: number = warnings.length): void {
  for (const warning of warnings.slice(0, MOST_WARNINGS)) say(`warning: ${describe(warning)}`);
  if (total > MOST_WARNINGS) say(`and ${total - MOST_WARNINGS} more warnings`);
}

/** One line that is redrawn on a terminal; elsewhere, a line now and then. */
export function progressLine(): ProgressListener {
  let drawnAt = -Infinity;
  return ({ fraction, message }: Progress) => {
    if (performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    const line = plain(`${String(Math.floor(100 * fraction)).padStart(3)}% ${message}`);
    process.stderr.write(
      process.stderr.isTTY
        ? CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1)
        : `${line}\n`,
    );
  };
}

export function columns(rows: readonly (readonly string[])[]): string {
  const widths =
    rows.at(0)?.map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0)) ?? [];
  return rows
    .map((row) =>
      row
        .map((cell, k) => cell.padEnd(widths[k]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
