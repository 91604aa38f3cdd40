import { probeAt } from 'pinchoff/cards';
import { type Circuit, type Model, operatingPoint, sParameters } from 'pinchoff/circuit';
import { engineering, percent, type ProgressListener, type Warning } from 'pinchoff/core';
import { DIODE_PINS, type DiodeCourse, type DiodeSweep, neuralDiodeCircuit } from 'pinchoff/fet';
import { extent, linspace, maxBy, mean, rms, spread } from 'pinchoff/numerics';
import { type Network, sError, sTrace } from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { complexSeries, type Plot, series } from '../../plot.js';
import { frequencyRange } from '../../small-signal/cards.js';
import type { Trained } from '../pipeline.js';
import type { Refitted } from '../refit.js';
import { weightsFile } from '../weights-file.js';
import { checkDiode } from './checks.js';

/** A current this many times the noise floor is a measurement of the diode. */
const CLEAR_OF_NOISE = 10;
/** Errors above these are warned of, on the measurements trained on or on those held out. */
const POOR_ERRORS = [
  { keys: ['current', 'heldOutCurrent'], what: 'the current', limit: 0.03 },
  { keys: ['currentLog', 'heldOutCurrentLog'], what: 'ln I', limit: 0.1 },
  { keys: ['s', 'heldOutS'], what: 'S', limit: 0.05 },
] as const;
const PROBED_VOLTAGES = 9;
const MOST_PLOTTED_SWEEPS = 6;
const VOLTAGE_AXIS = { label: 'Voltage', unit: 'V' };

function currentAt(circuit: Circuit, volts: number): number {
  return operatingPoint(circuit, { voltages: { a: volts } }).currents.a;
}

function modelled(circuit: Circuit, { volts, measured: { frequency, z0 } }: DiodeSweep): Network {
  return sParameters(circuit, frequency, {
    voltages: { a: volts },
    z0,
    ports: DIODE_PINS.slice(0, z0.length),
  });
}

/** `currentLog` is the RMS miss of ln I: a relative error in which every decade counts alike. */
function errorsOf(
  circuit: Circuit,
  { data, floor, heldOut }: DiodeCourse,
  onlyHeldOut: boolean,
): Record<string, number> {
  const points = data.currents
    .filter((_, k) => !onlyHeldOut || heldOut.currents[k])
    .map((point) => ({ ...point, model: currentAt(circuit, point.volts) }));
  const logs = points
    .filter(({ amperes }) => Math.abs(amperes) > CLEAR_OF_NOISE * floor)
    .map(({ amperes, model }) => Math.log(Math.abs(model / amperes)));
  const sweeps = data.sweeps.filter((_, k) => !onlyHeldOut || heldOut.sweeps[k]);
  const errors = {
    current:
      rms(points.map(({ amperes, model }) => model - amperes)) /
      rms(points.map(({ amperes }) => amperes)),
    currentLog: rms(logs),
    s: mean(sweeps.map((sweep) => sError(modelled(circuit, sweep), sweep.measured))),
  };
  // An error over no measurements is left out.
  return Object.fromEntries(Object.entries(errors).filter(([, error]) => Number.isFinite(error)));
}

function poorFits(device: string, errors: Partial<Record<string, number>>): Warning[] {
  return POOR_ERRORS.flatMap(({ keys, what, limit }) => {
    const [fitted, heldOut] = keys.map((key) => errors[key] ?? 0);
    if (Math.max(fitted, heldOut) <= limit) return [];
    const finding =
      fitted > limit
        ? `${percent(fitted)} at the measured voltages: look in the report for noise, steps or a current limit, or try other sizes or another seed`
        : `${percent(heldOut)} at held-out voltages, so the model may be poor between the measured ones: measure in finer steps`;
    return [{ message: `${device}: the error in ${what} is ${finding}` }];
  });
}

