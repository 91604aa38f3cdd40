import { checkLimit, InputError } from 'pinchoff/core';
import type { Reading } from '../reading.js';
import { Lines } from '../text/lines.js';

/**
 * Version 1 does not state its ports. A record's first line has an odd count of numbers (the
 * frequency, then pairs) and its other lines an even count, which shows how long a record is.
 */
export function countPorts(text: Buffer, reading: Reading): number {
  const lines = new Lines(text);
  let [numbers, line, another] = [0, 0, false];
  while (!another && lines.next()) {
    if (!lines.isNumeric) continue;
    const found = lines.readNumbers({});
    line ||= lines.number;
    another = numbers > 0 && found % 2 === 1;
    if (!another) numbers += found;
  }
  const ports = Math.sqrt((numbers - 1) / 2);
  const named = Number(/\.[syzhg]([1-9]\d*)p$/i.exec(reading.name)?.[1]);
  const evident = Number.isInteger(ports) && ports > 0;
  // A record that is cut short can pass for a smaller one, unless the next is as short.
  const trusted = evident && (!named || (another && lines.readNumbers({}) <= numbers));
  if (!trusted && !named) {
    throw new InputError(`expected a frequency and a matrix, but found ${numbers} numbers`, {
      line,
    });
  }
  if (trusted && named && named !== ports) {
    reading.warn(`the file is named as a ${named}-port, but holds a ${ports}-port`, line);
  }
  checkLimit(reading.limits, 'ports', trusted ? ports : named, { line });
  return trusted ? ports : named;
}
