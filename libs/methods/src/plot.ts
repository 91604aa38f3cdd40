export interface Axis {
  label: string;
  /** Values are in this unit, with no prefix. */
  unit: string;
  log?: boolean;
}

export interface Series {
  /** Series of one name share a colour: a measurement and its model, say. */
  name: string;
  /** By custom, points are measured and lines modelled. */
  style: 'line' | 'dashed' | 'points';
  x: number[];
  y: number[];
  /** On a map, the value that colours each point. */
  z?: number[];
}

/** On Smith and polar charts, x and y are real and imaginary parts. */
export type Plot = { title: string; section?: string; series: Series[] } & (
  | { kind: 'smith' | 'polar' }
  | { kind: 'xy'; x: Axis; y: Axis }
  | { kind: 'map'; x: Axis; y: Axis; z: Axis }
);

export const FREQUENCY_AXIS: Axis = { label: 'Frequency', unit: 'Hz' };

/** A series of the points that are finite: a gain in dB, for one, need not exist everywhere. */
export function series(
  name: string,
  style: Series['style'],
  x: ArrayLike<number>,
  y: ArrayLike<number>,
): Series {
  const kept = Array.from(x, (_, i) => i).filter((i) => Number.isFinite(x[i] + y[i]));
  return { name, style, x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
}

export function complexSeries(
  name: string,
  style: Series['style'],
  points: readonly { re: number; im: number }[],
): Series {
  const [re, im] = [points.map((point) => point.re), points.map((point) => point.im)];
  return series(name, style, re, im);
}
