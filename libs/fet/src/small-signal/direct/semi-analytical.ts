import { extent, fitResiduals, sum } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE, traceEnergies } from 'pinchoff/rf';
import {
  BASIC_INTRINSIC_NAMES,
  byName,
  type ElementValues,
  type IntrinsicValues,
  PARASITIC_NAMES,
} from '../elements.js';
import { type FitContext, unknownFor } from '../fit/joint.js';
import { smallSignalNetwork } from '../networks.js';
import { type Sample, thinned } from '../samples.js';
import type { DirectValues } from './direct-values.js';
import { closedFormIntrinsic } from './intrinsic.js';
import { gainOf } from './survey.js';

type BasicName = (typeof BASIC_INTRINSIC_NAMES)[number];

const MOST_BIASES = 2;
const MOST_POINTS = 16;
const BAND_SHARES = [0.3, 1];

/**
 * Searches the parasitics that are not known, with the intrinsic elements in closed form, for the
 * least sum of their variance over frequency and the S error.
 */
export function semiAnalytical(
  samples: readonly Sample[],
  known: ElementValues,
  start: ElementValues,
  context: FitContext,
): DirectValues | undefined {
  const names = PARASITIC_NAMES.filter((name) => known[name] === undefined);
  const biased = samples
    .filter(({ role }) => role === 'hot')
    .map((sample) => ({ sample, gain: gainOf(sample) }))
    .sort((first, second) => second.gain - first.gain)
    .slice(0, MOST_BIASES);
  if (biased.length === 0 || names.length === 0) return undefined;
  const shellOf = (values: Float64Array): ElementValues =>
    byName(names, (_, index) => values[index]);
  let found = start;
  // Near its resonances a wrong shell gives wild traces, so the lower band is searched first.
  for (const share of BAND_SHARES) {
    const sweeps = biased.map(({ sample }) =>
      thinned(sample, MOST_POINTS, share * extent(sample.omega)[1]),
    );
    const { values, status } = fitResiduals(
      names.map((name) => unknownFor(name, found[name] ?? 0, context)),
      (trial) =>
        new Float64Array(sweeps.flatMap((sweep) => misses(sweep, { ...known, ...shellOf(trial) }))),
      { maxIterations: share < 1 ? 8 : 30, tolerance: 1e-3, onIteration: context.tick },
    );
    if (status === 'failed') return undefined;
    found = shellOf(values);
  }
  const caveat = 'biased sweeps alone hardly determine the resistances';
  return { method: 'semi-analytical', values: found, caveat };
}

function misses(sample: Sample, shell: ElementValues): number[] {
  const { omega, s, frequency } = sample;
  const { traces, values } = closedFormIntrinsic(sample, shell, false);
  const deviations: number[] = [];
  const means = byName(BASIC_INTRINSIC_NAMES, (name) => {
    const weights = omega.map((w) => influence(name, values, w, omega[omega.length - 1]));
    const squares = weights.map((weight) => weight ** 2);
    const mean = sum(squares.map((square, point) => square * traces[name][point])) / sum(squares);
    deviations.push(...weights.map((weight, point) => weight * (traces[name][point] - mean)));
    return mean;
  });
  const sizes = traceEnergies(sample).map((energy) => Math.sqrt(energy / omega.length) + 0.01);
  const modelled = smallSignalNetwork({ ...shell, ...means }, frequency).s;
  return [...deviations, ...modelled.map((part, at) => (part - s[at]) / sizes[(at >> 1) & 3])];
}

/** Roughly the relative change in S for a unit change in an element, so that variances compare. */
function influence(
  name: BasicName,
  { Cgs, Cgd, gm }: IntrinsicValues,
  w: number,
  top: number,
): number {
  switch (name) {
    case 'Cgs':
      return w / (top * Cgs);
    case 'Cgd':
      return w / (top * Cgd);
    case 'Ri':
      return (w * w * Cgs) / top;
    case 'gm':
      return 1 / gm;
    case 'tau':
      return w;
    case 'gds':
      return STANDARD_IMPEDANCE / (1 + STANDARD_IMPEDANCE * Math.abs(gm));
    case 'Cds':
      return (w * STANDARD_IMPEDANCE) / (1 + STANDARD_IMPEDANCE * Math.abs(gm));
  }
}
