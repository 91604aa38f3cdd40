import { extent, median, Random } from 'pinchoff/numerics';
import {
  architectureOf,
  type Blueprint,
  type NeuralNetwork,
  valuesOf,
} from '../network/network.js';
import { randomWeights } from '../network/perceptron.js';
import { inputsOf } from './points.js';
import { amplifying, type ExtractedPoint } from './rf-points.js';

/** Beyond these differences between RF and DC, of gm and of gds, a device is dispersive. */
const DISPERSIVE = { gm: 0.02, gds: 0.1 };
const CORRECTION_SIZE = 8;

/** Medians see a real difference between RF and DC, and not the ripple of a rough network. */
export function isDispersive(dc: NeuralNetwork, points: readonly ExtractedPoint[]): boolean {
  const active = amplifying(points);
  return (['gm', 'gds'] as const).some((name, by) => {
    const slopes = valuesOf(dc, inputsOf('Ids', active), [by]);
    const excess = median(active.map(({ elements }, k) => 1 - slopes[k] / elements[name]));
    return Math.abs(excess) > DISPERSIVE[name];
  });
}

/** `gmRf` and `gdsRf`, untrained and near zero. */
export function correctionsFor(
  channel: Blueprint,
  points: readonly ExtractedPoint[],
  seed: number,
): NeuralNetwork[] {
  const active = amplifying(points).map(({ elements }) => elements);
  const sizes = {
    gmRf: 0.2 * extent(active.map(({ gm }) => gm))[1],
    gdsRf: median(active.map(({ gds }) => Math.abs(gds))),
  };
  const knee = channel.form.kind === 'channel' ? channel.form.knee : 1;
  const featureScalings = channel.ranges.map(([low, high]) => ({
    centre: (low + high) / 2,
    spread: (high - low) / Math.sqrt(12),
  }));
  const random = new Random(seed);
  return Object.entries(sizes).map(([name, spread]) => {
    const form = { kind: 'correction', knee: knee / 3 } as const;
    const blueprint = {
      ...channel,
      name,
      form,
      featureScalings,
      outputScaling: { centre: 0, spread },
    };
    const hidden = [CORRECTION_SIZE];
    return {
      ...blueprint,
      hidden,
      weights: randomWeights(architectureOf(blueprint, hidden), random),
    };
  });
}
