import { oneLine } from 'pinchoff/core';
import type { Sweep } from '../contents.js';

/** Text between quotes, on one line. */
export function quoted(text: string): string {
  return `"${oneLine(text).replaceAll('"', "'")}"`;
}

/** `VAR name = value` for a sweep's bias, and then for its other variables. */
export function variableLines({ bias, variables }: Pick<Sweep, 'bias' | 'variables'>): string[] {
  const known = Object.entries<number | undefined>(bias).filter(
    (entry): entry is [string, number] => entry[1] !== undefined,
  );
  const others = Object.entries(variables).filter(([name]) => !known.some(([key]) => key === name));
  return [...known, ...others].map(([name, value]) => {
    const plain = oneLine(name).replace(/[\s=!"]+/g, '_');
    return `VAR ${plain} = ${typeof value === 'number' ? value : quoted(value)}`;
  });
}
