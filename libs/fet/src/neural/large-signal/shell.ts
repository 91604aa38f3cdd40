import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import { fitResiduals, median, spread, type Unknown } from 'pinchoff/numerics';
import { INDUCTANCE_NAMES, RESISTANCE_NAMES, type Shell } from '../../small-signal/elements.js';
import type { Adjustable } from './admittance.js';
import type { Lags } from './device.js';
import { linearised } from './points.js';
import { type ExtractedPoint, TARGET_NAMES } from './rf-points.js';
import { SweepMisfit } from './sweep-misfit.js';

const MOST_BIASES = 20;
const LAGS = ['Ri', 'Rgd', 'tau'] as const;
/** Moving an element by its own size costs this share of the S error, so what the data do not see stays put. */
const RESTRAINT = 0.6;

/**
 * The small-signal circuit's channel is not the networks' channel, and its series elements make up
 * for the difference. So they are fitted again, with every conductance and capacitance left free.
 */
export function refitShell(
  points: readonly ExtractedPoint[],
  first: { shell: Shell; lags: Lags },
  held: readonly string[],
  tick: () => void,
): { shell: Shell; lags: Lags } {
  const sound = points.filter(
    ({ heldOut, weight, elements }) =>
      !heldOut && weight === 1 && elements.vgs - elements.vds < 0.3,
  );
  const few = spread(
    sound.toSorted((a, b) => a.elements.gm + a.elements.gds - b.elements.gm - b.elements.gds),
    MOST_BIASES,
  );
  if (few.length < MOST_BIASES / 2) return first;
  const series = [...RESISTANCE_NAMES, ...INDUCTANCE_NAMES].filter((name) => !held.includes(name));
  const ohms = median(RESISTANCE_NAMES.map((name) => first.shell[name]));
  const henries = median(INDUCTANCE_NAMES.map((name) => first.shell[name])) / 4;
  const unknown = (start: number, size: number, lower: number): Unknown => ({
    start,
    lower,
    upper: Infinity,
    scale: start + size,
  });
  const unknowns = [
    ...series.map((name) =>
      name.startsWith('R')
        ? unknown(first.shell[name], ohms, LEAST_RESISTANCE)
        : unknown(first.shell[name], henries + 1e-13, 0),
    ),
    ...LAGS.map((name) =>
      unknown(first.lags[name], name === 'tau' ? first.lags.tauQ : ohms, first.lags[name] / 10),
    ),
  ];
  const named = (values: Float64Array): typeof first => ({
    shell: { ...first.shell, ...Object.fromEntries(series.map((name, k) => [name, values[k]])) },
    lags: {
      ...first.lags,
      ...Object.fromEntries(LAGS.map((name, k) => [name, values[series.length + k]])),
    },
  });
  const free: Adjustable[] = [
    ...TARGET_NAMES,
    ...(few[0].elements.tauLow ? (['gmRf', 'gdsRf'] as const) : []),
  ];

  const missesAt = (trial: Float64Array): number[] => {
    tick();
    const { shell, lags } = named(trial);
    return few.flatMap((point) => {
      const misfit = new SweepMisfit(point.measured, shell, 1 / Math.sqrt(few.length));
      const { Cgs, Cgd, gm, gds } = point.elements;
      const start = { ...linearised(point, lags), cgg: Cgs, cgd: Cgd, gm, gds };
      return Array.from(misfit.residualsAt(misfit.best(start, free, 2)));
    });
  };
  const restraint =
    RESTRAINT * Math.hypot(...missesAt(Float64Array.from(unknowns, ({ start }) => start)));
  const residualsAt = (trial: Float64Array): Float64Array => {
    const moves = unknowns.map(({ start, scale }, k) => (restraint * (trial[k] - start)) / scale);
    return Float64Array.from([...missesAt(trial), ...moves]);
  };
  return named(fitResiduals(unknowns, residualsAt, { maxIterations: 5, tolerance: 1e-2 }).values);
}
