import { scaleLinear, scaleLog } from 'd3-scale';
import { engineering } from 'pinchoff/core';
import { complex, extent, linspace } from 'pinchoff/numerics';
import type { Axis, Series } from '../plot.js';
import { type Markup, markup } from './markup.js';

export const WIDTH = 420;
export const HEIGHT = 300;
const BOX = { left: 64, right: WIDTH - 18, top: 10, bottom: HEIGHT - 40 };
const RADIUS = HEIGHT / 2 - 12;

/** A chart's grid, and where a point falls on it. */
export interface Frame {
  grid: Markup;
  place(x: number, y: number): [number, number];
}

export function pathOf(points: readonly (readonly number[])[]): string {
  return `M${points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join('L')}`;
}

export function cartesianFrame(series: readonly Series[], xAxis: Axis, yAxis: Axis): Frame {
  const [xs, ys] = [series.flatMap(({ x }) => x), series.flatMap(({ y }) => y)];
  const x = ruler(xs, xAxis, [BOX.left, BOX.right]);
  const y = ruler(ys, yAxis, [BOX.bottom, BOX.top]);
  const grid = markup`${x.ticks.map(
    ({ at, label }) => markup`<path class="grid" d="M${at},${BOX.top}V${BOX.bottom}"/>
<text x="${at}" y="${BOX.bottom + 15}" text-anchor="middle">${label}</text>`,
  )}${y.ticks.map(
    ({ at, label }) => markup`<path class="grid" d="M${BOX.left},${at}H${BOX.right}"/>
<text x="${BOX.left - 5}" y="${at + 4}" text-anchor="end">${label}</text>`,
  )}<text x="${(BOX.left + BOX.right) / 2}" y="${HEIGHT - 6}" text-anchor="middle">${caption(xAxis)}</text>
<text transform="translate(12,${(BOX.top + BOX.bottom) / 2})rotate(-90)" text-anchor="middle">${caption(yAxis)}</text>`;
  return { grid, place: (across, up) => [x.scale(across), y.scale(up)] };
}

export function roundFrame(series: readonly Series[], kind: 'smith' | 'polar'): Frame {
  const [, largest] = extent(series.flatMap(({ x, y }) => x.map((re, i) => Math.hypot(re, y[i]))));
  const [, edge] =
    kind === 'smith'
      ? [0, 1]
      : scaleLinear([0, largest > 0 ? largest : 1], [0, 1])
          .nice(4)
          .domain();
  const place = (re: number, im: number): [number, number] => [
    WIDTH / 2 + (RADIUS * re) / edge,
    HEIGHT / 2 - (RADIUS * im) / edge,
  ];
  const curves = (kind === 'smith' ? smithCurves() : polarCurves(edge)).map(
    (curve) => markup`<path class="grid" d="${pathOf(curve.map(([re, im]) => place(re, im)))}"/>`,
  );
  const label = markup`<text x="${WIDTH / 2 + RADIUS + 4}" y="${HEIGHT / 2 + 4}">${edge}</text>`;
  return { grid: markup`${curves}${kind === 'polar' && label}`, place };
}

function caption({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

function ruler(
  values: number[],
  { log, unit }: Axis,
  range: number[],
): { scale: (value: number) => number; ticks: { at: number; label: string }[] } {
  const shown = log ? values.filter((value) => value > 0) : values;
  let [low, high] = shown.length > 0 ? extent(shown) : [1, 10];
  if (high - low <= 1e-9 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const scale = log ? scaleLog([low, high], range).nice() : scaleLinear([low, high], range).nice(5);
  const marks = scale.ticks(5).filter((tick) => !log || /^1e/.test(tick.toExponential(0)));
  const ticks = marks.map((tick) => {
    const text = engineering(tick, unit, 6);
    return {
      at: Math.round(scale(tick)),
      label: text.slice(0, text.length - unit.length).replace(' ', ''),
    };
  });
  return { scale, ticks };
}

function circle(centre: number, radius: number): number[][] {
  return Array.from(linspace(0, 2 * Math.PI, 49), (angle) => [
    centre + radius * Math.cos(angle),
    radius * Math.sin(angle),
  ]);
}

function polarCurves(edge: number): number[][][] {
  const spokes = [0, 1, 2, 3].map((k) =>
    [-edge, edge].map((r) => [r * Math.cos((k * Math.PI) / 4), r * Math.sin((k * Math.PI) / 4)]),
  );
  return [...spokes, ...[1, 2, 3, 4].map((k) => circle(0, (edge * k) / 4))];
}

export function smithCurves(): number[][][] {
  const resistances = [0, 0.2, 0.5, 1, 2, 5].map((r) => circle(r / (1 + r), 1 / (1 + r)));
  const reactances = [0, 0.2, -0.2, 0.5, -0.5, 1, -1, 2, -2, 5, -5].map((x) =>
    Array.from(linspace(0, Math.PI / 2, 17), (angle) => {
      const z = complex(Math.hypot(1, x) * Math.tan(angle), x);
      const { re, im } = z.sub(1).div(z.add(1));
      return [re, im];
    }),
  );
  return [...resistances, ...reactances];
}
