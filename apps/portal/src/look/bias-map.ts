import type { Axis } from 'pinchoff/methods';
import type { Bias } from 'pinchoff/rf';
import type { Chart } from '../plots/chart.js';

export interface BiasMap {
  chart: Chart;
  /** For each point of the chart, its place among the biases. */
  places: number[];
}

/** A value over the plane of Vgs, or else Id, and Vds; undefined unless several biases are known. */
export function biasMap(
  title: string,
  z: Axis,
  biases: readonly Bias[],
  valueAt: (place: number) => number | undefined,
): BiasMap | undefined {
  const byVoltage = biases.some(({ vgs }) => vgs !== undefined);
  const points = biases
    .map(({ vgs, vds = NaN, id }, place) => ({
      place,
      x: (byVoltage ? vgs : id) ?? NaN,
      y: vds,
      z: valueAt(place) ?? NaN,
    }))
    .filter((point) => Number.isFinite(point.x + point.y + point.z));
  if (points.length < 2) return undefined;
  const [places, xs, ys, zs] = (['place', 'x', 'y', 'z'] as const).map((key) =>
    points.map((point) => point[key]),
  );
  const x = byVoltage ? { label: 'Vgs', unit: 'V' } : { label: 'Id', unit: 'A' };
  const series = [{ name: 'Bias', style: 'points' as const, x: xs, y: ys, z: zs }];
  return { places, chart: { kind: 'map', title, x, y: { label: 'Vds', unit: 'V' }, z, series } };
}
