import { type Amount, shift } from '../text/numbers.js';

export const ZERO_CELSIUS = 273.15;

const PREFIXES = new Map(
  Object.entries({ a: -18, f: -15, p: -12, n: -9, u: -6, m: -3, '': 0, k: 3, meg: 6, g: 9, t: 12 }),
);

const SPELLINGS: Record<string, RegExp | undefined> = {
  V: /^(.{0,3}?)(?:v|volts?)?$/,
  A: /^(.{0,3}?)(?:a|amps?|amperes?)?$/,
  F: /^(.{0,3}?)(?:f|farads?)?$/,
  Hz: /^(.{0,3}?)(?:hz|hertz)?$/,
  ohm: /^(.{0,3}?)(?:ohms?|ω)?$/,
  m: /^(.{0,3}?)m?$/,
  W: /^(.{0,3}?)(?:w|watts?)$/,
};

export type Conversion = (value: number) => number;

const same: Conversion = (value) => value;
const decibels: Conversion = (ratio) => 10 * Math.log10(ratio);

/**
 * The conversion from a unit as written to one of the units of `QUANTITIES`, if there is one.
 * Letter case is ignored, since it is often lost: on this bench M is mega only for hertz and ohms.
 */
export function conversion(written: string, to: string): Conversion | undefined {
  const unit = written.toLowerCase().replace(/[µμ]/g, 'u').replace(/\s/g, '');
  if (unit === '' || unit === to.toLowerCase()) return same;
  switch (to) {
    case 'K':
      if (/^(°|deg)?(k|kelvin)$/.test(unit)) return same;
      return /^([°ºo]|deg)?(c|celsius)$/.test(unit) ? fromCelsius : undefined;
    case 'dBm': {
      if (unit === 'dbw') return (value) => value + 30;
      const exponent = exponentOf(unit, 'W');
      return exponent === undefined ? undefined : (value) => decibels(value) + 10 * exponent + 30;
    }
    case 'dB':
      return /^(lin|linear|ratio)$/.test(unit) ? decibels : undefined;
    case '':
      if (/^(%|pct|percent)$/.test(unit)) return (value) => shift(value, -2);
      return /^(1|-|ratio)$/.test(unit) ? same : undefined;
    case 'A^2/Hz':
      return noiseConversion(unit);
    default: {
      const exponent = exponentOf(unit, to);
      return exponent === undefined ? undefined : (value) => shift(value, exponent);
    }
  }
}

/** For a quantity of unknown kind, where only letter case tells milli from mega. */
export function withoutPrefix({ value, unit }: Amount): number | undefined {
  const match = /^(meg|[fpnuµμmkKMGT]|)(?:V|A|F|H|Hz|s|S|W|m|[oO]hms?|Ω)?$/.exec(unit);
  if (!match) return undefined;
  const prefix = match[1] === 'M' ? 'meg' : match[1].toLowerCase().replace(/[µμ]/, 'u');
  return shift(value, PREFIXES.get(prefix) ?? 0);
}

/** No probe station is at 250 degrees Celsius as often as at 250 kelvin. */
export function guessKelvin(value: number): number {
  return value > 200 ? value : fromCelsius(value);
}

/** Whether a temperature without a unit is as likely cryogenic as warm. */
export function isAmbiguousTemperature(value: number): boolean {
  return value > 0 && value <= 200 && !(value >= 18 && value <= 30);
}

function fromCelsius(value: number): number {
  return Number((value + ZERO_CELSIUS).toPrecision(14));
}

function exponentOf(unit: string, base: string): number | undefined {
  const prefix = SPELLINGS[base]?.exec(unit)?.[1];
  if (prefix === 'm' && (base === 'Hz' || base === 'ohm')) return 6;
  return prefix === undefined ? undefined : PREFIXES.get(prefix);
}

function noiseConversion(unit: string): Conversion | undefined {
  if (/^a(\^?2|²)\/hz$/.test(unit)) return same;
  const amplitude = /^(.?a)\/(?:sqrt|rt|√)\(?hz\)?$/.exec(unit);
  const exponent = amplitude ? exponentOf(amplitude[1], 'A') : undefined;
  return exponent === undefined ? undefined : (value) => shift(value, exponent) ** 2;
}
