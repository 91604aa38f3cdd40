import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import type { Estimate } from 'pinchoff/core';
import { dot, maxBy } from 'pinchoff/numerics';
import type { DiodeData } from './data.js';

/** Of the least slope of the I-V curve: the junction must be left some of it. */
const MOST_OF_THE_SLOPE = 0.98;
/** The law is fitted down to this share of the largest current, and on at least so many points. */
const LOWEST_SHARE = 0.01;
const FEWEST_POINTS = 5;
/** As a standard error, over the value. */
const DETERMINED = 0.1;

/** From dV / dI between the largest current and a little over half of it. */
export function mostResistance(currents: DiodeData['currents']): number {
  const top = maxBy(currents, ({ amperes }) => amperes);
  const lower = currents.filter(({ amperes }) => amperes < 0.7 * top.amperes);
  const next = maxBy(lower, ({ amperes }) => amperes);
  const slope = (top.volts - next.volts) / (top.amperes - next.amperes);
  return Math.max(MOST_OF_THE_SLOPE * slope, LEAST_RESISTANCE);
}

/** The forward currents in which a series resistance would show, from the largest down. */
export function largestCurrents(
  currents: DiodeData['currents'],
  floor: number,
): DiodeData['currents'] {
  return currents
    .filter(({ volts, amperes }) => volts > 0 && amperes > floor)
    .sort((a, b) => b.amperes - a.amperes)
    .filter(({ amperes }, k, [top]) => k < FEWEST_POINTS || amperes > LOWEST_SHARE * top.amperes);
}

/** V = V0 + slope ln I + ohms I, where the slope is n Vt. */
export interface ForwardLaw {
  slope: number;
  ohms: number;
  /** Of the ohms. */
  stdError: number;
}

/** By least squares at the largest currents. There is none if they are too few, or no junction's. */
export function forwardLaw(currents: DiodeData['currents'], floor: number): ForwardLaw | undefined {
  const points = largestCurrents(currents, floor);
  if (points.length < FEWEST_POINTS) return undefined;
  const ones = new Float64Array(points.length).fill(1);
  const [logs, amperes, volts] = [
    Float64Array.from(points, (point) => Math.log(point.amperes)),
    Float64Array.from(points, (point) => point.amperes),
    Float64Array.from(points, (point) => point.volts),
  ].map((column) => without(column, ones));
  const [cause, effect] = [without(amperes, logs), without(volts, logs)];
  const ohms = dot(effect, cause) / dot(cause, cause);
  const misses = without(effect, cause);
  const stdError = Math.sqrt(dot(misses, misses) / (points.length - 3) / dot(cause, cause));
  const slope = (dot(volts, logs) - ohms * dot(amperes, logs)) / dot(logs, logs);
  return slope > 0 ? { slope, ohms, stdError } : undefined;
}

/** Rs, if the I-V shows it. Left in the network, it is a sharp bend in ln I that few points mark. */
export function resistanceFromCurrents(
  currents: DiodeData['currents'],
  floor: number,
): Estimate | undefined {
  const { ohms = 0, stdError = 0 } = forwardLaw(currents, floor) ?? {};
  if (!(ohms > LEAST_RESISTANCE && stdError < DETERMINED * ohms)) return undefined;
  const value = Math.min(ohms, mostResistance(currents));
  return { value, stdError: Math.hypot(stdError, ohms - value), unit: 'ohm', determined: true };
}

/** What is left of a column once its projection on another is taken away. */
function without(column: Float64Array, other: Float64Array): Float64Array {
  const share = dot(column, other) / dot(other, other);
  return column.map((value, k) => value - share * other[k]);
}
