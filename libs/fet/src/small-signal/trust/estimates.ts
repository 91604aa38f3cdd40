import { type Estimate, percent } from 'pinchoff/core';
import { mean, standardErrors, type Unknown } from 'pinchoff/numerics';
import { type ElementName, elementUnit, namesIn, RESISTANCE_NAMES } from '../elements.js';
import type { DeviceFit } from '../fit/fit-device.js';
import {
  type ElementSet,
  type FitContext,
  type FittedJoint,
  problemOf,
  valuesOf,
} from '../fit/joint.js';
import { errorFactor } from '../fit/weights.js';
import { isDummy } from '../samples.js';
import { remedyFor, type Situation } from './advice.js';
import { doubtFromDrift } from './drift.js';
import { alongRs, type Doubt, doubtFrom, heedingDummies } from './rivals.js';

export type ElementEstimates = Partial<Record<ElementName, Estimate>>;

export interface DeviceEstimates {
  shell: ElementEstimates;
  /** Of the joint fit's members, and then of those left out. */
  members: ElementEstimates[];
  situation: Situation;
}

/** The standard errors of one set's free elements, and their bounds. */
interface SetErrors {
  set: ElementSet;
  unknowns: readonly Unknown[];
  errors: Float64Array;
}

/** An element is determined if its standard error is within this share of its value. */
const DETERMINED_WITHIN = 0.1;
const UNCERTAIN = `uncertain by over ${percent(DETERMINED_WITHIN)}`;

export function estimatesOf(fit: DeviceFit, context: FitContext): DeviceEstimates {
  const { joint, leftOut, smoothShare, search } = fit;
  const [shellErrors, ...memberErrors] = errorsOf(joint, smoothShare, context);
  const overruled = search.structure.has('dummyOffsets');
  const trusted = joint.members.filter(({ sample }) => !(overruled && isDummy(sample)));
  const roles = new Set(trusted.map(({ sample }) => sample.role));

  const linear = describeSet(shellErrors, () => 0, { roles, undetermined: new Set() });
  const curved =
    RESISTANCE_NAMES.some((name) => linear[name]?.determined === false) &&
    search.joint.members.length >= joint.members.length;
  const byRivals = doubtFrom(search.joint, [
    ...search.rivals,
    ...(curved ? alongRs(search, context) : []),
  ]);
  // Of two answers that are as likely as each other, the deviation is half their difference.
  const byDummies = doubtFrom(joint, heedingDummies(joint, search.structure, context), 2);
  const byDrift = doubtFromDrift(search.joint, context);
  const doubt: Doubt = (name, value) =>
    Math.max(byRivals(name, value), byDummies(name, value), byDrift(name, value));
  const widened = describeSet(shellErrors, doubt, { roles, undetermined: new Set() });
  const undetermined = new Set(namesIn(widened).filter((name) => !widened[name]?.determined));
  const situation = { roles, undetermined };

  const bad = errorsOf(leftOut, 1, context)
    .slice(1)
    .map((errors) => {
      const estimates = describeSet(errors, doubt, situation);
      for (const estimate of Object.values(estimates)) {
        Object.assign(estimate, {
          determined: false,
          note: 'a bad sweep; measure it again',
        });
      }
      return estimates;
    });
  const good = memberErrors.map((errors) => describeSet(errors, doubt, situation));
  return { shell: widened, members: [...good, ...bad], situation };
}

/** From the Jacobian, widened where the residuals are not independent. The shell's come first. */
function errorsOf(joint: FittedJoint, smoothShare: number, context: FitContext): SetErrors[] {
  const { shell, members, cost } = joint;
  if (members.length === 0) return [];
  const problem = problemOf(joint, context);
  const biases = members.filter(({ sample }) => !isDummy(sample));
  const alongTrace = errorFactor(
    smoothShare,
    mean(biases.map(({ sample }) => sample.omega.length)),
  );
  const values = { shared: valuesOf(shell), own: members.map(valuesOf) };
  const { shared, own } = standardErrors(
    problem,
    { cost: cost * alongTrace ** 2, values },
    errorFactor(smoothShare, biases.length),
  );
  return [
    { set: shell, unknowns: problem.shared, errors: shared },
    ...members.map((set, k) => ({ set, unknowns: problem.blocks[k].unknowns, errors: own[k] })),
  ];
}

function describeSet(
  { set: { values, free }, unknowns, errors }: SetErrors,
  doubt: Doubt,
  situation: Situation,
): ElementEstimates {
  const estimates: ElementEstimates = {};
  for (const name of Object.keys(values) as ElementName[]) {
    const [value, unit, index] = [values[name] ?? 0, elementUnit(name), free.indexOf(name)];
    if (index < 0) {
      estimates[name] = { value, stdError: 0, unit, determined: true, note: 'fixed' };
      continue;
    }
    const stdError = Math.max(errors[index], doubt(name, value));
    const onBound = value <= unknowns[index].lower || value >= unknowns[index].upper;
    if (!onBound && stdError < DETERMINED_WITHIN * Math.abs(value)) {
      estimates[name] = { value, stdError, unit, determined: true };
      continue;
    }
    const remedy = remedyFor(name, values, situation);
    const note = remedy
      ? `${onBound ? 'on its bound' : UNCERTAIN}; ${remedy} would settle it`
      : 'there is no gain at this bias';
    estimates[name] = { value, stdError, unit, determined: false, note };
  }
  return estimates;
}
