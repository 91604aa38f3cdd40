import { count, percent, type Warning } from 'pinchoff/core';
import { maxBy, median } from 'pinchoff/numerics';
import { describeBias, describeFrequencies, pointsWhere } from 'pinchoff/rf';
import { NOT_FITTED } from '../bias-fits.js';
import type { DirectValues } from '../direct/direct-values.js';
import { BASIC_INTRINSIC_NAMES, type ElementName, namesIn } from '../elements.js';
import type { SmallSignalExtraction } from '../extraction.js';
import type { DeviceFit } from '../fit/fit-device.js';
import { PARTS } from '../fit/structure.js';
import { describeSample, describeSweep, isDummy, type Sample } from '../samples.js';
import type { SmallSignalSettings } from '../settings.js';
import { remedyFor, type Situation } from './advice.js';
import { explainError } from './explain.js';

type Findings = Omit<SmallSignalExtraction, 'notes' | 'warnings'>;

/** Above these S errors, a device and a single bias are poorly fitted. */
const POOR_FIT = 0.03;
const POOR_BIAS = 0.05;
const MOST_LISTED = 10;

const list = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

export function notesOn(
  findings: Findings,
  { joint, search }: DeviceFit,
  used: readonly DirectValues[],
  { refine }: SmallSignalSettings,
): string[] {
  const { biases, shell } = findings;
  const methods = list(used.map(({ method }) => `"${method}"`));
  const dummies = joint.members.filter(({ sample }) => isDummy(sample)).length;
  const sweeps = count(joint.members.length - dummies, 'sweep');
  const inputs = dummies > 0 ? `${sweeps} and ${count(dummies, 'dummy', 'dummies')}` : sweeps;
  const how = {
    joint: `the parasitics and the intrinsic elements were fitted together to ${inputs}${methods ? `, starting from ${used.length > 1 ? 'the methods' : 'the method'} ${methods}` : ''}.`,
    polish: `the parasitics are those of the methods ${methods}; only the intrinsic elements were fitted.`,
    none: `the parasitics are those of the methods ${methods}, and the intrinsic elements are in closed form.`,
  }[refine];
  const held = `the parasitics are as given, and each bias was fitted inside them.`;
  const parts = [...search.structure].map((part) => PARTS[part].description);
  const worst = maxBy(biases, ({ error }) => error);
  return [
    refine === 'joint' && joint.shell.free.length === 0 ? held : how,
    ...used.flatMap(({ method, caveat }) =>
      caveat && refine !== 'joint' ? [`of the method "${method}", note that ${caveat}.`] : [],
    ),
    parts.length > 0
      ? `the circuit has ${list(parts)}.`
      : 'the circuit has the basic elements only.',
    ...(biases.length > 1 && worst.error > POOR_FIT / 3 && worst.error <= POOR_BIAS
      ? [
          `the worst bias is ${describeBias(worst.sweep.bias)}, at ${percent(worst.error)}: ${explainError(worst, biases, shell)}.`,
        ]
      : []),
  ];
}

export function fitWarnings(
  findings: Findings,
  fit: DeviceFit,
  situation: Situation,
  { refine }: SmallSignalSettings,
): Warning[] {
  const { status, errors, biases } = findings;
  const messages = [
    status !== 'converged' && `the fit ended as "${status}", and its elements may not be the best`,
    (errors.sScreened ?? errors.s) > POOR_FIT &&
      `poor fit: the mean S error is ${percent(errors.s)}; do not rely on this model before the cause is found${refine === 'joint' ? '' : `, which may be that refine=${refine} keeps the direct methods' parasitics`}`,
    fit.search.structure.has('dummyOffsets') &&
      "the dummies do not agree with the pads and feeds that the device's sweeps call for, and settle no element: either their layout differs, or the circuit lacks a part and has bent its parasitics to fit",
    fit.joint.members.every(({ sample }) => sample.passive || isDummy(sample)) &&
      'no sweep shows any gain, so that this is the model of a passive two-port; a biased sweep is missing',
    ...undeterminedElements(findings, situation),
    negative(biases, 'gds', 'the device may oscillate there'),
    negative(
      biases,
      'Cds',
      "it stands for the open channel's delay, and may make a transient simulation unstable",
    ),
  ];
  return [
    ...messages.flatMap((message) => (message ? [{ message }] : [])),
    ...poorBiases(findings),
  ];
}

