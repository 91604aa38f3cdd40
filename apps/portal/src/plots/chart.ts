import type { Axis, Plot, Series } from 'pinchoff/methods';
import { Complex } from 'pinchoff/numerics';
import { quantity } from '../ui/words.js';

/** A series that may know what it was swept over, for the read-out of a round chart. */
export interface Curve extends Series {
  frequency?: ArrayLike<number>;
  /** The reference of a reflection, in ohms. */
  z0?: number;
}

/** A method's plot, or one that the portal has made. */
export type Chart = Plot & { series: Curve[] };

export interface Spot {
  curve: Curve;
  index: number;
}

/** The values at one point, a line for each. */
export function readOut(chart: Chart, { curve, index }: Spot): string[] {
  const [x, y] = [curve.x[index], curve.y[index]];
  const along = ({ label, unit }: Axis, value?: number): string =>
    `${label}: ${quantity(value, unit)}`;
  if (chart.kind === 'map')
    return [along(chart.z, curve.z?.[index]), along(chart.x, x), along(chart.y, y)];
  if (chart.kind === 'xy') return [along(chart.x, x), along(chart.y, y)];
  const gamma = new Complex(x, y);
  const lines = [
    `${quantity(gamma.abs(), '')} ∠ ${quantity((180 / Math.PI) * Math.atan2(y, x), 'deg')}`,
  ];
  if (chart.kind === 'smith') {
    const z = gamma
      .add(1)
      .div(Complex.ONE.sub(gamma))
      .mul(curve.z0 ?? 1);
    const value = `${quantity(z.re, '')} ${z.im < 0 ? '−' : '+'} j${quantity(Math.abs(z.im), '')}`;
    lines.push(curve.z0 ? `Z = ${value} Ω` : `Z/Z0 = ${value}`);
  }
  return curve.frequency ? [quantity(curve.frequency[index], 'Hz'), ...lines] : lines;
}

/** One row for each point, in SI units. */
export function rowsOf(chart: Chart): (string | number | undefined)[][] {
  const heading = ({ label, unit }: Axis): string => (unit ? `${label} (${unit})` : label);
  const axes =
    chart.kind === 'xy' || chart.kind === 'map'
      ? [chart.x, chart.y, ...(chart.kind === 'map' ? [chart.z] : [])].map(heading)
      : ['Real', 'Imaginary', 'Frequency (Hz)'];
  const curves: Curve[] = chart.series;
  const rows = curves.flatMap(({ name, style, x, y, z, frequency }) =>
    x.map((across, k) =>
      [name, style, across, y[k], (z ?? frequency)?.[k]].slice(0, 2 + axes.length),
    ),
  );
  return [['Series', 'Style', ...axes], ...rows];
}
