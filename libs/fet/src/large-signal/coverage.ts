import { extent } from 'pinchoff/numerics';
import { drainPoints, type FetData } from './data.js';

/** A voltage over which the S-parameters reach much less far than the currents. */
export interface NarrowSpan {
  quantity: 'vgs' | 'vds';
  rf: [number, number];
  whole: [number, number];
}

/** Of the whole span: a gap at either end beyond which a charge model is only guessing. */
export const WIDE_GAP = 0.25;

/** Cold sweeps do not count: they tell little of a channel that carries current. */
export function narrowSpans(data: FetData): NarrowSpan[] {
  const sweeps = data.sweeps.filter(({ vds }) => vds !== 0);
  if (sweeps.length === 0) return [];
  const all = [...drainPoints(data).filter(({ vds }) => vds >= 0), ...sweeps];
  return (['vgs', 'vds'] as const).flatMap((quantity) => {
    const [rf, whole] = [sweeps, all].map((biases) => extent(biases.map((one) => one[quantity])));
    const gap = Math.max(rf[0] - whole[0], whole[1] - rf[1]);
    return gap > WIDE_GAP * (whole[1] - whole[0]) ? [{ quantity, rf, whole }] : [];
  });
}
