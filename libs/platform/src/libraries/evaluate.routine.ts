import { readFileSync } from 'node:fs';
import { spanOf, USUAL_BAND } from 'pinchoff/cards';
import { readModel } from 'pinchoff/circuit';
import { InputError } from 'pinchoff/core';
import { type InspectedSweep, inspectSweep, writeTouchstone } from 'pinchoff/formats';
import { evaluateModel, type Figures, figuresOf } from 'pinchoff/methods';
import { linspace } from 'pinchoff/numerics';

export interface EvaluationRequest {
  vgs?: number;
  vds?: number;
  fingers?: number;
  fingerWidth?: number;
  temperature?: number;
  /** By default, the model's band. */
  start?: number;
  stop?: number;
  points: number;
}

export interface Evaluated {
  sweep: InspectedSweep;
  figures: Figures;
  warnings: string[];
  touchstone: string;
}

export function evaluate({
  path,
  origin,
  request,
}: {
  path: string;
  origin: string;
  request: EvaluationRequest;
}): Evaluated {
  const model = readModel(readFileSync(path, 'utf8'));
  const [low, high] = spanOf(model, 'frequency') ?? USUAL_BAND;
  const { vgs, vds, start = low, stop = high, points, ...rest } = request;
  if (points > 1 && stop <= start)
    throw new InputError('the stop frequency must be above the start');
  const frequency = points === 1 ? Float64Array.of(start) : linspace(start, stop, points);
  const { sweep, warnings } = evaluateModel(model, frequency, { bias: { vgs, vds }, ...rest });
  return {
    sweep: inspectSweep({ ...sweep, role: 'hot' }),
    figures: figuresOf(sweep),
    warnings,
    touchstone: writeTouchstone(sweep, [`Simulated from ${origin}`, ...warnings]),
  };
}
