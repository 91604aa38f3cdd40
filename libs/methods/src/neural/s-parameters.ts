import type { Model } from 'pinchoff/circuit';
import { percent, type ProgressListener } from 'pinchoff/core';
import {
  type NeuralSParameters,
  neuralSweeps,
  neuralTwoPort,
  S_INPUT_UNITS,
  type SCase,
  type SCourse,
  type SInputName,
  sParameterCourse,
} from 'pinchoff/fet';
import { extent, linspace, maxBy, mean, spread } from 'pinchoff/numerics';
import { describeBias, type Network, sError, sTrace, toDb } from 'pinchoff/rf';
import type { MethodOutput, ModelOutput } from '../method.js';
import { FREQUENCY_AXIS, type Plot, series } from '../plot.js';
import { against, frequencyRange, PROBE_POINTS, variantNameOf } from '../small-signal/cards.js';
import { groupByDevice } from '../small-signal/devices.js';
import type { Kind, Trained } from './pipeline.js';
import { refitEach, type Refitted } from './refit.js';
import { poorSFits } from './s-warnings.js';
import { weightsFile } from './weights-file.js';

const MOST_PROBED_BIASES = 3;

export const S_PARAMETERS: Kind<SCourse, Refitted> = {
  name: 's-parameters',
  needs: 'two-port S-parameters of a transistor at several biases',
  devicesIn: (measurements) => groupByDevice(measurements, ['hot']),
  plan: (device, _, progress) => sParameterCourse(device, progress),
  finish: refitEach,
  report,
};

function report(
  { device, plan, finished }: Trained<SCourse, Refitted>,
  progress: ProgressListener,
): MethodOutput {
  const { name } = device;
  const { cases, basis } = plan;
  const predicted = (networks: Refitted['judged'], some: readonly SCase[]): Network[] => {
    progress({ fraction: 0, message: 'scoring the model' });
    return neuralSweeps(
      { basis, networks },
      some.map(({ inputs, network }) => ({ inputs, frequency: network.frequency })),
    );
  };
  const fitted = predicted(finished.shipped, cases);
  const errors = fitted.map((network, k) => sError(network, cases[k].network));
  const held = cases.filter(({ heldOut }) => heldOut);
  const blind = predicted(finished.judged, held);
  const heldErrors = blind.map((network, k) => sError(network, held[k].network));
  const shown = held.indexOf(maxBy(held, gainOf));
  const heldOutS = mean(heldErrors);
  const biases = cases.map(({ measured: { bias, role }, file }, k) => {
    return { ...bias, file, role, errors: { s: errors[k] }, parameters: {} };
  });
  const summary = {
    s: mean(errors),
    sWorst: extent(errors)[1],
    heldOutS,
    heldOutSWorst: extent(heldErrors)[1],
  };
  const warnings = poorSFits(name, { cases, modelled: fitted }, { cases: held, modelled: blind });
  return {
    devices: [{ name, status: finished.status, errors: summary, parameters: {}, biases }],
    models: [output(name, { basis, networks: finished.shipped }, cases)],
    notes: [
      `${name}: each S-parameter is a sum of ${basis.mixtures.length} frequency responses; on held-out biases the S error is ${percent(heldOutS)}.`,
    ],
    warnings: [...plan.warnings, ...warnings],
    plots: plotsOf(
      `${name} at ${describeBias(held[shown])}, held out`,
      held[shown].network,
      blind[shown],
    ),
  };
}

function gainOf({ network }: SCase): number {
  return sTrace(network, 1, 0)[0].abs();
}

/** The card is at the bias of highest gain unless its parameters say otherwise. */
function output(device: string, fitted: NeuralSParameters, cases: readonly SCase[]): ModelOutput {
  const usual = maxBy(cases, gainOf);
  const [{ inputNames, ranges }] = fitted.networks;
  const names = inputNames as SInputName[];
  const valuesAt = ({ inputs }: SCase): Record<string, number> =>
    Object.fromEntries(names.map((name) => [name, inputs[name] ?? 0]));
  const band = extent(cases.flatMap(({ network }) => extent(network.frequency)));
  const model: Model = {
    ...{ device, family: 'neural-s-parameters', title: 'neural model of the S-parameters' },
    circuit: neuralTwoPort(fitted, usual.inputs),
    bias: usual.measured.bias,
    variants: cases.flatMap((each, k) => {
      const { bias } = each.measured;
      const power = each.inputs.pin === undefined ? '' : `, ${each.inputs.pin} dBm`;
      return each === usual
        ? []
        : [
            {
              name: variantNameOf(k),
              title: describeBias(bias) + power,
              bias,
              values: valuesAt(each),
            },
          ];
    }),
    validity: [
      ...names.map((quantity, k) => ({
        quantity,
        unit: S_INPUT_UNITS[quantity],
        low: ranges[k][0],
        high: ranges[k][1],
      })),
      frequencyRange(band),
    ],
  };
  const frequency = linspace(band[0] < band[1] ? band[0] : band[1] / 2, band[1], PROBE_POINTS);
  const probed = [...new Set([usual, ...spread(cases, MOST_PROBED_BIASES)])];
  const expected = neuralSweeps(
    fitted,
    probed.map(({ inputs }) => ({ inputs, frequency })),
  );
  const modelled = neuralSweeps(
    fitted,
    cases.map(({ inputs, measured }) => ({ inputs, frequency: measured.frequency })),
  );
  return {
    model,
    probes: probed.map((each, k) => ({
      variant: each === usual ? undefined : variantNameOf(cases.indexOf(each)),
      expected: expected[k],
    })),
    sweeps: cases.map(({ measured: { z0, bias, variables } }, k) => ({
      ...against(modelled[k], z0),
      bias,
      variables,
    })),
    attachments: [weightsFile('s-parameters', device, fitted.networks, { basis: fitted.basis })],
  };
}

function plotsOf(title: string, measured: Network, modelled: Network): Plot[] {
  const entries = [0, 1].flatMap((row) => [0, 1].map((column) => [row, column]));
  const parts = [
    {
      y: { label: 'Magnitude', unit: 'dB' },
      of: (re: number, im: number) => toDb(re * re + im * im),
    },
    {
      y: { label: 'Phase', unit: 'deg' },
      of: (re: number, im: number) => (180 / Math.PI) * Math.atan2(im, re),
    },
  ];
  return parts.map(({ y, of }) => ({
    ...{
      kind: 'xy',
      section: 'S-parameters',
      title: `${title}: ${y.label.toLowerCase()}`,
      x: FREQUENCY_AXIS,
      y,
    },
    series: entries.flatMap(([row, column]) =>
      [measured, modelled].map((network, k) =>
        series(
          `S${row + 1}${column + 1}`,
          k ? 'line' : 'points',
          network.frequency,
          sTrace(network, row, column).map(({ re, im }) => of(re, im)),
        ),
      ),
    ),
  }));
}
