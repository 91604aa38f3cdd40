import { scaleLinear } from 'd3-scale';
import { engineering } from 'pinchoff/core';
import { extent, spread } from 'pinchoff/numerics';
import type { Axis, Plot, Series } from '../plot.js';
import { cartesianFrame, type Frame, HEIGHT, pathOf, roundFrame, WIDTH } from './frames.js';
import { type Markup, markup } from './markup.js';

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#7f7f7f'];
const RAMP = ['#2c7bb6', '#e8c547', '#d7191c'];
const MOST_POINTS = { line: 2000, dashed: 2000, points: 400 };

export function figure(plot: Plot): Markup {
  const frame =
    plot.kind === 'xy' || plot.kind === 'map'
      ? cartesianFrame(plot.series, plot.x, plot.y)
      : roundFrame(plot.series, plot.kind);
  const { marks, legend } =
    plot.kind === 'map' ? mapMarks(plot.series, plot.z, frame) : traceMarks(plot.series, frame);
  return markup`<figure><figcaption>${plot.title}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${plot.title}">${frame.grid}${marks}</svg>
<div class="legend">${legend.map(
    ([name, colour]) => markup`<span><i style="background:${colour}"></i>${name}</span>`,
  )}</div></figure>`;
}

interface Marks {
  marks: Markup[];
  legend: [string, string][];
}

function traceMarks(series: readonly Series[], frame: Frame): Marks {
  const names = [...new Set(series.map(({ name }) => name))];
  // A long family, such as I-V curves, reads better as a gradient than as repeating colours.
  const ramp = scaleLinear([0, (names.length - 1) / 2, names.length - 1], RAMP);
  const colourOf = (name: string): string =>
    names.length > COLOURS.length ? ramp(names.indexOf(name)) : COLOURS[names.indexOf(name)];
  const marks = series.map(({ name, style, x, y }) => {
    const placed = x.map((across, i) => frame.place(across, y[i]));
    const points = spread(
      placed.filter(([across, up]) => Number.isFinite(across + up)),
      MOST_POINTS[style],
    );
    if (points.length === 0) return markup``;
    const dotted = style === 'points' || points.length === 1;
    const path = dotted ? points.map((point) => `${pathOf([point])}h0`).join('') : pathOf(points);
    return markup`<path class="${dotted ? 'points' : style}" stroke="${colourOf(name)}" d="${path}"><title>${name}</title></path>`;
  });
  return { marks, legend: spread(names, 10).map((name) => [name, colourOf(name)]) };
}

function mapMarks(series: readonly Series[], axis: Axis, frame: Frame): Marks {
  const [low, high] = extent(series.flatMap(({ z = [] }) => z));
  const stops = [low, (low + high) / 2, high];
  const colour = scaleLinear(stops, RAMP);
  const label = (value: number): string => `${axis.label} ${engineering(value, axis.unit, 3)}`;
  const marks = series.flatMap(({ x, y, z = [] }) =>
    z.map((value, i) => {
      const [across, up] = frame.place(x[i], y[i]).map((at) => at.toFixed(1));
      return markup`<circle cx="${across}" cy="${up}" r="5" fill="${colour(value)}"><title>${label(value)}</title></circle>`;
    }),
  );
  return { marks, legend: marks.length ? stops.map((stop) => [label(stop), colour(stop)]) : [] };
}
