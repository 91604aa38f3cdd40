import { type Estimate, percent } from 'pinchoff/core';
import { standardErrors } from 'pinchoff/numerics';
import type { Fet } from './equations.js';
import { dataTerms, type FitRequest, movingParameters } from './fit/fit.js';
import { FreeParameters } from './fit/unknowns.js';
import { type FetParameter, isFitted } from './parameters.js';
import type { PreparedFet } from './prepare.js';

/** A parameter is determined if its standard error is within this share of its size. */
const DETERMINED_WITHIN = 0.25;

/** Values that no measurement here showed, and what would. */
const ASSUMED: Partial<Record<string, string>> = {
  Cth: 'assumed: it takes pulsed I-V, or S-parameters below 5 MHz',
  tauTrap: 'assumed: it takes pulsed I-V, or S-parameters below 5 MHz',
  TcIds: 'assumed: it takes I-V at a second temperature, or a known Rth',
  TcVt: 'assumed: it takes I-V at a second temperature',
  Rg: 'not measured: it takes S-parameters, or a forward gate current',
};

/** Every parameter with its standard error, from the Jacobian of the data's misfit alone. */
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
    if (k >= 0) return [name, fitted(parameter, errors[k] * chain[k], fet)];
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
    uncertain && `uncertain by over ${percent(DETERMINED_WITHIN)}`,
    relative && 'the data show only its product with TcIds',
  ].find((text) => text !== false);
  return { value, stdError, unit, determined: !note, ...(note && { note }) };
}
