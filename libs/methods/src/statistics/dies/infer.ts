import type { Measurement } from 'pinchoff/formats';
import { groupBy, maxBy } from 'pinchoff/numerics';
import type { Bias } from 'pinchoff/rf';

/** A way to read a die's name from a path. */
interface Rule {
  says: string;
  dieOf: (file: string) => string;
}

const MOST_PARTS = 6;
const BY_FILE: Rule = { says: 'each file', dieOf: stemOf };

/**
 * Labels the dies among files that have no die label. One die is not measured twice in the same
 * way, so the dies are the coarsest split by folder or name in which nothing repeats.
 */
export function withInferredDies(measurements: readonly Measurement[]): {
  measurements: Measurement[];
  notes: string[];
} {
  const unlabelled = measurements.filter(
    ({ labels }) => labels.die === undefined && labels.role !== 'open' && labels.role !== 'short',
  );
  const groups = groupBy(unlabelled, ({ labels }) =>
    [labels.device, labels.lot, labels.wafer].join('\n'),
  );
  const inferred = new Map<Measurement, string>();
  const notes = new Set<string>();
  for (const files of groups.values()) {
    const rule = ruleFor(files);
    if (!rule) continue;
    for (const one of files) inferred.set(one, rule.dieOf(one.file));
    notes.add(`No label names the dies, so ${rule.says} was taken for one die.`);
  }
  return {
    measurements: measurements.map((one) =>
      inferred.has(one) ? { ...one, labels: { ...one.labels, die: inferred.get(one) } } : one,
    ),
    notes: [...notes],
  };
}

function ruleFor(files: readonly Measurement[]): Rule | undefined {
  const namesakes = groupBy(files, ({ file }) => baseOf(file));
  const kinds = new Map(
    files.map((one) => [one, kindOf(one, namesakes.get(baseOf(one.file))?.length !== 1)]),
  );
  const repeats = (some: readonly Measurement[]): boolean =>
    new Set(some.map((one) => kinds.get(one))).size < some.length;
  if (!repeats(files)) return undefined;
  const splits = rules().flatMap((rule) => {
    const dies = [...groupBy(files, ({ file }) => rule.dieOf(file)).values()];
    return dies.some(repeats) ? [] : [{ rule, dies: dies.length }];
  });
  const best = maxBy([...splits, { rule: BY_FILE, dies: files.length }], ({ dies }) => -dies);
  return best.dies === files.length ? BY_FILE : best.rule;
}

function rules(): Rule[] {
  const places = Array.from({ length: MOST_PARTS }, (_, k) => k);
  const byName = (part: (words: string[]) => string[]): Rule => ({
    says: 'each set of files that share a part of their name',
    dieOf: (file) => part(baseOf(file).split(/[_ -]+/)).join('_'),
  });
  return [
    ...places.map((depth) => ({
      says: 'each folder',
      dieOf: (file: string) =>
        file
          .split('/')
          .slice(0, -1)
          .slice(0, depth + 1)
          .join('/'),
    })),
    ...places.flatMap((k) => [
      byName((words) => words.slice(0, k + 1)),
      byName((words) => words.slice(-k - 1)),
      byName((words) => words.slice(k, k + 1)),
    ]),
  ];
}

/** What was measured, and how. A name that recurs in other folders stands in for an unknown bias. */
function kindOf({ file, labels, sweeps, tables }: Measurement, nameRecurs: boolean): string {
  const at = ({ vgs, vds, ig }: Bias, role: string): string =>
    role === 'forward' && ig !== undefined ? ig.toPrecision(2) : [vgs, vds].map(rounded).join();
  const unknown = sweeps.some(({ bias }) => bias.vgs === undefined);
  return [
    Math.round(labels.temperature ?? 0),
    unknown && nameRecurs ? baseOf(file) : '',
    ...sweeps.map(({ role, bias }) => role + at(bias, role)),
    ...tables.map(({ role, bias, columns }) => {
      const given: Partial<Record<string, Float64Array>> = columns;
      const steps = ['vgs', 'vds'].flatMap((name) => [0, 1, -1].map((row) => given[name]?.at(row)));
      return role + at(bias, role) + steps.map(rounded).join();
    }),
  ].join(';');
}

function rounded(volts: number | undefined): string {
  return volts === undefined ? '' : String(Math.round(100 * volts));
}

function stemOf(file: string): string {
  return file.replace(/\.[a-z]\w{1,4}$/i, '');
}

function baseOf(file: string): string {
  return stemOf(file.slice(file.lastIndexOf('/') + 1));
}
