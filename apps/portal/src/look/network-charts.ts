import type { InspectedSweep } from 'pinchoff/formats';
import { type Axis, complexSeries, FREQUENCY_AXIS, type Series, series } from 'pinchoff/methods';
import { Complex, type ComplexMatrix, linspace } from 'pinchoff/numerics';
import {
  type Circle,
  currentGain,
  fromDb,
  masonU,
  maximumAvailableGain,
  maximumStableGain,
  type Network,
  noiseAt,
  noiseCircle,
  type NoiseParameters,
  rollettK,
  sAt,
  stabilityCircle,
  stabilityMu,
  sTrace,
  toDb,
} from 'pinchoff/rf';
import type { Chart, Curve } from '../plots/chart.js';
import { quantity } from '../ui/words.js';

/** A network as it is drawn. Those of one name share a colour. */
export interface Trace {
  name: string;
  style: Series['style'];
  network: Network;
}

export function networkOf({ frequency, z0, s, noise }: InspectedSweep): Network {
  return {
    frequency: Float64Array.from(frequency),
    z0,
    s: Float64Array.from(s.flat(3)),
    noise: noise && {
      frequency: Float64Array.from(noise.frequency),
      nfminDb: Float64Array.from(noise.nfminDb),
      gammaOpt: Float64Array.from(noise.gammaOpt.flat()),
      rn: Float64Array.from(noise.rn),
    },
  };
}

const MOST_PORTS_DRAWN = 4;
const NOISE_STEPS_DB = [0.25, 0.5, 1];
const DECIBELS: Axis = { label: 'Gain', unit: 'dB' };

/** Circles are drawn at the measured frequency that is nearest to `hertz`. */
type Charting = (traces: readonly Trace[], hertz: number) => Chart[];

export const NETWORK_VIEWS = {
  'Smith and polar': roundCharts,
  'Magnitude and phase': magnitudeAndPhase,
  'Gain and stability': gainAndStability,
  Noise: noiseCharts,
} satisfies Record<string, Charting>;

export type NetworkView = keyof typeof NETWORK_VIEWS;

export function viewsOf(traces: readonly Trace[]): NetworkView[] {
  if (traces.length === 0) return [];
  return [
    'Smith and polar',
    'Magnitude and phase',
    ...(twoPorts(traces).length > 0 ? (['Gain and stability'] as const) : []),
    ...(traces.some(({ network }) => network.noise) ? (['Noise'] as const) : []),
  ];
}

function twoPorts(traces: readonly Trace[]): Trace[] {
  return traces.filter(({ network }) => network.z0.length === 2);
}

/** Each S-parameter, with the traces that have it. */
function entriesOf(
  traces: readonly Trace[],
): { title: string; row: number; column: number; having: Trace[] }[] {
  const ports = Math.min(
    MOST_PORTS_DRAWN,
    Math.max(...traces.map(({ network }) => network.z0.length)),
  );
  return Array.from({ length: ports ** 2 }, (_, k) => {
    const [row, column] = [Math.floor(k / ports), k % ports];
    const having = traces.filter(({ network }) => network.z0.length > Math.max(row, column));
    return { title: `S${row + 1}${column + 1}`, row, column, having };
  });
}

function roundCharts(traces: readonly Trace[]): Chart[] {
  return entriesOf(traces).map(({ title, row, column, having }) => ({
    kind: row === column ? 'smith' : 'polar',
    title,
    series: having.map(({ name, style, network }): Curve => ({
      ...complexSeries(name, style, sTrace(network, row, column)),
      frequency: network.frequency,
      z0: network.z0[row],
    })),
  }));
}

function overFrequency(
  title: string,
  y: Axis,
  traces: readonly Trace[],
  valuesOf: (network: Network) => number[],
): Chart {
  const curves = traces.map(({ name, style, network }) =>
    series(name, style, network.frequency, valuesOf(network)),
  );
  return { kind: 'xy', title, x: FREQUENCY_AXIS, y, series: curves };
}

function magnitudeAndPhase(traces: readonly Trace[]): Chart[] {
  return entriesOf(traces).flatMap(({ title, row, column, having }) => [
    overFrequency(`${title} magnitude`, { label: 'Magnitude', unit: 'dB' }, having, (network) =>
      sTrace(network, row, column).map((value) => toDb(value.abs2())),
    ),
    overFrequency(`${title} phase`, { label: 'Phase', unit: 'deg' }, having, (network) =>
      unwrappedDegrees(sTrace(network, row, column)),
    ),
  ]);
}

