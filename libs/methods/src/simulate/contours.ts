import { engineering } from 'pinchoff/core';
import { type PullOptimum, type PullPoint, PullSurface } from 'pinchoff/rf';
import { complexSeries, type Plot } from '../plot.js';

const CONTOURS = 4;

/** On a Smith chart: the optimum of some points, and contours at each `step` below it. */
export function contourPlot(
  title: string,
  points: readonly PullPoint[],
  step: number,
  unit: string,
): { plot: Plot; optimum: PullOptimum } {
  const surface = new PullSurface(points);
  const optimum = surface.optimum();
  const contours = Array.from(
    { length: CONTOURS },
    (_, k) => optimum.value - (k + 1) * step,
  ).flatMap((level) =>
    surface.contour(level).map((line) => complexSeries(engineering(level, unit, 3), 'line', line)),
  );
  const best = complexSeries(`Best: ${engineering(optimum.value, unit, 3)}`, 'points', [
    optimum.gamma,
  ]);
  return { plot: { kind: 'smith', title, series: [best, ...contours] }, optimum };
}
