import { type Estimate, InputError, type ProgressListener, stage } from 'pinchoff/core';
import {
  channelOf,
  type ElementValues,
  extractNoise,
  extractSmallSignal,
  type NoiseBench,
  type NoiseExtraction,
  type SmallSignalExtraction,
  type SmallSignalSettings,
} from 'pinchoff/fet';
import { linspace, maxBy } from 'pinchoff/numerics';
import { earlierCircuits, extractedCircuits, type LinearCircuits, ownSweeps } from './circuits.js';
import type { NoiseDevice } from './devices.js';
import { type HostCircuits, hostCircuits } from './large-signal-cards.js';
import { type NoiseOptions, noiseSettingsOf } from './options.js';

export interface DeviceFit {
  circuits: LinearCircuits | HostCircuits;
  extraction: NoiseExtraction;
}

/** A good bench's scatter gives about a quarter of this misfit. */
const DOUBTFUL_MISFIT = 0.2;
/** Shares of Rg + Rs + Ri to try, from a device that is mostly channel to one of long fingers. */
const SPLITS = Array.from(linspace(0.08, 0.55, 8), (Rg) => ({ Rg, Rs: 0.025 + Rg / 2 }));
/** The S-parameters rule out a value that is more standard errors away than this. */
const REACH = 3.5;

/** Another circuit must keep the S error within the first factor, and cut the misfit to the second. */
const SAME_S_ERROR = 1.05;
const BETTER_MISFIT = 0.7;
const DETERMINED_WITHIN = 0.1;

/** The device's circuit, from an earlier model or its S-parameters, and the noise inside it. */
export function fitDevice(
  device: NoiseDevice,
  bench: NoiseBench,
  ambient: number,
  options: NoiseOptions,
  progress: ProgressListener,
): DeviceFit {
  const { model, measurements } = device;
  const inside = (circuits: DeviceFit['circuits'], part: ProgressListener): DeviceFit => {
    const problem = { fets: circuits.fets, measurements, bench, prcOnly: 'host' in circuits };
    return { circuits, extraction: extractNoise(problem, noiseSettingsOf(options), part) };
  };
  const [first, second] = [stage(progress, 0, 0.4), stage(progress, 0.4, 0.7)];
  if (model) {
    if (options.Rp) throw new InputError("Rp cannot be added to an earlier model's circuit");
    return channelOf(model.circuit)
      ? inside(hostCircuits(device, model, ambient, first), second)
      : inside(earlierCircuits(device, model, ambient), second);
  }
  if (!ownSweeps(device).some(({ sweep }) => sweep.role === 'hot' && sweep.frequency.length > 0)) {
    throw new InputError(
      'there are noise data, but no S-parameters or earlier model to put them in',
    );
  }
  const settings = circuitSettings(options);
  const smallSignal = extractSmallSignal(device, settings, first);
  const fit = inside(extractedCircuits(device, smallSignal, ambient), second);
  if (fit.extraction.misfit < DOUBTFUL_MISFIT) return fit;

  // S-parameters may not tell Rg and Rs from Ri, but noise does: only Ri's can be cancelled.
  const trials = otherSplits(smallSignal);
  const others = trials.flatMap((fix, k) => {
    const part = stage(stage(progress, 0.7, 1), k / trials.length, (k + 1) / trials.length);
    const other = extractSmallSignal(
      device,
      { ...settings, fix: { ...settings.fix, ...fix } },
      stage(part, 0, 0.5),
    );
    const { gm } = other.biases[other.highestGain].intrinsic;
    if (
      other.status === 'failed' ||
      !(gm > 0) ||
      other.errors.s > SAME_S_ERROR * smallSignal.errors.s
    )
      return [];
    return [
      inside(
        extractedCircuits(device, asUncertainAs(smallSignal, other), ambient),
        stage(part, 0.5, 1),
      ),
    ];
  });
  const better = others.filter(
    ({ extraction }) => extraction.misfit < BETTER_MISFIT * fit.extraction.misfit,
  );
  return maxBy([fit, ...better], ({ extraction }) => -extraction.misfit);
}

function circuitSettings({ circuit, Rp }: NoiseOptions): Partial<SmallSignalSettings> {
  return Rp ? { ...circuit, gateConductance: true, fix: { ...circuit.fix, Gfs: 1 / Rp } } : circuit;
}

/** Other values for those of Rg and Rs that the S-parameters leave open. Their sum with Ri is known. */
function otherSplits({
  shell,
  estimates,
  biases,
  highestGain,
}: SmallSignalExtraction): ElementValues[] {
  const open = (['Rg', 'Rs'] as const).filter((name) => !estimates[name].determined);
  const total = shell.Rg + shell.Rs + biases[highestGain].intrinsic.Ri;
  if (open.length === 0) return [];
  return SPLITS.filter((shares) =>
    open.every(
      (name) => Math.abs(shares[name] * total - shell[name]) <= REACH * estimates[name].stdError,
    ),
  ).map((shares) => Object.fromEntries(open.map((name) => [name, shares[name] * total])));
}

/** Rg and Rs are held at a guess, so no element is surer than it was, nor than how far it has moved. */
function asUncertainAs(
  free: SmallSignalExtraction,
  held: SmallSignalExtraction,
): SmallSignalExtraction {
  const restated = (
    from: Partial<Record<string, Estimate>>,
    to: Record<string, Estimate>,
  ): Record<string, Estimate> =>
    Object.fromEntries(
      Object.entries(to).map(([name, estimate]) => {
        const { value = 0, stdError: own = 0, determined = true } = from[name] ?? {};
        const stdError = Math.max(estimate.stdError, own, Math.abs(estimate.value - value));
        const open = !determined || stdError > DETERMINED_WITHIN * Math.abs(estimate.value);
        const flag = { determined: false, note: 'the S-parameters leave it open' };
        return [name, { ...estimate, stdError, ...(open && flag) }];
      }),
    );
  return {
    ...held,
    estimates: restated(free.estimates, held.estimates),
    biases: held.biases.map((fit, k) => ({
      ...fit,
      estimates: restated(free.biases[k].estimates, fit.estimates),
    })),
    warnings: free.warnings,
    notes: [
      ...held.notes,
      'Of the circuits that fit the S-parameters alike, the one whose Rg and Rs best fit the noise was taken.',
    ],
  };
}
