import { fitLine, type Line, linspace, maxBy, mean, sum } from 'pinchoff/numerics';
import { type Network, thermalVoltage } from 'pinchoff/rf';
import { byName, type ElementValues, INDUCTANCE_NAMES, RESISTANCE_NAMES } from '../elements.js';
import { angular, deembedShell, impedanceInside } from '../networks.js';
import { MATRIX_LENGTH } from '../response/matrices.js';
import type { DirectValues } from './direct-values.js';

/** The gate, drain or source arm of a tee, against frequency. */
interface Arm {
  omega: Float64Array;
  re: Float64Array;
  im: Float64Array;
}

/** What forward cold sweeps fix: Ra = Rg + Rs + Rch/3, Rb = Rs + Rch/2 and Rc = Rd + Rs + Rch. */
export interface ResistanceSums {
  Ra: number;
  Rb: number;
  Rc: number;
}

export interface ForwardCold extends ResistanceSums {
  inductances: ElementValues;
  /** Where the regression on the gate current was used. */
  ideality?: number;
  /** Whether Ra rests on a usual ideality. */
  guessed?: boolean;
}

const USUAL_IDEALITY = 1.3;

function armsOf(network: Network, pads: ElementValues): Arm[] {
  const omega = angular(network.frequency);
  const z = impedanceInside(network, pads);
  const trace = (part: (at: number) => number, offset: number): Float64Array =>
    omega.map((_, point) => part(MATRIX_LENGTH * point + offset));
  return [
    (at: number): number => z[at] - z[at + 2],
    (at: number): number => z[at + 6] - z[at + 2],
    (at: number): number => z[at + 2],
  ].map((part) => ({ omega, re: trace(part, 0), im: trace(part, 1) }));
}

function inductanceOf({ omega, im }: Arm): number {
  return sum(omega.map((w, point) => w * im[point])) / sum(omega.map((w) => w * w));
}

function fromArms(
  arms: readonly Arm[],
  resistance: (arm: Arm) => number,
  inductance: (arm: Arm) => number,
): ElementValues {
  return {
    ...byName(INDUCTANCE_NAMES, (_, arm) => inductance(arms[arm])),
    ...byName(RESISTANCE_NAMES, (_, arm) => resistance(arms[arm])),
  };
}

export function seriesFromShort(short: Network, pads: ElementValues): DirectValues {
  return {
    method: 'short',
    values: fromArms(armsOf(short, pads), ({ re }) => mean(re), inductanceOf),
    caveat: "its resistances are the feeds' alone, without the device's",
  };
}

/** Each arm is R + jwL + 1/(jwC). The capacitor magnifies the noise at low frequency. */
export function seriesFromCutOff(pinchedOff: Network, pads: ElementValues): DirectValues {
  const resistance = ({ re }: Arm): number => mean(re.subarray(re.length >> 1));
  const inductance = ({ omega, im }: Arm): number => {
    const squares = omega.map((w) => w * w);
    const products = omega.map((w, point) => w * im[point]);
    return fitLine(squares, products, squares).slope;
  };
  return { method: 'cut-off', values: fromArms(armsOf(pinchedOff, pads), resistance, inductance) };
}

/** Re Z11 = Ra + n k T / (q Ig): the intercept is Ra, and the slope is in volts. */
export function regressOnGateCurrent(currents: readonly number[], reZ11: readonly number[]): Line {
  return fitLine(
    currents.map((ig) => 1 / ig),
    reZ11,
  );
}

export function forwardCold(
  sweeps: readonly { network: Network; ig?: number }[],
  pads: ElementValues,
  kelvin: number,
): ForwardCold {
  const measured = sweeps.map(({ network, ig = 0 }) => {
    const arms = armsOf(network, pads);
    // Higher up, the gate's capacitance shunts its diode.
    const [gate, drain, source] = arms.map(({ re }) => mean(re.subarray(0, 1 + (re.length >> 2))));
    return { ig, arms, z11: gate + source, z12: source, z22: drain + source };
  });
  const hardest = maxBy(measured, ({ z11 }) => -z11);
  const known = measured.filter(({ ig }) => ig > 0);
  const found = {
    inductances: byName(INDUCTANCE_NAMES, (_, arm) => inductanceOf(hardest.arms[arm])),
    Rb: hardest.z12,
    Rc: hardest.z22,
  };
  const shunted = gateBehindDiode(hardest.arms[0]);
  if (shunted) {
    const inductances = { ...found.inductances, Lg: shunted.inductance };
    return { ...found, inductances, Ra: shunted.resistance + hardest.z12 };
  }
  if (new Set(known.map(({ ig }) => ig)).size < 2) {
    const diode = hardest.ig > 0 ? (USUAL_IDEALITY * thermalVoltage(kelvin)) / hardest.ig : 0;
    return { ...found, Ra: hardest.z11 - diode, guessed: true };
  }
  const { intercept, slope } = regressOnGateCurrent(
    known.map(({ ig }) => ig),
    known.map(({ z11 }) => z11),
  );
  return { ...found, Ra: intercept, ideality: slope / thermalVoltage(kelvin) };
}

