import type { Warning } from 'pinchoff/core';
import { clamp, median } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import { fitNoise } from './fit.js';
import { complainer, type MeasuredBias } from './gather.js';
import { NOISE_MODELS, type NoiseModel } from './models.js';
import { NO_READINGS, type NoiseReadings } from './readings.js';
import { modelledNoise, RESIDUALS_IN_A_ROW, residualsOf } from './residuals.js';
import { freeing, plainRecipe } from './search.js';

const LEAST_POINTS = 6;
const NEIGHBOURS = 4;
/** A point stands apart beyond this many typical steps from its neighbours, and this many tolerances. */
const TYPICAL_STEPS = 10;
const LEAST_STEP = 4;

/**
 * Leaves out points that stand apart from their neighbours in frequency. A rough model takes away
 * the trend first; its misfit is smooth, so it marks nothing. Lane's fit screens tuner data.
 */
export function screened(
  bias: MeasuredBias,
  tick: () => void,
): { bias: MeasuredBias; warnings: Warning[] } {
  const { fet, file, readings } = bias;
  const warnings: Warning[] = [];
  const kept = <Kind extends 'parameters' | 'f50'>(
    kind: Kind,
    model: NoiseModel,
    width: number,
  ): NoiseReadings[Kind][number][] => {
    const items: NoiseReadings[Kind][number][] = readings[kind];
    if (items.length < LEAST_POINTS) return items;
    const alone = { ...bias, readings: { ...NO_READINGS, [kind]: items } };
    const plain = { ...plainRecipe(model, [alone], { held: () => ({}) }), robust: true };
    const { values } = fitNoise(width > 1 ? freeing(plain, 'IgL', 'own') : plain, [alone], tick);
    const apart = standingApart(
      residualsOf(modelledNoise(model, values[0], fet), alone.readings),
      width,
    );
    const complain = complainer(items, (message) =>
      warnings.push({ file, message: `${message} (${describeBias(fet.bias)})` }),
    );
    complain(
      'noise data that stand apart from their neighbours are left out of the fit',
      items.filter((_, point) => apart.has(point)),
    );
    return items.filter((_, point) => !apart.has(point));
  };
  const parameters = kept('parameters', NOISE_MODELS.prc, RESIDUALS_IN_A_ROW);
  const f50 = kept('f50', NOISE_MODELS['one-temperature'], 1);
  return { bias: { ...bias, readings: { ...readings, parameters, f50 } }, warnings };
}

/** How far a point is off the line through its two nearest neighbours: a steep end is not a jump. */
function bendAt(trace: readonly number[], point: number): number {
  const middle = clamp(point, 1, trace.length - 2);
  const bend = Math.abs(trace[middle - 1] - 2 * trace[middle] + trace[middle + 1]);
  return middle === point ? bend / 2 : bend;
}

/** The points at which any of their `width` residuals jumps. */
function standingApart(residuals: Float64Array, width: number): Set<number> {
  const points = Array.from({ length: residuals.length / width }, (_, point) => point);
  const apart = new Set<number>();
  for (let part = 0; part < width; part++) {
    const trace = points.map((point) => residuals[point * width + part]);
    const steps = points.map((point) => {
      const first = Math.max(0, Math.min(point - NEIGHBOURS / 2, points.length - NEIGHBOURS - 1));
      const around = trace.slice(first, first + NEIGHBOURS + 1).toSpliced(point - first, 1);
      return Math.abs(trace[point] - median(around));
    });
    const limit = Math.max(LEAST_STEP, TYPICAL_STEPS * median(steps));
    for (const point of points) {
      if (Math.min(steps[point], bendAt(trace, point)) > limit) apart.add(point);
    }
  }
  return apart;
}
