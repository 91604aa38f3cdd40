import { spanOf, USUAL_BAND } from 'pinchoff/cards';
import { conditionsOf, isLinear, type Model, operatingPoint } from 'pinchoff/circuit';
import { engineering } from 'pinchoff/core';
import type { Sweep } from 'pinchoff/formats';
import { linspace } from 'pinchoff/numerics';
import {
  describeBias,
  maximumAvailableGain,
  maximumStableGain,
  sAt,
  sTrace,
  toDb,
} from 'pinchoff/rf';
import { complexSeries, FREQUENCY_AXIS, type Plot, series } from '../plot.js';
import { isTransistor, respond } from './evaluate.js';
import { figuresOf } from './figures.js';

const [POINTS, CURVES] = [41, 6];

/** From the model alone: a release goes to those who may not see the measurements. */
export function datasheetPlots(model: Model): Plot[] {
  if (!isTransistor(model)) return twoTerminalPlots(model);
  const [low, high] = spanOf(model, 'frequency') ?? USUAL_BAND;
  const frequency = linspace(low, high, POINTS);
  const [gate, drain] = [spanOf(model, 'vgs'), spanOf(model, 'vds')];
  if (isLinear(model.circuit) || !gate || !drain)
    return signalPlots(respond(model, frequency, conditionsOf(model)));

  const vds = (Math.max(drain[0], 0) + drain[1]) / 2;
  const vgs = linspace(...gate, POINTS);
  const sweeps = Array.from(vgs, (volts) =>
    respond(model, frequency, { ...conditionsOf(model), bias: { vgs: volts, vds } }),
  );
  const figures = sweeps.map(figuresOf);
  const against = (
    label: string,
    unit: string,
    names: Record<string, 'gm' | 'ft' | 'fmax'>,
  ): Plot => ({
    kind: 'xy',
    title: `${label} at Vds = ${engineering(vds, 'V')}`,
    x: { label: 'Vgs', unit: 'V' },
    y: { label, unit },
    series: Object.entries(names).map(([name, key]) =>
      series(
        name,
        'line',
        vgs,
        figures.map((one) => one[key] ?? NaN),
      ),
    ),
  });
  const gains = figures.map(({ gm = 0 }) => gm);
  return [
    outputCurves(model, gate, drain),
    against('Transconductance', 'S', { gm: 'gm' }),
    against('Cut-off frequency', 'Hz', { fT: 'ft', fmax: 'fmax' }),
    ...signalPlots(sweeps[gains.indexOf(Math.max(...gains))]),
  ];
}

function outputCurves(model: Model, gate: [number, number], drain: [number, number]): Plot {
  const vds = linspace(...drain, POINTS);
  const id = (vgs: number, volts: number): number =>
    operatingPoint(model.circuit, { ...conditionsOf(model), bias: { vgs, vds: volts } }).currents.d;
  return {
    kind: 'xy',
    title: 'Drain current',
    x: { label: 'Vds', unit: 'V' },
    y: { label: 'Id', unit: 'A' },
    series: Array.from(linspace(...gate, CURVES), (vgs) =>
      series(
        `Vgs = ${engineering(vgs, 'V', 3)}`,
        'line',
        vds,
        vds.map((volts) => id(vgs, volts)),
      ),
    ),
  };
}

function signalPlots(sweep: Sweep): Plot[] {
  const { frequency, bias, noise } = sweep;
  const at = `at ${describeBias(bias)}`;
  const matrices = Array.from(frequency, (_, point) => sAt(sweep, point));
  const decibels = (title: string, traces: Record<string, ArrayLike<number>>): Plot => ({
    kind: 'xy',
    title: `${title} ${at}`,
    x: FREQUENCY_AXIS,
    y: { label: title, unit: 'dB' },
    series: Object.entries(traces).map(([name, values]) => series(name, 'line', frequency, values)),
  });
  return [
    {
      kind: 'smith',
      title: `Reflections ${at}`,
      series: [0, 1].map((port) =>
        complexSeries(`S${port + 1}${port + 1}`, 'line', sTrace(sweep, port, port)),
      ),
    },
    decibels('Gain', {
      S21: matrices.map((s) => toDb(s.at(1, 0).abs2())),
      'MAG or MSG': matrices.map((s) => toDb(maximumAvailableGain(s) ?? maximumStableGain(s))),
    }),
    ...(noise ? [decibels('Least noise figure', { NFmin: noise.nfminDb })] : []),
  ];
}

function twoTerminalPlots(model: Model): Plot[] {
  const span = spanOf(model, 'voltage');
  if (!span) return [];
  const [pin] = model.circuit.pins;
  const volts = linspace(...span, POINTS);
  const amps = volts.map(
    (v) =>
      operatingPoint(model.circuit, { ...conditionsOf(model), voltages: { [pin]: v } }).currents[
        pin
      ],
  );
  const [x, y] = [
    { label: 'Voltage', unit: 'V' },
    { label: 'Current', unit: 'A' },
  ];
  return [{ kind: 'xy', title: 'Current', x, y, series: [series('I', 'line', volts, amps)] }];
}
