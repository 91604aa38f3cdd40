import { scaleLinear, scaleLog } from 'd3-scale';
import type { Axis, Plot } from 'pinchoff/methods';
import { extent } from 'pinchoff/numerics';
import { quantity } from '../ui/words.js';

export type Point = [x: number, y: number];

export interface Scale {
  (value: number): number;
  invert(pixel: number): number;
  domain(): number[];
  ticks(count: number): number[];
}

/** The part of the plane that is shown. */
export interface View {
  x: number[];
  y: number[];
}

export interface Frame {
  width: number;
  height: number;
  box: { left: number; right: number; top: number; bottom: number };
  x: Scale;
  y: Scale;
  /** The radius of a round chart's rim. */
  rim?: number;
}

/** Circles that reach further than this from the centre of a Smith chart are cut off. */
const WIDEST_SMITH = 1.25;
/** A model's current may be zero but for rounding, which would flatten all the rest. */
const MOST_DECADES = 14;

export function frameOf(plot: Plot, width: number, height: number, view?: View): Frame {
  if (plot.kind === 'xy' || plot.kind === 'map') {
    const box = { left: 58, right: width - 16, top: 10, bottom: height - 38 };
    const margin = plot.kind === 'map' ? 0.05 : 0;
    const whole = (axis: 'x' | 'y'): number[] =>
      domainOf(
        plot.series.flatMap((one) => one[axis]),
        plot[axis],
        margin,
      );
    const x = scaleOf(plot.x, view?.x ?? whole('x'), [box.left, box.right]);
    const y = scaleOf(plot.y, view?.y ?? whole('y'), [box.bottom, box.top]);
    return { width, height, box, x, y };
  }
  const box = { left: 0, right: width, top: 0, bottom: height };
  const radii = plot.series.flatMap(({ x, y }) => x.map((re, k) => Math.hypot(re, y[k])));
  const largest = Math.max(extent(radii)[1], 0) || 1;
  const rim = plot.kind === 'smith' ? 1 : scaleLinear([0, largest], [0, 1]).nice(4).domain()[1];
  const reach = 1.07 * Math.max(rim, Math.min(largest, WIDEST_SMITH * rim));
  const { x: across, y: up } = view ?? { x: [-reach, reach], y: [-reach, reach] };
  // One scale for both axes keeps circles round.
  const perPixel = Math.max((across[1] - across[0]) / width, (up[1] - up[0]) / height);
  const around = ([low, high]: number[], pixels: number): number[] =>
    [-1, 1].map((side) => (low + high + side * pixels * perPixel) / 2);
  const x = scaleLinear(around(across, width), [0, width]);
  const y = scaleLinear(around(up, height), [height, 0]);
  return { width, height, box, x, y, rim };
}

function scaleOf({ log }: Axis, domain: number[], range: number[]): Scale {
  return log ? scaleLog(domain, range) : scaleLinear(domain, range);
}

function domainOf(values: number[], { log }: Axis, margin: number): number[] {
  const shown = values.filter((value) => Number.isFinite(value) && (!log || value > 0));
  const [low, high] = shown.length > 0 ? extent(shown) : [1, 10];
  if (high - low <= 1e-9 * Math.abs(high)) {
    const half = Math.abs(high) / 10 || 1;
    return [low - half, high + half];
  }
  if (log) return [Math.max(low, high / 10 ** MOST_DECADES) / 1.1, high * 1.1];
  const spare = margin * (high - low);
  return margin > 0
    ? [low - spare, high + spare]
    : scaleLinear([low, high], [0, 1]).nice(8).domain();
}

/** The view between two corners, in pixels. */
export function viewBetween({ x, y }: Frame, [x1, y1]: Point, [x2, y2]: Point): View {
  return {
    x: [x.invert(Math.min(x1, x2)), x.invert(Math.max(x1, x2))],
    y: [y.invert(Math.max(y1, y2)), y.invert(Math.min(y1, y2))],
  };
}

/** The view that is `factor` times as wide, about a point that stays where it is. */
export function zoomed(frame: Frame, [x, y]: Point, factor: number): View {
  const { left, right, top, bottom } = frame.box;
  const moved = (across: number, up: number): Point => [
    x + factor * (across - x),
    y + factor * (up - y),
  ];
  return viewBetween(frame, moved(left, top), moved(right, bottom));
}

/** Labels that share one prefix, and the unit that they are then in. */
export function rulerOf(
  scale: Scale,
  axis: Axis,
  most: number,
): { ticks: [number, string][]; caption: string } {
  const { label, unit, log } = axis;
  const captioned = (text: string): string => (text ? `${label} (${text})` : label);
  if (log) {
    const symbol = quantity(1, unit).slice(1).trim();
    const ticks = logTicks(scale, most).map((tick): [number, string] => [
      tick,
      quantity(tick, unit, 3).replace(' ', '').replace(symbol, ''),
    ]);
    return { ticks, caption: captioned(symbol) };
  }
  const values = scale.ticks(most);
  const largest = Math.max(...values.map(Math.abs));
  const [, number = '1', prefixed = ''] =
    /^([\d.e+-]+) ?(.*)$/.exec(quantity(largest, unit, 12)) ?? [];
  const size = largest / Number(number) || 1;
  return {
    ticks: values.map((tick) => [tick, quantity(tick / size, '', 8)]),
    caption: captioned(prefixed),
  };
}

function logTicks(scale: Scale, most: number): number[] {
  const all = scale.ticks(40);
  const leading = (digits: RegExp): number[] =>
    all.filter((tick) => digits.test(tick.toExponential(1)));
  const ticks = [leading(/^1\.0/), leading(/^[125]\.0/)].find(({ length }) => length >= 3) ?? all;
  const every = Math.ceil(ticks.length / (most + 2));
  return ticks.filter((_, index) => index % every === 0);
}
