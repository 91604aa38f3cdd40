import type { Termination } from 'pinchoff/circuit';
import { Complex } from 'pinchoff/numerics';
import { impedanceToGamma } from 'pinchoff/rf';

export type Impedance = number | string;

const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const POLAR = new RegExp(`^(${NUMBER})@([+-]?${NUMBER})$`);
const REAL = new RegExp(`^${NUMBER}$`);
const RECTANGULAR = new RegExp(`^(?:(${NUMBER})(?=[+-]))?([+-]?)(?:j(${NUMBER})|(${NUMBER})j)$`);

/** Against 50 ohms. Undefined if it is neither a passive impedance nor a passive reflection. */
export function gammaOf(impedance: Impedance): Complex | undefined {
  const text = String(impedance).replace(/\s/g, '').toLowerCase();
  if (text === 'open' || text === 'short') return new Complex(text === 'open' ? 1 : -1, 0);
  const polar = POLAR.exec(text);
  const gamma = polar
    ? Complex.polar(Number(polar[1]), (Number(polar[2]) * Math.PI) / 180)
    : impedanceToGamma(ohmsOf(text));
  return gamma.abs() <= 1 + 1e-12 ? gamma : undefined;
}

function ohmsOf(text: string): Complex {
  if (REAL.test(text)) return new Complex(Number(text), 0);
  const parts = RECTANGULAR.exec(text);
  if (!parts) return new Complex(NaN, NaN);
  return new Complex(Number(parts.at(1) ?? 0), Number(parts[2] + (parts.at(3) ?? parts[4])));
}

/** From the baseband on. Each product sees the impedance of the harmonic that it is nearest to. */
export function terminationOf(zones: readonly Impedance[], fundamental: number): Termination {
  const gammas = zones.map(gammaOf);
  return (hertz) => gammas.at(Math.round(hertz / fundamental)) ?? Complex.ZERO;
}