export function diodeReport(
  { device, plan, finished }: Trained<DiodeCourse, Refitted>,
  progress: ProgressListener,
): MethodOutput {
  progress({ fraction: 0, message: 'scoring the model' });
  const { name } = device;
  const { shell, data, floor } = plan;
  const [judged, circuit] = [finished.judged, finished.shipped].map((networks) =>
    neuralDiodeCircuit({ networks, shell }),
  );
  const [low, high] = extent([...data.currents, ...data.sweeps].map(({ volts }) => volts));
  const band =
    data.sweeps.length > 0
      ? [frequencyRange(extent(data.sweeps.flatMap(({ frequency }) => extent(frequency))))]
      : [];
  const model: Model = {
    ...{
      device: name,
      family: 'neural-diode',
      title: 'neural model of a diode',
      circuit,
      variants: [],
    },
    validity: [{ quantity: 'voltage', unit: 'V', low, high }, ...band],
  };
  const held = Object.entries(errorsOf(judged, plan, true)).map(
    ([key, error]) => [`heldOut${key[0].toUpperCase()}${key.slice(1)}`, error] as const,
  );
  const errors = { ...errorsOf(circuit, plan, false), ...Object.fromEntries(held) };
  const beyond = (high - low) / 4;
  const probes = Array.from(
    linspace(Math.min(low, 0) - beyond, high + beyond, PROBED_VOLTAGES),
    (a) => probeAt(model, { voltages: { a }, ports: ['a'] }),
  );
  const sweeps = data.sweeps.map((sweep) => {
    const { bias, variables } = sweep.measured;
    return { ...modelled(circuit, sweep), bias, variables };
  });
  const parameters = Object.fromEntries(circuit.parameters.map((each) => [each.name, each.value]));
  const attachments = [weightsFile('diode', name, finished.shipped, { parameters })];
  const decades = Math.log10(
    Math.abs(maxBy(data.currents, ({ amperes }) => Math.abs(amperes)).amperes) / floor,
  );
  const uncharged = `${name}: there are no S-parameters and no C-V, so the model has no capacitance and holds at DC only`;
  return {
    devices: [{ name, status: finished.status, errors, parameters: plan.estimates, biases: [] }],
    models: [{ model, probes, sweeps, attachments, checks: checkDiode(model, [low, high]) }],
    notes: [
      `${name}: the current is fitted over ${decades.toFixed(1)} decades, above a floor of ${engineering(floor, 'A', 2)}.`,
    ],
    warnings: [
      ...plan.warnings,
      ...poorFits(name, errors),
      ...(finished.shipped.length < 2 ? [{ message: uncharged }] : []),
    ],
    plots: plotsOf(name, circuit, plan),
  };
}

function plotsOf(name: string, circuit: Circuit, { data }: DiodeCourse): Plot[] {
  const points = spread(
    data.currents.toSorted((a, b) => a.volts - b.volts),
    200,
  );
  const volts = points.map((point) => point.volts);
  const curves = [
    points.map(({ amperes }) => amperes),
    volts.map((each) => currentAt(circuit, each)),
  ];
  const currents = [false, true].map((log): Plot => ({
    ...{
      kind: 'xy',
      section: 'DC',
      title: `${name}: current${log ? ', in decades' : ''}`,
      x: VOLTAGE_AXIS,
    },
    y: { label: log ? '|I|' : 'I', unit: 'A', log },
    series: curves.map((amperes, k) =>
      series(
        'I',
        k ? 'line' : 'points',
        volts,
        log ? amperes.map((i) => Math.abs(i) || NaN) : amperes,
      ),
    ),
  }));
  const traces = spread(data.sweeps, MOST_PLOTTED_SWEEPS).flatMap((sweep) =>
    [sweep.measured, modelled(circuit, sweep)].map((network, k) =>
      complexSeries(engineering(sweep.volts, 'V', 3), k ? 'line' : 'points', sTrace(network, 0, 0)),
    ),
  );
  const smith: Plot = {
    kind: 'smith',
    section: 'S-parameters',
    title: `${name}: S11`,
    series: traces,
  };
  return traces.length > 0 ? [...currents, smith] : currents;
}
