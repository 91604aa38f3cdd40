import { spanOf } from 'pinchoff/cards';
import { atRf, describeConditions, type PortConditions } from 'pinchoff/circuit';
import { engineering, InputError, type ProgressListener, stage } from 'pinchoff/core';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { clamp } from 'pinchoff/numerics';
import { POWER_ROLES } from '../large-signal/power.js';
import type { MethodContext, MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { Amplifier } from './amplifier.js';
import { simulateIv } from './iv.js';
import { simulateNetwork } from './network.js';
import { ANALYSES, type Analysis } from './options.js';
import { simulatePowerSweep, simulateTwoTone } from './power-sweep.js';
import { simulatePull } from './pull.js';
import type { Subject } from './subject.js';

const ABLE: Record<Subject['kind'], { what: string; analyses: readonly Analysis[] }> = {
  fet: { what: 'a large-signal model', analyses: ANALYSES },
  linear: { what: 'a linear model', analyses: ['s-parameters', 'noise'] },
  diode: { what: 'a diode', analyses: ['iv', 's-parameters'] },
};

/** Runs the analyses that the options ask for. The first power measurement sets the usual bias and tone. */
export function analyse(
  subject: Subject,
  measurements: readonly Measurement[],
  { progress, limits }: Pick<MethodContext, 'progress' | 'limits'>,
): MethodOutput {
  const wanted = wantedOf(subject);
  if (wanted.length === 0) return {};
  const measured = measurements
    .flatMap(({ tables }) => tables)
    .find(({ role }) => POWER_ROLES.includes(role));
  const conditions = subject.chosen(measured?.bias);
  const withNoise = wanted.includes('noise');
  const steps = wanted.filter((each) => each !== 'noise' || !wanted.includes('s-parameters'));

  let share: ProgressListener = progress;
  let fraction = 0;
  const report: ProgressListener = (state) =>
    share({ ...state, fraction: (fraction = state.fraction) });
  const tick = (): void => share({ fraction, message: 'harmonic balance' });
  const amplifier = new Amplifier(subject, conditions, toneOf(subject, measured), tick);
  const runners: Record<Analysis, () => MethodOutput> = {
    iv: () => simulateIv(subject, report),
    's-parameters': () =>
      simulateNetwork(subject, conditions, withNoise, { limits, progress: report }),
    noise: () => runners['s-parameters'](),
    'power-sweep': () => simulatePowerSweep(amplifier, report),
    'two-tone': () => simulateTwoTone(amplifier, report),
    'load-pull': () => simulatePull('load', amplifier, report),
    'source-pull': () => simulatePull('source', amplifier, report),
  };
  const outputs = steps.map((analysis, done) => {
    [share, fraction] = [stage(progress, done / steps.length, (done + 1) / steps.length), 0];
    return runners[analysis]();
  });
  const driven = wanted.some((analysis) => POWER_ROLES.some((role) => role === analysis));
  const message = `${subject.name}: the model was fitted to DC alone, so its RF results take no account of frequency`;
  const unfounded = !spanOf(subject.model, 'frequency') && wanted.some((each) => each !== 'iv');
  return mergeOutputs([
    setting(subject, conditions, driven ? amplifier : undefined),
    { warnings: unfounded ? [{ message }] : [] },
    ...outputs,
  ]);
}

function wantedOf(subject: Subject): readonly Analysis[] {
  const { what, analyses: able } = ABLE[subject.kind];
  const asked = subject.options.analyses;
  const beyond = asked?.filter((analysis) => !able.includes(analysis)) ?? [];
  if (beyond.length > 0) {
    throw new InputError(
      `${subject.name} has ${what}, which gives ${able.join(' and ')} but not ${beyond.join(' or ')}`,
    );
  }
  const usual = (analysis: Analysis): boolean =>
    analysis === 'noise' ? subject.hasNoiseSources : analysis !== 'source-pull';
  return able.filter((analysis) => asked?.includes(analysis) ?? usual(analysis));
}

/** Low enough in the band that the harmonics are inside it too. */
function toneOf({ options, band }: Subject, measured?: LabelledTable): number {
  const columns: Partial<Record<string, Float64Array>> = measured?.columns ?? {};
  const round = clamp(Number((band[1] / 10).toPrecision(1)), ...band);
  return options.frequency ?? columns.frequency?.find((hertz) => hertz > 0) ?? round;
}

/** Says what was simulated, and what in that is doubtful. */
function setting(
  subject: Subject,
  conditions: PortConditions,
  amplifier?: Amplifier,
): MethodOutput {
  const { bias = {}, voltages = {} } = conditions;
  const reached = {
    vgs: [bias.vgs ?? []].flat(),
    vds: [bias.vds ?? []].flat(),
    [atRf('vgs')]: [bias.vgs ?? []].flat(),
    [atRf('vds')]: [bias.vds ?? []].flat(),
    voltage: Object.values(voltages),
    frequency: amplifier ? [amplifier.hertz] : [],
    ...Object.fromEntries(
      Object.entries(subject.options.parameters).map(([name, value]) => [name, [value]]),
    ),
  };
  const tone = amplifier ? `, and driven at ${engineering(amplifier.hertz, 'Hz')}` : '';
  return {
    notes: [`${subject.name} is simulated at ${describeConditions(conditions)}${tone}.`],
    warnings: [
      ...subject.beyondValidity('the simulation', reached),
      ...(amplifier?.stabilityWarnings() ?? []),
    ],
  };
}
