import { linspace, maxBy, spread } from 'pinchoff/numerics';
import { narrowSpans, WIDE_GAP } from '../coverage.js';
import type { Fet } from '../equations.js';
import type { PreparedFet } from '../prepare.js';
import { linearised } from './response.js';
import { type State, stateTerm } from './state-term.js';
import { FreeParameters, type Term } from './unknowns.js';

const MOST_GATES = 7;
const STEPS = 4;
/** tanh(alpha Vds) has all but saturated here. Below it, Cgd rises in every FET. */
const PAST_THE_KNEE = 2;

/**
 * Where I-V data go to drain voltages at which no S-parameters were taken, this holds the gate's
 * capacitances near the nearest measured ones. Unheld, they follow the noise to any value, even a
 * negative one. A miss of 10% costs 1% of the misfit, so whatever the data do show prevails.
 */
export function holdTerms(free: FreeParameters, prepared: PreparedFet, misfit: number): Term[] {
  const states = unmeasuredStates(prepared);
  if (states.length === 0) return [];
  const x = linearised(free.equations);
  const [input, feedback] = [x.cgsByGate.add(x.c11), x.cgsByDrain.add(x.c12).neg()];
  return [stateTerm(free, prepared.nominal, [input, feedback], states, misfit)];
}

/** The RMS share by which a model's capacitances stray from those that they are held near. */
export function strayingOf(fet: Fet, prepared: PreparedFet): number {
  if (unmeasuredStates(prepared).length === 0) return 0;
  return Math.sqrt(holdTerms(new FreeParameters(fet, []), prepared, 1)[0].cost());
}

function unmeasuredStates({ data, intrinsic, features }: PreparedFet): State[] {
  if (!narrowSpans(data).some(({ quantity }) => quantity === 'vds')) return [];
  const { alpha, vdsHigh } = features;
  const driven = intrinsic.filter(
    ({ Cgs, Cgd }, k) => data.sweeps[k].vds > 0 && data.sweeps[k].sound && Cgs > 0 && Cgd > 0,
  );
  if (driven.length === 0) return [];
  const knee = Math.min(PAST_THE_KNEE / alpha, vdsHigh / 2);
  return [knee, vdsHigh].flatMap((end) => {
    const nearest = maxBy(driven, ({ vds }) => -Math.abs(vds - end)).vds;
    const edge = driven.filter(({ vds }) => Math.abs(vds - nearest) < (WIDE_GAP / 2) * vdsHigh);
    if (Math.abs(end - nearest) < (WIDE_GAP / 2) * vdsHigh) return [];
    return spread(edge, MOST_GATES).flatMap(({ vgs, vds: from, Cgs, Cgd }) =>
      Array.from(linspace(from, end, STEPS + 1).subarray(1), (vds) => {
        return { vgs, vds, targets: [Cgs + Cgd, Cgd] };
      }),
    );
  });
}
