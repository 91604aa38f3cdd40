import { type Check, percent } from 'pinchoff/core';
import { linspace } from 'pinchoff/numerics';
import type { Device } from './device.js';

const LARGEST_LEAK = 5e-3;
const STEPS_ON_A_SIDE = 80;

/** Integrates the capacitances round a loop of biases, by the trapezoidal rule. */
export function checkChargeLoop(device: Device): Omit<Check, 'name'> {
  const shares = Array.from(linspace(0, 1, STEPS_ON_A_SIDE + 1)).slice(1);
  const corners = [
    ...shares.map((share) => [share, 0]),
    ...shares.map((share) => [1, share]),
    ...shares.map((share) => [1 - share, 1]),
    ...shares.map((share) => [0, 1 - share]),
  ];
  // The steps are finest near Vds = 0, where capacitances change fastest.
  const points = corners.map(([gate, drain]) =>
    device.at({ vgs: device.gate(0.05 + 0.85 * gate), vds: 0.8 * device.reach * drain ** 3 }),
  );
  const net = points[0].charges().fill(0);
  const moved = net.slice();
  points.forEach((here, k) => {
    const next = points[(k + 1) % points.length];
    const back = next.chargesTowards(here);
    here.chargesTowards(next).forEach((forth, node) => {
      net[node] += (forth - back[node]) / 2;
      moved[node] += Math.abs(forth - back[node]) / 4;
    });
  });
  const value = Math.max(...net.map(Math.abs)) / Math.max(...moved, Number.MIN_VALUE);
  return {
    passed: value <= LARGEST_LEAK,
    detail: `round a loop of biases, the capacitances leave ${percent(value)} of the charge moved`,
    value,
    limit: LARGEST_LEAK,
  };
}
