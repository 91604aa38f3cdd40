import { type Estimate, percent } from 'pinchoff/core';
import { standardErrors } from 'pinchoff/numerics';
import type { Fet } from './equations.js';
import { dataTerms, type FitRequest, movingParameters } from './fit/fit.js';
import { FreeParameters } from './fit/unknowns.js';
import { type FetParameter, isFitted } from './parameters.js';
import type { PreparedFet } from './prepare.js';

/** A parameter is determined if its standard error is within this share of its size. */
const DETERMINED_WITHIN = 0.25;
const UNCERTAIN = `uncertain by over ${percent(DETERMINED_WITHIN)}`;

/** Values that no measurement here showed, and what would. */
const ASSUMED: Partial<Record<string, string>> = {
  Cth: 'assumed: it takes pulsed I-V, or S-parameters below 5 MHz',
  tauTrap: 'assumed: it takes pulsed I-V, or S-parameters below 5 MHz',
  TcIds: 'assumed: it takes I-V at a second temperature, or a known Rth',
  TcVt: 'assumed: it takes I-V at a second temperature',
  Rg: 'not measured: it takes S-parameters, or a forward gate current',
};

/** Every parameter with its standard error, from the Jacobian of the data's misfit. */
export function estimatesOfFet(
  fet: Fet,
  prepared: PreparedFet,
  problem: Pick<FitRequest, 'data' | 'weights' | 'parts'>,
  given: readonly string[] = [],
): Record<string, Estimate> {
  const free = new FreeParameters(fet, movingParameters(fet, problem.parts));
  const shared = Float64Array.from(free.unknowns, ({ start }) => start);
  const block = free.block(dataTerms(free, prepared, problem));
  const own = new Float64Array(0);
  const fit = { cost: block.cost(shared, own), values: { shared, own: [own] } };
  const errors = standardErrors({ shared: free.unknowns, blocks: [block] }, fit).shared;
  const chain = free.chain();
  const entries = fet.parameters.map((parameter): [string, Estimate] => {
    const { name, value, unit } = parameter;
    const k = free.names.indexOf(name);
    if (k >= 0) {
      const estimate = fitted(parameter, errors[k] * chain[k], fet);
      return [
        name,
        parameter.part === 'resistance' || parameter.part === 'reactance' || name === 'Ri'
          ? asExtracted(name, estimate, prepared)
          : estimate,
      ];
    }
    const assumed = given.includes(name) ? undefined : ASSUMED[name];
    return [name, { value, stdError: 0, unit, determined: !assumed, note: assumed ?? 'fixed' }];
  });
  return Object.fromEntries(entries);
}

function fitted(parameter: FetParameter, stdError: number, { parameters }: Fet): Estimate {
  const { name, value, unit, lower, upper, scale = 0 } = parameter;
  const onBound = [lower, upper].some((bound) => Math.abs(value - bound) <= 1e-9 * Math.abs(bound));
  const uncertain = !(stdError <= DETERMINED_WITHIN * Math.max(Math.abs(value), scale / 5));
  const relative = name === 'Rth' && parameters.some((p) => p.name === 'TcIds' && !isFitted(p));
  const note = [
    onBound && 'on its bound',
    uncertain && UNCERTAIN,
    relative && 'the data show only its product with TcIds',
  ].find((text) => text !== false);
  return { value, stdError, unit, determined: !note, ...(note && { note }) };
}

/**
 * Parasitics and Ri move to hide the faults of a model's form, which no Jacobian shows. So they are
 * no surer than the small-signal extraction found them, nor than how far they have moved from it.
 */
function asExtracted(name: string, estimate: Estimate, { smallSignal }: PreparedFet): Estimate {
  if (!estimate.determined) return estimate;
  const doubted = (note: string): Estimate => ({ ...estimate, determined: false, note });
  if (!smallSignal) return doubted("it depends on the model's form; S-parameters would settle it");
  const { estimates, biases, highestGain } = smallSignal;
  const extracted = { ...biases[highestGain].estimates, ...estimates }[name];
  const moved = Math.abs(estimate.value - extracted.value);
  const stdError = Math.max(estimate.stdError, extracted.stdError, moved);
  if (!extracted.determined) return { ...doubted(extracted.note ?? UNCERTAIN), stdError };
  const close = stdError <= DETERMINED_WITHIN * Math.abs(estimate.value);
  return {
    ...(close ? estimate : doubted('the fit moved it far from its extracted value')),
    stdError,
  };
}
