import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import type { Estimate } from 'pinchoff/core';
import {
  choleskyFactor,
  Complex,
  extent,
  fitResiduals,
  maxBy,
  median,
  solveLower,
  spread,
  sum,
} from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { DiodeData, DiodeSweep } from './data.js';
import { DIODE_SHELL_UNITS, type DiodeShell } from './model.js';
import { mostResistance } from './resistance.js';

/** The junction at one bias, and how much the sweep's error grows with an error in each. */
export interface Junction {
  siemens: number;
  farads: number;
  perSiemens: number;
  perFarad: number;
  /** What is left: the miss in reflection at each frequency. */
  misses: Complex[];
}

const MOST_BIASES = 24;
const MOST_FREQUENCIES = 24;
const NAMES = ['Rs', 'Ls', 'Cp'] as const;

/** A linear fit of G + j w C to what is inside a shell, each frequency by its effect on S. */
export function junctionOf(
  { frequency, admittance }: DiodeSweep,
  { Rs, Ls, Cp }: DiodeShell,
): Junction {
  const points = frequency.map((hertz, k) => {
    const omega = 2 * Math.PI * hertz;
    const outer = admittance[k].sub(new Complex(0, omega * Cp));
    const rest = Complex.ONE.sub(outer.mul(new Complex(Rs, omega * Ls)));
    const damped = rest.div(admittance[k].mul(STANDARD_IMPEDANCE).add(1));
    const effect = damped.mul(damped).mul(2 * STANDARD_IMPEDANCE);
    return { omega, inner: outer.div(rest), effect, weight: effect.abs2() / frequency.length };
  });
  const total = (term: (point: (typeof points)[number]) => number): number =>
    sum(points.map((point) => point.weight * term(point)));
  const [ofG, ofC] = [total(() => 1), total(({ omega }) => omega ** 2)];
  const siemens = total(({ inner }) => inner.re) / ofG;
  const farads = total(({ omega, inner }) => omega * inner.im) / ofC;
  const misses = points.map(({ omega, inner, effect }) =>
    inner.sub(new Complex(siemens, omega * farads)).mul(effect),
  );
  return { siemens, farads, perSiemens: Math.sqrt(ofG), perFarad: Math.sqrt(ofC), misses };
}

/** The shell inside which every bias looks most like a conductance beside a capacitance. */
export function fitDiodeShell({ sweeps, currents }: DiodeData): {
  shell: DiodeShell;
  estimates: Record<string, Estimate>;
} {
  const few = spread(
    sweeps.toSorted((a, b) => a.volts - b.volts),
    MOST_BIASES,
  ).map((sweep) => ({
    ...sweep,
    frequency: spread(sweep.frequency, MOST_FREQUENCIES),
    admittance: spread(sweep.admittance, MOST_FREQUENCIES),
  }));
  const [{ frequency, admittance }] = few;
  const reversed = Math.abs(
    median(admittance.map(({ im }, k) => im / (2 * Math.PI * frequency[k]))),
  );
  const ohms = mostResistance(currents);
  const henries = STANDARD_IMPEDANCE / (2 * Math.PI * extent(frequency)[1]);
  const shellOf = ([Rs, Ls, Cp]: Float64Array): DiodeShell => ({ Rs, Ls, Cp });
  const residualsAt = (values: Float64Array): Float64Array =>
    Float64Array.from(
      few.flatMap((sweep) =>
        junctionOf(sweep, shellOf(values)).misses.flatMap(({ re, im }) => [re, im]),
      ),
    );
  const scales = [Math.min(ohms, STANDARD_IMPEDANCE), henries, reversed];
  const fits = [0.05, 0.5].flatMap((inductive) =>
    [0.1, 0.5].map((padded) => {
      const unknowns = [0.5, inductive, padded].map((share, k) => ({
        ...{ start: share * scales[k], scale: scales[k] },
        ...{ lower: k ? 0 : LEAST_RESISTANCE, upper: [ohms, Infinity, reversed][k] },
      }));
      return fitResiduals(unknowns, residualsAt);
    }),
  );
  const { values } = maxBy(fits, ({ cost }) => -cost);
  const errors = standardErrors(values, scales, residualsAt);
  const estimates = NAMES.map((name, k) => {
    const determined = errors[k] < 0.3 * Math.max(values[k], 0.01 * scales[k]);
    const note = 'sweeps in both forward and reverse bias, to higher frequencies, would settle it';
    return [
      name,
      {
        value: values[k],
        stdError: errors[k],
        unit: DIODE_SHELL_UNITS[name],
        determined,
        ...(!determined && { note }),
      },
    ];
  });
  return {
    shell: shellOf(values),
    estimates: Object.fromEntries(estimates) as Record<string, Estimate>,
  };
}

/** No error is given as more than its unknown's scale. */
function standardErrors(
  values: Float64Array,
  scales: readonly number[],
  residualsAt: (values: Float64Array) => Float64Array,
): number[] {
  const here = residualsAt(values);
  const variance = sum(here.map((r) => r * r)) / here.length + Number.EPSILON ** 2;
  const columns = scales.map((scale, k) =>
    residualsAt(values.with(k, values[k] + 1e-6 * scale)).map((r, at) => (r - here[at]) / 1e-6),
  );
  const information = Float64Array.from(
    columns.flatMap((a, i) =>
      columns.map((b, j) => sum(a.map((x, at) => x * b[at])) / variance + Number(i === j)),
    ),
  );
  if (!choleskyFactor(information, scales.length)) return [...scales];
  return scales.map((scale, k) => {
    const unit = new Float64Array(scales.length).with(k, 1);
    solveLower(information, scales.length, unit);
    return scale * Math.hypot(...unit);
  });
}