/**
 * At a small gate current the arm is R + jwL + Rdiode / (1 + jw t), with its corner in the band.
 * Then that curve gives R and L, and a regression on the current would not.
 */
function gateBehindDiode({
  omega,
  re,
  im,
}: Arm): { resistance: number; inductance: number } | undefined {
  const top = omega[omega.length - 1];
  if (re[0] < 2 * re[re.length - 1]) return undefined;
  const sizes = re.map((part, point) => Math.hypot(part, im[point]));
  const lineAt = (logT: number): { resistance: number; inductance: number; miss: number } => {
    const lags = omega.map((w) => 1 / (1 + (w * Math.exp(logT)) ** 2));
    const { intercept: resistance, slope: diode } = fitLine(
      lags,
      re,
      sizes.map((size) => size ** -2),
    );
    const rest = im.map(
      (part, point) => part + diode * lags[point] * omega[point] * Math.exp(logT),
    );
    const inductance = inductanceOf({ omega, re, im: rest });
    const misses = sizes.map(
      (size, point) =>
        Math.hypot(
          re[point] - resistance - diode * lags[point],
          rest[point] - omega[point] * inductance,
        ) / size,
    );
    return { resistance, inductance, miss: sum(misses) };
  };
  return lineAt(leastOn(Math.log(0.5 / top), Math.log(3 / omega[0]), (logT) => lineAt(logT).miss));
}

function resistancesAt({ Ra, Rb, Rc }: ResistanceSums, Rch: number): ElementValues {
  const Rs = Rb - Rch / 2;
  return { Rg: Ra - Rs - Rch / 3, Rd: Rc - Rs - Rch, Rs };
}

/** The forward sweeps leave the channel's resistance open: it must come from elsewhere. */
export function seriesFromForward(cold: ForwardCold, Rch: number | undefined): DirectValues {
  const caveats = [
    Rch === undefined && "it counts the channel's resistance, which is unknown, as Rs and Rd",
    cold.guessed && 'without two gate currents, Rg is a guess',
  ].filter(Boolean);
  return {
    method: 'forward',
    values: { ...cold.inductances, ...resistancesAt(cold, Rch ?? 0) },
    others: {
      ...(Rch !== undefined && { Rch: { value: Rch, unit: 'ohm' } }),
      ...(cold.ideality !== undefined && { n: { value: cold.ideality, unit: '' } }),
    },
    ...(caveats.length > 0 && { caveat: caveats.join('; ') }),
  };
}

/** Takes the channel resistance for which the biased device has no Re Y12. */
export function seriesFromHot(cold: ForwardCold, hot: Network, pads: ElementValues): DirectValues {
  const feedbackLoss = (Rch: number): number => {
    const y = deembedShell(hot, { ...pads, ...cold.inductances, ...resistancesAt(cold, Rch) });
    return sum(hot.frequency.map((_, point) => y[MATRIX_LENGTH * point + 2] ** 2));
  };
  const Rch = leastOn(0, 2 * Math.max(cold.Rb, 0), feedbackLoss);
  const found = { ...seriesFromForward(cold, Rch), method: 'hot' } as const;
  if (Rch > 0 && Rch < 2 * cold.Rb) return found;
  return { ...found, caveat: 'Re Y12 vanishes for no channel resistance, as when there is an Rgd' };
}

/** Where a function is least, to about 1e-4 of the range, by ever finer scans. */
export function leastOn(low: number, high: number, cost: (x: number) => number): number {
  let [from, to] = [low, high];
  let best = low;
  for (let scan = 0; scan < 5; scan++) {
    const grid = Array.from(linspace(from, to, 11));
    best = maxBy(grid, (x) => -cost(x));
    const step = grid[1] - grid[0];
    [from, to] = [Math.max(low, best - step), Math.min(high, best + step)];
  }
  return best;
}