function unwrappedDegrees(values: Complex[]): number[] {
  let last = 0;
  return values.map(({ re, im }) => {
    const degrees = (180 / Math.PI) * Math.atan2(im, re);
    return (last = degrees + 360 * Math.round((last - degrees) / 360));
  });
}

function gainAndStability(all: readonly Trace[], hertz: number): Chart[] {
  const traces = twoPorts(all);
  const chart = (
    title: string,
    y: Axis,
    valueOf: (s: ComplexMatrix, z0: number[]) => number,
  ): Chart =>
    overFrequency(title, y, traces, (network) =>
      Array.from(network.frequency, (_, point) => valueOf(sAt(network, point), network.z0)),
    );
  const gains = [
    chart('Maximum gain: MAG, or else MSG', DECIBELS, (s) =>
      toDb(maximumAvailableGain(s) ?? maximumStableGain(s)),
    ),
    chart('Current gain |h21|²', DECIBELS, (s, z0) => toDb(currentGain(s, z0).abs2())),
    chart('Mason’s gain U', DECIBELS, (s) => toDb(masonU(s))),
  ];
  const circles = (plane: 'source' | 'load'): Chart => ({
    kind: 'smith',
    title: `Stability circle of the ${plane}`,
    series: traces.map(({ name, style, network }) => {
      const point = nearestPoint(network.frequency, hertz);
      const circle = stabilityCircle(sAt(network, point), plane);
      const side = circle.stableInside ? 'inside' : 'outside';
      const label = `${name}, ${quantity(network.frequency[point], 'Hz')}: stable ${side}`;
      return circleSeries(label, style, circle);
    }),
  });
  return [
    ...gains.map((gain) => ({ ...gain, x: { ...FREQUENCY_AXIS, log: true } })),
    chart('Rollett’s K', { label: 'K', unit: '' }, rollettK),
    chart('Stability factor µ', { label: 'µ', unit: '' }, stabilityMu),
    circles('source'),
    circles('load'),
  ];
}

function noiseCharts(all: readonly Trace[], hertz: number): Chart[] {
  const traces = all.flatMap(({ network: { noise, z0 }, ...trace }) =>
    noise ? [{ ...trace, noise, z0: z0[0] }] : [],
  );
  const chart = (label: string, unit: string, column: keyof NoiseParameters): Chart => ({
    kind: 'xy',
    title: label,
    x: FREQUENCY_AXIS,
    y: { label, unit },
    series: traces.map(({ name, style, noise }) =>
      series(name, style, noise.frequency, noise[column]),
    ),
  });
  const optima = traces.map(({ name, style, noise: { frequency, gammaOpt }, z0 }): Curve => {
    const points = Array.from(
      frequency,
      (_, k) => new Complex(gammaOpt[2 * k], gammaOpt[2 * k + 1]),
    );
    return { ...complexSeries(name, style, points), frequency, z0 };
  });
  const circles = traces.flatMap(({ name, style, noise, z0 }) => {
    const point = nearestPoint(noise.frequency, hertz);
    const at = noiseAt(noise, point, z0);
    return NOISE_STEPS_DB.map((step) =>
      circleSeries(
        `${name}, ${quantity(noise.frequency[point], 'Hz')}: NFmin + ${traces.length > 1 ? NOISE_STEPS_DB.join(', ') : step} dB`,
        style,
        noiseCircle(at, at.fmin * fromDb(step), z0),
      ),
    );
  });
  return [
    chart('NFmin', 'dB', 'nfminDb'),
    chart('Rn', 'ohm', 'rn'),
    { kind: 'smith', title: 'Optimum source reflection', series: optima },
    { kind: 'smith', title: 'Noise circles', series: circles },
  ];
}

export function nearestPoint(frequency: Float64Array, hertz: number): number {
  return frequency.reduce(
    (best, own, k) => (Math.abs(own - hertz) < Math.abs(frequency[best] - hertz) ? k : best),
    0,
  );
}

/** A large circle crosses the chart in a short arc, which needs points of its own. */
function circleSeries(name: string, style: Series['style'], { centre, radius }: Circle): Series {
  const towardsChart = Math.atan2(-centre.im, -centre.re);
  const half = radius > 3 ? 3 / radius : Math.PI;
  const points = Array.from(linspace(towardsChart - half, towardsChart + half, 121), (angle) =>
    centre.add(new Complex(Math.cos(angle), Math.sin(angle)).mul(radius)),
  );
  return complexSeries(name, style, points);
}
