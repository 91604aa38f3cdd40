import { InputError, LimitError, type Warning } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { largeSignal } from '../large-signal/method.js';
import { noise } from '../noise/method.js';
import { smallSignal } from '../small-signal/method.js';
import type { Method, MethodContext, MethodOutput } from '../method.js';
import { parseOptions } from '../options.js';
import { EXTRACTIONS, type SimulateOptions } from './options.js';

type Extraction = (typeof EXTRACTIONS)[number];

/** The methods that can make a model to simulate. */
export const EXTRACTORS: readonly Method[] = [largeSignal, noise, smallSignal];

/** S-parameters alone make a large-signal model only if they span both voltages. */
const LEAST_VOLTAGES = 4;

/** Runs the method that the options name; or else the first that the data allow. */
export async function extractModels(
  measurements: readonly Measurement[],
  { extract, model, device }: SimulateOptions,
  context: MethodContext,
): Promise<MethodOutput> {
  const chosen = extract === 'auto' && model !== undefined ? 'large-signal' : extract;
  const names = chosen === 'auto' ? allowedBy(measurements) : [chosen];
  const methods = EXTRACTORS.filter(({ name }) => names.some((allowed) => allowed === name));
  const refusals: Warning[] = [];
  for (const method of methods) {
    const given = method.name === 'large-signal' && model !== undefined ? { model } : {};
    try {
      const output = await method.run(
        { measurements, models: [] },
        parseOptions(method, given),
        context,
      );
      const note = `No model was given${device ? ` for ${device}` : ''}, so ${method.name} made one first.`;
      return {
        ...output,
        notes: [note, ...(output.notes ?? [])],
        warnings: [...refusals, ...(output.warnings ?? [])],
      };
    } catch (error) {
      const mayFallBack = error instanceof InputError && !(error instanceof LimitError);
      if (!mayFallBack || method === methods.at(-1)) throw error;
      refusals.push({ message: `${method.name} made no model: ${error.message}` });
    }
  }
  throw new InputError(
    "simulate needs a model, or a transistor's I-V curves or S-parameters to make one from",
  );
}

function allowedBy(measurements: readonly Measurement[]): Extraction[] {
  const hot = measurements.flatMap(({ sweeps }) => sweeps).filter(({ role }) => role === 'hot');
  const roles = new Set(measurements.flatMap(({ tables }) => tables.map(({ role }) => role)));
  const spanning = (['vgs', 'vds'] as const).every(
    (name) => new Set(hot.map(({ bias }) => bias[name])).size >= LEAST_VOLTAGES,
  );
  const allowed: Record<Extraction, boolean> = {
    'large-signal': roles.has('iv') || spanning,
    noise: hot.some(({ noise }) => noise) || roles.has('tuner') || roles.has('f50'),
    'small-signal': hot.length > 0,
  };
  return EXTRACTIONS.filter((name) => allowed[name]);
}
