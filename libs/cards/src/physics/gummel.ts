import type { Check } from 'pinchoff/core';
import { Lu } from 'pinchoff/numerics';
import type { Device } from './device.js';

const HIGHEST_GRADE = 4;
const DEGREE = 7;
const STEP_VOLTS = 1e-3;
/** A derivative counts beside the slope divided by this voltage, once for each further order. */
const KNEE_VOLTS = 0.3;
const LARGEST_MISMATCH = 0.02;

/**
 * Gummel's test: drain and source go to opposite voltages. The grade is the number of the current's
 * derivatives that are the same on both sides of zero. It is reported, and fails no model.
 */
export function gradeSymmetry(device: Device): Omit<Check, 'name'> {
  const grade = Math.min(...[0.6, 0.85].map((share) => gradeAt(device, device.gate(share))));
  const reach = grade === HIGHEST_GRADE ? `at least order ${grade}` : `order ${grade}`;
  return {
    passed: true,
    value: grade,
    detail: `grade ${grade} of ${HIGHEST_GRADE}: through Vds = 0, the current is smooth to ${reach}`,
  };
}

function gradeAt(device: Device, gate: number): number {
  const [left, right] = [-1, 1].map((side) => taylorSeries(device, gate, side * STEP_VOLTS));
  for (let order = 1; order <= HIGHEST_GRADE; order++) {
    const usual = Math.abs(right[1]) / KNEE_VOLTS ** (order - 1);
    const scale = Math.max(Math.abs(left[order]), Math.abs(right[order]), usual);
    if (Math.abs(left[order] - right[order]) > LARGEST_MISMATCH * scale) return order - 1;
  }
  return HIGHEST_GRADE;
}

/** About zero, from a polynomial through points on one side of it. */
function taylorSeries(device: Device, gate: number, step: number): Float64Array {
  const places = Array.from({ length: DEGREE + 1 }, (_, k) => k);
  const currents = places.map((k) => {
    const { d, s } = device.under({ voltages: { g: gate, d: k * step, s: -k * step } }).currents;
    return (d - s) / 2;
  });
  const powers = Lu.of(Float64Array.from(places.flatMap((k) => places.map((n) => k ** n))));
  if (!powers) throw new Error('the points of the symmetry test coincide');
  return powers.solve(currents).map((coefficient, order) => coefficient / step ** order);
}
