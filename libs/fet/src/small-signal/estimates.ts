import { type Estimate, percent } from 'pinchoff/core';
import { standardErrors, type Unknown } from 'pinchoff/numerics';
import { type ElementName, elementUnit, namesIn } from './elements.js';
import { type ElementSet, type FitContext, type FittedJoint, problemOf } from './fit/joint.js';

export type ElementEstimates = Partial<Record<ElementName, Estimate>>;

/** An element is determined if its standard error is within this share of its value. */
const DETERMINED_WITHIN = 0.1;

export function estimatesOf(
  fit: FittedJoint,
  context: FitContext,
): { shell: ElementEstimates; members: ElementEstimates[] } {
  const problem = problemOf(fit, context);
  const vector = ({ values, free }: ElementSet): Float64Array =>
    Float64Array.from(free, (name) => values[name] ?? 0);
  const values = { shared: vector(fit.shell), own: fit.members.map(vector) };
  const errors = standardErrors(problem, { cost: fit.cost, values });
  return {
    shell: describeSet(fit.shell, problem.shared, errors.shared),
    members: fit.members.map((member, index) =>
      describeSet(member, problem.blocks[index].unknowns, errors.own[index]),
    ),
  };
}

function describeSet(
  { values, free }: ElementSet,
  unknowns: readonly Unknown[],
  errors: Float64Array,
): ElementEstimates {
  const estimates: ElementEstimates = {};
  for (const name of namesIn(values)) {
    const [value, unit, index] = [values[name] ?? 0, elementUnit(name), free.indexOf(name)];
    if (index < 0) {
      estimates[name] = { value, stdError: 0, unit, determined: true, note: 'fixed' };
      continue;
    }
    const stdError = errors[index];
    const onBound = value <= unknowns[index].lower || value >= unknowns[index].upper;
    const determined = !onBound && stdError <= DETERMINED_WITHIN * Math.abs(value);
    const note = onBound ? 'on its bound' : `uncertain by over ${percent(DETERMINED_WITHIN)}`;
    estimates[name] = { value, stdError, unit, determined, ...(!determined && { note }) };
  }
  return estimates;
}
