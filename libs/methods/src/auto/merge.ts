import { isLinear } from 'pinchoff/circuit';
import type { Warning } from 'pinchoff/core';
import { groupBy } from 'pinchoff/numerics';
import type { MethodOutput, ModelOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import type { DeviceResult } from '../result.js';
import type { StepName } from './step.js';

export interface Done {
  step: StepName;
  output: MethodOutput;
}

interface Candidate {
  step: StepName;
  fit: DeviceResult;
  card: ModelOutput;
}

const nameOf = ({ name, model }: ModelOutput): string => name ?? model.device;
const isSound = ({ fit, card }: Candidate): boolean =>
  fit.status !== 'failed' && (card.checks ?? []).every(({ passed }) => passed);

/** Sound before unsound, any bias before one bias, with noise before without, then the closer fit. */
function rank(candidate: Candidate): number[] {
  const { step, card, fit } = candidate;
  const { s = 0, current = 0 } = fit.errors as Partial<Record<string, number>>;
  return [
    Number(!isSound(candidate)),
    Number(isLinear(card.model.circuit)),
    Number(step !== 'noise'),
    s + current,
  ];
}

function byRank(a: Candidate, b: Candidate): number {
  const other = rank(b);
  return (
    rank(a)
      .map((value, place) => value - other[place])
      .find((difference) => difference !== 0) ?? 0
  );
}

/** One output. Each device's best model takes its name, and the others add their method's. */
export function merge(done: readonly Done[]): Required<MethodOutput> {
  const candidates = done.flatMap(({ step, output: { devices = [], models = [] } }) =>
    devices.flatMap((fit) =>
      models.filter((card) => nameOf(card) === fit.name).map((card) => ({ step, fit, card })),
    ),
  );
  const rankings = [...groupBy(candidates, ({ fit }) => fit.name).values()].map((group) =>
    group.toSorted(byRank),
  );
  const best = rankings.map(([first]) => first);
  // An unsound model would block the release of the sound ones.
  const dropped = rankings.flatMap(([first, ...rest]) =>
    isSound(first) ? rest.filter((one) => !isSound(one)) : [],
  );
  const all = mergeOutputs(done.map((one) => renamed(one, best, dropped)));
  return {
    ...all,
    notes: [
      ...best.map(({ step, fit }) => `The main card of ${fit.name} is its ${step} model.`),
      ...all.notes,
    ],
    warnings: [...dropped.map(whyDropped), ...all.warnings],
    devices: all.devices.sort((a, b) => Number(!isBest(a.name)) - Number(!isBest(b.name))),
    models: all.models.sort((a, b) => Number(!isBest(nameOf(a))) - Number(!isBest(nameOf(b)))),
  };

  function isBest(name: string): boolean {
    return best.some(({ fit }) => fit.name === name);
  }
}

function renamed(
  { step, output }: Done,
  best: readonly Candidate[],
  dropped: readonly Candidate[],
): MethodOutput {
  const { notes = [], devices = [], models = [], tables = [], plots = [], files = [] } = output;
  const rename = (name: string): string =>
    best.some((one) => one.fit.name === name && one.step !== step) ? `${name}_${step}` : name;
  const placed = <Item extends { section?: string }>(item: Item): Item => {
    const { section } = item;
    const isDevice = section !== undefined && devices.some(({ name }) => name === section);
    return {
      ...item,
      section: isDevice ? rename(section) : [step, section].filter(Boolean).join(': '),
    };
  };
  return {
    warnings: output.warnings,
    notes: notes.map((note) => `${step}: ${note}`),
    devices: devices
      .filter((fit) => !dropped.some((one) => one.fit === fit))
      .map((fit) => ({ ...fit, name: rename(fit.name) })),
    models: models
      .filter((card) => !dropped.some((one) => one.card === card))
      .map((card) => ({ ...card, name: rename(nameOf(card)) })),
    tables: tables.map(placed),
    plots: plots.map(placed),
    files: files.map((file) => ({ ...file, name: `${step}/${file.name}` })),
  };
}

function whyDropped({ step, fit, card: { checks = [] } }: Candidate): Warning {
  const reasons = checks
    .filter(({ passed }) => !passed)
    .map(({ name, detail }) => `it failed the ${name} check (${detail})`);
  return {
    message: `the ${step} model of ${fit.name} is left out: ${reasons.join('; ') || 'its fit failed'}`,
  };
}
