import { extent, linspace, maxBy, mean, median } from 'pinchoff/numerics';
import { type Blueprint, blueprintOf, scalingOf } from './network/network.js';
import type { Observations } from './training/observations.js';

/** A junction's current is judged in decades, down to the noise, and at most this many. */
const MOST_DECADES = 10;
const GUARDED_VOLTAGES = 60;
/** Of the chord conductance: a margin, so that the slope is positive between the guarded voltages too. */
const LEAST_SLOPE = 0.02;

/** Below this, a junction's measured currents are noise. Those that flow against the voltage show it. */
export function noiseFloorOf(voltages: readonly number[], currents: readonly number[]): number {
  const sizes = currents.map(Math.abs);
  const contrary = sizes.filter((_, k) => currents[k] * voltages[k] < 0);
  const least = extent(sizes.filter((size) => size > 0))[0];
  const seen = contrary.length > 0 ? 10 * Math.sqrt(mean(contrary.map((i) => i * i))) : least;
  return Math.max(seen, extent(sizes)[1] * 10 ** -MOST_DECADES);
}

/** The network gives the logarithm of the chord conductance, I / V. */
export function junctionBlueprint(
  name: string,
  inputs: Readonly<Record<string, readonly number[]>>,
  voltages: readonly number[],
  currents: readonly number[],
  floor: number,
): Blueprint {
  const logs = currents.flatMap((amperes, k) =>
    voltages[k] === 0 ? [] : [Math.log(Math.hypot(amperes, floor) / Math.abs(voltages[k]))],
  );
  const scaling = { centre: median(logs), spread: Math.max(1, scalingOf(logs).spread) };
  const blueprint = blueprintOf(name, { kind: 'junction' }, inputs, scaling);
  // Zero is in range, so that the tangents beyond it never drive a current against the voltage.
  return { ...blueprint, ranges: [extent([0, ...blueprint.ranges[0]])] };
}

/** The current never falls as the voltage rises, or a simulator could find several solutions. */
export function rising(
  { name, ranges: [[low, high]] }: Blueprint,
  voltages: readonly number[],
  currents: readonly number[],
  floor: number,
): Observations {
  const at = Array.from(linspace(low, high, GUARDED_VOLTAGES));
  const rows = [...voltages.keys()].filter((k) => voltages[k] !== 0);
  // A slope counts against the chord conductance that was measured nearest to it.
  const weight = at.map((volts) => {
    const nearest = maxBy(rows, (k) => -Math.abs(voltages[k] - volts));
    return Math.abs(voltages[nearest]) / Math.hypot(currents[nearest], floor);
  });
  const terms = [{ network: name, at: [at], by: 0 }];
  return {
    terms,
    target: weight.map((each) => LEAST_SLOPE / each),
    weight,
    atLeast: true,
    floor: 0.1,
  };
}
