import type { Complex } from 'pinchoff/numerics';
import { type Network, selectPoints, sTrace, toDb } from 'pinchoff/rf';
import { complexSeries, FREQUENCY_AXIS, type Plot, type Series, series } from '../plot.js';
import { drawnPoints } from './findings.js';

/** Of a larger network, only the first ports are drawn. */
const MOST_PORTS = 4;

/** Reflections on a Smith chart, all magnitudes, and the phase of the transmissions. */
export function sPlots(section: string, network: Network, before?: Network): Plot[] {
  const traces = [...tracesOf(network, 'line'), ...(before ? tracesOf(before, 'dashed') : [])];
  const suffix = before ? ' (dashed: as measured)' : '';
  const against = (
    label: string,
    unit: string,
    drawn: Trace[],
    value: (s: Complex) => number,
  ): Plot => ({
    kind: 'xy',
    title: `${label}${suffix}`,
    section,
    x: FREQUENCY_AXIS,
    y: { label, unit },
    series: drawn.map(({ name, style, frequency, values }) =>
      series(name, style, frequency, values.map(value)),
    ),
  });
  const reflections = traces.filter(({ reflection }) => reflection);
  const transmissions = traces.filter(({ reflection, style }) => !reflection && style === 'line');
  const plots: Plot[] = [
    {
      kind: 'smith',
      title: `Reflections${suffix}`,
      section,
      series: reflections.map(({ name, style, values }) => complexSeries(name, style, values)),
    },
    against('Magnitude', 'dB', traces, (s) => toDb(s.abs2())),
    { ...against('Phase', 'deg', transmissions, (s) => (s.arg() * 180) / Math.PI), title: 'Phase' },
  ];
  return plots.filter((plot) => plot.series.some(({ x }) => x.length > 0));
}

interface Trace {
  name: string;
  style: Series['style'];
  reflection: boolean;
  frequency: Float64Array;
  values: Complex[];
}

function tracesOf(network: Network, style: Series['style']): Trace[] {
  const drawn = selectPoints(network, drawnPoints(network.frequency.length));
  const ports = [...network.z0.keys()].slice(0, MOST_PORTS);
  return ports.flatMap((row) =>
    ports.map((column) => ({
      name: `S${row + 1}${column + 1}`,
      style,
      reflection: row === column,
      frequency: drawn.frequency,
      values: sTrace(drawn, row, column),
    })),
  );
}
