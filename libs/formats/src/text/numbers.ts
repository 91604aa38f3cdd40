/** A decimal number, as the source of a regular expression. */
export const DECIMAL = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;

const PLAIN = new RegExp(`^${DECIMAL}$`);
const WITH_UNIT = new RegExp(String.raw`^(${DECIMAL})\s*([\p{L}%°][\p{L}°^²/2]*)?$`, 'u');

/** Unlike `Number`, this takes neither empty text nor hexadecimal for a number. */
export function parseNumber(text: string): number | undefined {
  return PLAIN.test(text) ? Number(text) : undefined;
}

/** A number and the unit that was written after it, which may be empty. */
export interface Amount {
  value: number;
  unit: string;
}

/** Reads '12.5', '12.5u' and '-3 mV'. A word processor's minus sign counts as one. */
export function parseAmount(text: string): Amount | undefined {
  const match = WITH_UNIT.exec(text.trim().replace(/[−–]/g, '-'));
  if (!match) return undefined;
  const [, digits, unit = ''] = match;
  const value = Number(digits);
  return Number.isFinite(value) && !/^e$/i.test(unit) ? { value, unit } : undefined;
}

/** The value times a power of ten, such that 4.1 GHz and 4100 MHz are the same double. */
export function shift(value: number, exponent: number): number {
  if (exponent === 0) return value;
  if (exponent < 0) return Number((value / 10 ** -exponent).toPrecision(15));
  const product = value * 10 ** exponent;
  const whole = Math.round(product);
  return Math.abs(product - whole) <= 2 * Number.EPSILON * Math.abs(product) ? whole : product;
}