function negative(
  biases: Findings['biases'],
  name: 'gds' | 'Cds',
  meaning: string,
): string | false {
  const found = biases.filter(
    ({ estimates, sweep }) =>
      sweep.role !== 'forward' && estimates[name].determined && estimates[name].value < 0,
  );
  return (
    found.length > 0 &&
    `${name} is negative at ${count(found.length, 'bias', 'biases')}, such as ${describeBias(found[0].sweep.bias)}: ${meaning}`
  );
}

/** Of the shell and of the card's first bias, grouped by what would settle them. */
function undeterminedElements(
  { estimates, biases, highestGain }: Findings,
  situation: Situation,
): string[] {
  const best = biases[highestGain];
  const flagged = (name: ElementName): boolean => {
    const { determined, note } = { ...estimates, ...best.estimates }[name];
    return !determined && note !== NOT_FITTED;
  };
  const byRemedy = new Map<string, ElementName[]>();
  const names = [
    ...namesIn(estimates),
    ...(best.sweep.role === 'hot' ? BASIC_INTRINSIC_NAMES : []),
  ];
  for (const name of names.filter(flagged)) {
    const remedy = remedyFor(name, best.intrinsic, situation);
    if (remedy) byRemedy.set(remedy, [...(byRemedy.get(remedy) ?? []), name]);
  }
  return Array.from(
    byRemedy,
    ([remedy, open]) =>
      `the data do not determine ${list(open)}; ${remedy} would settle ${open.length > 1 ? 'them' : 'it'}`,
  );
}

function poorBiases({ biases, shell }: Findings): Warning[] {
  const usual = median(biases.map(({ error }) => error));
  const worst = maxBy(biases, ({ error }) => error);
  const poor = biases
    .filter(
      (fit) =>
        fit.leftOut ||
        (fit.error > POOR_BIAS && fit.error > 2 * usual) ||
        (fit === worst && fit.error > POOR_FIT && (fit.error > POOR_BIAS || usual > POOR_FIT)),
    )
    .sort(
      (first, second) =>
        Number(second.leftOut) - Number(first.leftOut) || second.error - first.error,
    );
  const each = poor.slice(0, MOST_LISTED).map((fit) => ({
    file: fit.file,
    message:
      `${describeSweep(fit.sweep)} has an S error of ${percent(fit.error)}: ${explainError(fit, biases, shell)}` +
      (fit.leftOut ? '. This sweep was left out of the fit of the parasitics' : ''),
  }));
  const rest = poor.slice(MOST_LISTED);
  if (rest.length === 0) return each;
  const leftOut = rest.filter((fit) => fit.leftOut).length;
  const message = `${count(rest.length, 'more bias is', 'more biases are')} poorly fitted, and ${leftOut} of them left out of the fit of the parasitics`;
  return [...each, { message }];
}

/** Names the dummies that the fit did not use. */
export function droppedDummyWarnings(
  inBand: readonly Sample[],
  fitted: readonly Sample[],
): Warning[] {
  const used = new Set(fitted.map(({ sweep }) => sweep));
  return inBand
    .filter((sample) => isDummy(sample) && !used.has(sample.sweep))
    .map((dummy) => ({
      file: dummy.file,
      message: `${describeSample(dummy)} does not fit any pads and feeds of this device, and was left out; check its label`,
    }));
}

/** Names the frequencies in the band that the fit did not use. */
export function droppedPointWarnings(
  inBand: readonly Sample[],
  fitted: readonly Sample[],
): Warning[] {
  const used = new Map(fitted.map((sample) => [sample.sweep, sample]));
  const warnings = inBand.flatMap((sample) => {
    const { frequency = sample.frequency } = used.get(sample.sweep) ?? {};
    if (frequency.length === sample.frequency.length) return [];
    const kept = new Set(frequency);
    const dropped = pointsWhere(sample.frequency, (hertz) => !kept.has(hertz));
    const where =
      dropped.length > 0 ? describeFrequencies(sample.frequency, dropped) : 'repeated frequencies';
    const message = `${describeSample(sample)} jumps away from its neighbouring points at ${where}, which the fit leaves out`;
    return [{ file: sample.file, message }];
  });
  const rest = warnings.length - MOST_LISTED;
  if (rest <= 0) return warnings;
  return [
    ...warnings.slice(0, MOST_LISTED),
    { message: `bad points were left out of ${count(rest, 'more sweep')}` },
  ];
}
