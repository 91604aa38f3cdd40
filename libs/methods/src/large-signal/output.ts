import type { Probe } from 'pinchoff/cards';
import type { Model } from 'pinchoff/circuit';
import {
  type Check,
  count,
  engineering,
  type Estimate,
  percent,
  type ProgressListener,
  stage,
  type Warning,
} from 'pinchoff/core';
import {
  type Fet,
  FetResponse,
  type NarrowSpan,
  narrowSpans,
  type PinResponse,
  type PreparedFet,
  scoreFet,
} from 'pinchoff/fet';
import type { Measurement, Sweep } from 'pinchoff/formats';
import { type FitStatus, maxBy } from 'pinchoff/numerics';
import { describeBias, renormalise, sError } from 'pinchoff/rf';
import type { MethodOutput, ModelOutput } from '../method.js';
import type { DeviceResult } from '../result.js';
import { fetChecks, fetProbes } from './cards.js';
import { dcPlots, sPlots } from './plots.js';
import { comparePower } from './power.js';

/** A fitted transistor of any kind, and the model that `fetModel` made of it. */
export interface FinishedFet {
  fet: Fet;
  model: Model;
  status: FitStatus;
  parameters: Record<string, Estimate>;
  /** If they have been run already. */
  checks?: Check[];
}

export interface FetOutput extends Required<
  Pick<MethodOutput, 'warnings' | 'notes' | 'tables' | 'plots'>
> {
  devices: [DeviceResult];
  models: [ModelOutput];
}

/** Past these errors a user is told that the model is poor. */
export const POOR_ERRORS = { current: 0.1, s: 0.2 };

/** Everything that is reported of one device: its errors, cards, checks and plots. */
export function fetOutput(
  prepared: PreparedFet,
  { fet, ...finished }: FinishedFet,
  measurements: readonly Measurement[],
  progress: ProgressListener,
): FetOutput {
  const response = new FetResponse(fet, [], () =>
    progress({ fraction: 0, message: 'scoring the model' }),
  );
  const probes = fetProbes(finished.model, response, prepared.nominal);
  const charged = fet.parameters.some(({ part }) => part === 'charge');
  return responseOutput(
    prepared,
    { ...finished, response, probes, charged },
    measurements,
    progress,
  );
}

/** A transistor that is known only by what it does at its pins. */
interface RespondingFet extends Omit<FinishedFet, 'fet'> {
  response: PinResponse;
  probes: readonly Probe[];
  /** Whether it has capacitances. */
  charged: boolean;
}

export function responseOutput(
  prepared: PreparedFet,
  { response, probes, charged, model, status, parameters, checks }: RespondingFet,
  measurements: readonly Measurement[],
  progress: ProgressListener,
): FetOutput {
  const { name, data, floors } = prepared;
  const { current, currentWorst, s, sWorst } = scoreFet(response, data, floors);
  const modelled = data.sweeps.map((sweep) => response.network(sweep, sweep.network.frequency));
  const sErrors = modelled.map((network, k) => sError(network, data.sweeps[k].network));
  const sweeps = data.sweeps.map((sweep): Sweep => {
    const { frequency, z0, variables, bias } = sweep.measured;
    const network = response.network(sweep, frequency);
    const { id, ig } = response.currents(sweep);
    return {
      ...(z0[0] === z0[1] ? renormalise(network, z0[0]) : network),
      bias: { ...bias, id, ig },
      variables,
    };
  });
  const power = comparePower(model, measurements, stage(progress, 0.2, 0.6));
  const errors = Object.entries({ current, currentWorst, s, sWorst, ...power.errors }).filter(
    (entry): entry is [string, number] => entry[1] !== undefined,
  );
  const biases = data.sweeps.map(({ measured: { bias, role }, file }, k) => {
    return { ...bias, file, role, errors: { s: sErrors[k] }, parameters: {} };
  });
  const device = { name, status, errors: Object.fromEntries(errors), parameters, biases };
  return {
    devices: [device],
    models: [
      {
        ...{ model, sweeps, probes },
        checks: checks ?? fetChecks(model, prepared, stage(progress, 0.6, 1)),
      },
    ],
    notes: [],
    tables: power.tables,
    plots: [...dcPlots(prepared, response), ...sPlots(prepared, response, sErrors), ...power.plots],
    warnings: [...prepared.warnings, ...power.warnings, ...limitsOf(prepared, charged, device)],
  };
}

/** What the model cannot know, or knows badly. */
function limitsOf(
  { name, data, smallSignal, gate }: PreparedFet,
  charged: boolean,
  { errors, status, biases }: DeviceResult,
): Warning[] {
  const messages = [
    !smallSignal &&
      (charged
        ? 'there are no S-parameters, so its capacitances are a prediction and it has no pads or inductances'
        : 'there are no S-parameters, so the model has no capacitances and holds at DC only'),
    ...narrowSpans(data).map(guessedCapacitances),
    data.points.every(({ id }) => id === undefined) &&
      'no drain current was measured, so the DC current is only the integral of the RF gm and gds',
    gate.shown.form !== 'schottky' &&
      'no forward gate current was measured, so the model does not know where the gate starts to conduct',
    status === 'out of budget' &&
      'the fit stopped at its limit of steps before it had settled; its errors are those of where it stopped',
    errors.current > POOR_ERRORS.current &&
      `the model fits poorly: its current error is ${percent(errors.current)}`,
    errors.current <= POOR_ERRORS.current &&
      errors.currentWorst > POOR_ERRORS.current &&
      `the model fits poorly in places: it misses one current by ${percent(errors.currentWorst)} of the greatest`,
    errors.s > POOR_ERRORS.s
      ? `the model fits poorly: its S error is ${percent(errors.s)}`
      : poorBiases(biases),
  ];
  return messages.flatMap((message) => (message ? [{ message: `${name}: ${message}` }] : []));
}

function guessedCapacitances({ quantity, rf, whole }: NarrowSpan): string {
  const name = quantity === 'vgs' ? 'Vgs' : 'Vds';
  const volts = (span: number[]): string =>
    [...new Set(span.map((value) => engineering(value, 'V', 3)))].join(' to ');
  return `the currents cover a ${name} of ${volts(whole)}, but the S-parameters only ${volts(rf)}: beyond that the capacitances are a guess, and so are gain and distortion; measure S-parameters there`;
}

/** A good mean can hide the very bias that a design uses. */
function poorBiases(biases: DeviceResult['biases']): string | false {
  const errorAt = ({ errors }: (typeof biases)[number]): number => errors?.s ?? 0;
  const poor = biases.filter((bias) => errorAt(bias) > POOR_ERRORS.s);
  if (poor.length === 0) return false;
  const worst = maxBy(poor, errorAt);
  const where = describeBias({ vgs: worst.vgs, vds: worst.vds });
  return `the model fits poorly in places: its S error is over ${percent(POOR_ERRORS.s)} at ${poor.length} of ${count(biases.length, 'bias', 'biases')}, and ${percent(errorAt(worst))} at ${where}`;
}
