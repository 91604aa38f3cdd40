import { scaleLinear } from 'd3-scale';
import { extent, spread } from 'pinchoff/numerics';
import { quantity } from '../ui/words.js';
import type { Chart } from './chart.js';

/** As many as the style sheet defines. */
const DISTINCT = 7;
const RAMP = ['#3b7dd8', '#22a699', '#d9a514', '#e0452b'];
const MOST_IN_LEGEND = 12;

export interface Palette {
  ofName: (name: string) => string;
  ofValue: (value: number) => string;
  legend: { name: string; colour: string }[];
}

function ramp(low: number, high: number): (value: number) => string {
  return scaleLinear(
    RAMP.map((_, k) => low + ((high - low) * k) / (RAMP.length - 1)),
    RAMP,
  );
}

export function paletteOf(chart: Chart): Palette {
  const names = [...new Set(chart.series.map(({ name }) => name))];
  // A long family, such as I-V curves, reads better as a gradient than as repeating colours.
  const family = ramp(0, names.length - 1);
  const ofName = (name: string): string =>
    names.length > DISTINCT ? family(names.indexOf(name)) : `var(--series-${names.indexOf(name)})`;
  if (chart.kind !== 'map') {
    const legend = spread(names, MOST_IN_LEGEND).map((name) => ({ name, colour: ofName(name) }));
    return { ofName, ofValue: family, legend };
  }
  const [low, high] = extent(chart.series.flatMap(({ z = [] }) => z));
  const ofValue = ramp(low, high);
  const stops =
    low <= high ? new Set(RAMP.map((_, k) => low + ((high - low) * k) / (RAMP.length - 1))) : [];
  const legend = Array.from(stops, (stop) => ({
    name: quantity(stop, chart.z.unit, 3),
    colour: ofValue(stop),
  }));
  return { ofName, ofValue, legend };
}
