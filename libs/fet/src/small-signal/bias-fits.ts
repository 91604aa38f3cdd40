import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import type { Estimate } from 'pinchoff/core';
import { sError } from 'pinchoff/rf';
import {
  allElements,
  BASIC_INTRINSIC_NAMES,
  elementUnit,
  INTRINSIC_NAMES,
  type IntrinsicName,
  type IntrinsicValues,
} from './elements.js';
import type { BiasFit } from './extraction.js';
import type { DeviceFit } from './fit/fit-device.js';
import { scattering } from './response/response.js';
import { isDummy, type Sample } from './samples.js';
import type { ElementEstimates } from './trust/estimates.js';

export const NOT_FITTED = 'not fitted: this sweep has no need of it';

/** A row for each sweep of the device, in the order of `inBand`, all with the same elements. */
export function biasFitsOf(
  { joint, leftOut }: DeviceFit,
  estimates: readonly ElementEstimates[],
  inBand: readonly Sample[],
): BiasFit[] {
  const members = [...joint.members, ...leftOut.members];
  const indices = new Map(members.map(({ sample }, index) => [sample.sweep, index]));
  const own = members.filter(({ sample }) => !isDummy(sample));
  const names = INTRINSIC_NAMES.filter(
    (name, index) =>
      index < BASIC_INTRINSIC_NAMES.length || own.some(({ values }) => name in values),
  );
  return inBand.flatMap((given) => {
    const index = indices.get(given.sweep);
    if (index === undefined || isDummy(given)) return [];
    const { sample } = members[index];
    const { frequency, z0, s, file, sweep } = sample;
    const [row, intrinsic] = [{} as Record<string, Estimate>, {} as IntrinsicValues];
    for (const name of names) {
      row[name] = estimates[index][name] ?? absent(name);
      intrinsic[name] = row[name].value;
    }
    const measured = { frequency, z0, s };
    const elements = allElements(joint.shell.values, intrinsic);
    const errorOver = (points: Sample): number =>
      sError({ ...measured, s: scattering(elements, points.omega) }, points);
    const error = errorOver(given);
    const screenedError = sample === given ? error : errorOver(sample);
    const leftOut = index >= joint.members.length;
    return [{ file, sweep, intrinsic, estimates: row, error, screenedError, measured, leftOut }];
  });
}

function absent(name: IntrinsicName): Estimate {
  const unit = elementUnit(name);
  const value = unit === 'ohm' ? LEAST_RESISTANCE : 0;
  return {
    value,
    stdError: 0,
    unit,
    determined: false,
    note: NOT_FITTED,
  };
}
