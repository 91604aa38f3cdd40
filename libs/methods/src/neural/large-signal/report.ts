import { probesOf } from 'pinchoff/cards';
import { type Estimate, percent, type ProgressListener, type Warning } from 'pinchoff/core';
import {
  type FetErrors,
  findNetwork,
  type NeuralFet,
  type PreparedFet,
  scoreFet,
} from 'pinchoff/fet';
import { responseOutput } from '../../large-signal/output.js';
import type { MethodOutput } from '../../method.js';
import type { Trained } from '../pipeline.js';
import { lossPlot } from '../training-report.js';
import { weightsFile } from '../weights-file.js';
import {
  comparisonTable,
  derivativePlots,
  type Judged,
  transferDerivatives,
} from './comparison.js';
import type { FinishedNetworks } from './finish.js';
import type { FetPlan } from './kind.js';
import { neuralModel, responseOf } from './response.js';

/** A held-out error this many times the error on all biases says that the biases are too sparse. */
const POOR_GENERALISATION = 5;
const NEGLIGIBLE = 0.01;

export function largeSignalReport(
  { device, plan, finished, rival }: Trained<FetPlan, FinishedNetworks, Judged | undefined>,
  progress: ProgressListener,
): MethodOutput {
  const { prepared } = plan;
  const { judged, shipped, refitted } = finished;
  const tick = (): void => progress({ fraction: 0, message: 'scoring the model' });
  const model = neuralModel(prepared, shipped.fet);
  const response = responseOf(model, tick);
  const blind = refitted ? responseOf(neuralModel(prepared, judged.fet), tick) : response;
  const heldOut = scoreFet(blind, prepared.split.heldOut, prepared.floors);
  const own = { name: 'neural', heldOut, derivatives: transferDerivatives(prepared, response) };
  const models = rival ? [own, rival] : [own];

  const status = judged.status !== 'converged' ? 'out of budget' : shipped.status;
  const parameters: Record<string, Estimate> = {
    ...shellEstimates(prepared, shipped.fet),
    ...shipped.lags,
  };
  const responding = {
    model,
    response,
    status,
    parameters,
    probes: probesOf(model),
    charged: Boolean(shipped.fet.rf),
  };
  const output = responseOutput(prepared, responding, device.measurements, progress);
  const [[result], [card]] = [output.devices, output.models];
  const errors = {
    ...result.errors,
    ...named('heldOut', heldOut),
    ...named('compactHeldOut', rival?.heldOut),
  };
  const values = Object.fromEntries(
    model.circuit.parameters.map(({ name, value }) => [name, value]),
  );
  const attachments = [
    weightsFile('large-signal', prepared.name, shipped.fet.networks, { parameters: values }),
  ];
  const curves = [
    lossPlot(`${prepared.name}: all networks together`, judged.curve),
    lossPlot(`${prepared.name}: the last stage`, shipped.curve),
  ];
  return {
    devices: [{ ...result, errors }],
    models: [{ ...card, attachments }],
    notes: notesOn(finished, model.title, heldOut, rival).map(
      (note) => `${prepared.name}: ${note}`,
    ),
    warnings: [...output.warnings, ...doubtsAbout(prepared.name, errors, shipped.unbalanced)],
    tables: [comparisonTable(prepared, models), ...output.tables],
    plots: [
      ...derivativePlots(prepared, models),
      ...output.plots,
      ...curves.filter(({ series }) => series.length > 0),
    ],
  };
}

/** The shell was fitted twice, to different channels; the difference is part of its uncertainty. */
function shellEstimates({ smallSignal }: PreparedFet, { rf }: NeuralFet): Record<string, Estimate> {
  const values: Partial<Record<string, number>> = rf?.shell ?? {};
  const entries = Object.entries(smallSignal?.estimates ?? {}).map(([name, estimate]) => {
    const value = values[name] ?? estimate.value;
    return [
      name,
      { ...estimate, value, stdError: Math.hypot(estimate.stdError, value - estimate.value) },
    ] as const;
  });
  return Object.fromEntries(entries);
}

function named(prefix: string, { current, s }: FetErrors = {}): Record<string, number> {
  return {
    ...(current !== undefined && { [`${prefix}Current`]: current }),
    ...(s !== undefined && { [`${prefix}S`]: s }),
  };
}

function notesOn(
  { shipped, refitted }: FinishedNetworks,
  title: string,
  heldOut: FetErrors,
  rival?: Judged,
): string[] {
  const words = ({ current, s }: FetErrors): string =>
    [
      current !== undefined && `${percent(current)} in current`,
      s !== undefined && `${percent(s)} in S`,
    ]
      .filter(Boolean)
      .join(' and ');
  return [
    `The model is a ${title}.`,
    `On held-out biases its error is ${words(heldOut)}${refitted ? '; it was then trained on those too' : ''}.`,
    ...(rival
      ? [`On the same biases the best compact model, ${rival.name}, has ${words(rival.heldOut)}.`]
      : []),
    ...(findNetwork(shipped.fet, 'gmRf')
      ? ['RF gm and gds differ from the DC slopes, and have networks of their own.']
      : []),
  ];
}

function doubtsAbout(
  name: string,
  errors: Readonly<Partial<Record<string, number>>>,
  unbalanced: boolean,
): Warning[] {
  const measures = Object.entries({ current: 'Current', s: 'S' }).map(([key, suffix]) => {
    const [all = 0, held = 0] = [errors[key], errors[`heldOut${suffix}`]];
    return {
      what: key === 's' ? 'S' : key,
      all,
      held,
      compact: errors[`compactHeldOut${suffix}`] ?? Infinity,
    };
  });
  const messages = [
    unbalanced &&
      'harmonic balance did not converge at every measured power, so the powers were not trained on',
    ...measures.flatMap(({ what, all, held, compact }) => [
      held > Math.max(NEGLIGIBLE, POOR_GENERALISATION * all) &&
        `its ${what} error is ${percent(held)} on held-out biases and ${percent(all)} on those it saw: between measured biases expect the first, or measure more`,
      held > compact &&
        `on held-out biases a compact model has the lower ${what} error, ${percent(compact)} against ${percent(held)}`,
    ]),
  ];
  return messages.flatMap((message) => (message ? [{ message: `${name}: ${message}` }] : []));
}
