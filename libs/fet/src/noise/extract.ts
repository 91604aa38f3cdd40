import { ignoreProgress, InputError, type ProgressListener, stage } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { biasLaws, interpolated } from './across-bias.js';
import type { BiasedFet } from './biased-fet.js';
import { type Candidates, fitCandidates, givenValues } from './candidates.js';
import { caveatsOf } from './caveats.js';
import { isPhysical, modelledBy, noiseErrors } from './comparison.js';
import type { NoiseBench } from './correction.js';
import type { NoiseCandidate, NoiseExtraction, NoisyBias } from './extraction.js';
import { flickerLaw, flickerLevels } from './flicker.js';
import { gatherReadings, type MeasuredBias } from './gather.js';
import { formOf, noisyBiases } from './outcome.js';
import { noiseRecordsOf } from './records.js';
import { screened } from './screen.js';
import type { SearchContext } from './search.js';
import { DEFAULT_NOISE_SETTINGS, type NoiseSettings } from './settings.js';

export interface NoiseProblem {
  /** The device at every bias for which it has a circuit. */
  fets: readonly BiasedFet[];
  /** Its own. */
  measurements: readonly Measurement[];
  bench?: NoiseBench;
  /** Whether the card can hold only Pucel's sources, as a large-signal one does. */
  prcOnly?: boolean;
}

/** The fits evaluate their residuals this many times between reports. */
const EVALUATIONS_PER_REPORT = 64;

/** Fits every noise model that a device's data allow, and keeps the best physical one. */
export function extractNoise(
  { fets, measurements, bench = {}, prcOnly = false }: NoiseProblem,
  given: Partial<NoiseSettings> = {},
  progress: ProgressListener = ignoreProgress,
): NoiseExtraction {
  const settings = { ...DEFAULT_NOISE_SETTINGS, ...given };
  const records = noiseRecordsOf(measurements).filter(({ kind }) => settings.data.includes(kind));
  if (records.length === 0) {
    throw new InputError(
      `there are no noise data of the kinds asked for (${settings.data.join(', ')})`,
    );
  }
  const { measured, warnings } = gatherReadings(fets, records, bench, stage(progress, 0, 0.2));
  let evaluations = 0;
  const tick = (): void => {
    if (evaluations++ % EVALUATIONS_PER_REPORT > 0) return;
    const fraction = evaluations / (evaluations + 1000 * measured.length);
    progress({ fraction: 0.2 + 0.8 * fraction, message: 'fitting the noise models' });
  };
  const spectra = flickerLevels(settings.flicker === false ? [] : measurements);
  const flicker = flickerLaw(spectra.levels, settings.fix.af);
  const held: SearchContext['held'] = (bias) => ({ ...flicker, ...givenValues(settings, bias) });
  const context = { settings, held, tick };
  if (held(measured[0]).kf !== undefined && measured.some(({ fet }) => fet.bias.id === undefined)) {
    throw new InputError(
      'flicker noise from kf needs the drain current at every bias with noise data',
    );
  }
  const screens = measured.map((bias) =>
    settings.screen ? screened(bias, tick) : { bias, warnings: [] },
  );

  const candidates = fitCandidates(
    screens.map(({ bias }) => bias),
    context,
    prcOnly,
  );
  const chosen = [candidates.kept, candidates.keptAtFifty].filter((fit) => fit !== undefined);
  const form = prcOnly ? 'prc' : formOf(chosen[0]);
  const fitted = noisyBiases(measured, candidates, form, context);
  const laws = biasLaws(fitted);
  const byFet = new Map(fitted.map((bias) => [bias.fet, bias]));
  const caveats = caveatsOf(candidates, fitted, form);
  return {
    status: chosen.find(({ status }) => status !== 'converged')?.status ?? 'converged',
    form,
    misfit: chosen[0].variance,
    biases: fets.flatMap((fet) => byFet.get(fet) ?? interpolated(fet, laws, fitted[0]) ?? []),
    estimates: sharedEstimates(fitted),
    candidates: describeCandidates(candidates, measured),
    laws,
    notes: [...caveats.notes, ...(flicker ? ['kf and af come from the measured spectra.'] : [])],
    warnings: [
      ...warnings,
      ...spectra.warnings,
      ...screens.flatMap((one) => one.warnings),
      ...caveats.warnings,
    ],
  };
}

/** Those that belong to the device, where every bias has the one value. */
function sharedEstimates(biases: readonly NoisyBias[]): NoiseExtraction['estimates'] {
  const entries = Object.entries(biases[0].estimates).filter(
    ([name, { value }]) =>
      ['Tg', 'IgL', 'kf', 'af', 'fgr'].includes(name) &&
      biases.every(({ estimates }) => name in estimates && estimates[name].value === value),
  );
  return Object.fromEntries(entries);
}

function describeCandidates(
  { fits, kept, keptAtFifty }: Candidates,
  measured: readonly MeasuredBias[],
): NoiseCandidate[] {
  const unscreened = new Map(measured.map((bias) => [bias.fet, bias]));
  return fits.map((fit) => {
    const { model, own, shared } = fit.recipe;
    const modelled = modelledBy(fit);
    const all = modelled.map(({ bias, noiseAt }) => ({
      bias: unscreened.get(bias.fet) ?? bias,
      noiseAt,
    }));
    return {
      name: model.name,
      own,
      shared,
      errors: noiseErrors(all),
      physical: isPhysical(modelled),
      kept: fit === kept || fit === keptAtFifty,
    };
  });
}
