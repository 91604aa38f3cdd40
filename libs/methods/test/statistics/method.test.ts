import { beforeAll, describe, expect, test } from 'vitest';
import type { Model } from 'pinchoff/circuit';
import { smallSignalCircuit } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { faultsOf, type Run, runMethod } from 'pinchoff/methods';
import {
  cellOf,
  DIE_GRID,
  dieElements,
  logsOf,
  measuredDies,
  rhoOf,
  sigmaOf,
} from '../../../../test/support/simulated-dies.js';
import { HOT, hot, SHELL, simulate } from '../../../../test/support/simulated-fets.js';
import { commonBias } from '../../src/statistics/dies/bias.js';
import { dieGroupsOf } from '../../src/statistics/dies/groups.js';
import { statistics } from '../../src/statistics/method.js';

const run = (measurements: Measurement[], options = {}, models: Model[] = []) =>
  runMethod(statistics, { measurements, models }, { runs: 100, ...options });
const spreadOf = ({ result }: Run, name: string, column = 'True spread') =>
  Number(cellOf(result, 'spread of the parameters', name, column)) / 100;
const warningsOf = ({ result }: Run) => result.warnings.map(({ message }) => message).join('\n');

describe('dies with S-parameters', () => {
  const dies = dieElements(20, 1);
  let output: Run;
  beforeAll(async () => {
    output = await run(measuredDies([...dies, { ...dies[0], Cgd: 1.5 * HOT.Cgd }]));
  });

  test('give back their spread and correlation, and pass every check', () => {
    expect(faultsOf(output.result)).toEqual([]);
    for (const name of ['gm', 'Cgs', 'gds', 'Rs']) {
      expect(spreadOf(output, name) / sigmaOf(logsOf(dies, name)), name).toBeCloseTo(1, 1);
    }
    const truth = rhoOf(logsOf(dies, 'gm'), logsOf(dies, 'Cgs'));
    expect(cellOf(output.result, 'correlations', 'gm', 'Cgs')).toBeCloseTo(truth, 1);
  });

  test("what is only the extraction's error is not called spread", () => {
    expect(spreadOf(output, 'Ri')).toBeLessThan(0.8 * spreadOf(output, 'Ri', 'Observed spread'));
    expect(cellOf(output.result, 'spread of the parameters', 'Ri', 'Note')).toContain(
      'not told apart',
    );
  });

  test('the one bad die is flagged, with the cause', () => {
    expect(warningsOf(output).match(/\w+ is an outlier.*/g)).toEqual([
      expect.stringMatching(/4x50_D20 is an outlier, and was left out: Cgd is \d+ sigma high/),
    ]);
  });

  test('the plain card has no sections, and the attachment has them all', () => {
    const textOf = (name: string) => output.files.find((file) => file.name === name)!.text;
    expect(textOf('4x50.lib')).not.toMatch(/^\.lib/m);
    expect(textOf('4x50.statistics.lib').match(/(?<=^\.lib ).*/gm)).toEqual([
      'typical',
      'slow',
      'fast',
      'mc',
      'mc_each',
    ]);
    expect(output.result.models[0].files).toContain('4x50.statistics.lib');
  });
});

describe('earlier models', () => {
  const modelsOf = (dies: Record<string, number>[], device = '4x50'): Model[] =>
    dies.map(({ Rs, gm, Cgs, gds }, k) => ({
      ...{ device: `${device}_D${k}`, family: 'small-signal', title: 'known', variants: [] },
      circuit: smallSignalCircuit({ ...SHELL, Rs }, { ...HOT, gm, Cgs, gds }),
      bias: { vgs: 0, vds: 3 },
      validity: [{ quantity: 'frequency', unit: 'Hz', low: 1e9, high: 40e9 }],
    }));
  const dies = dieElements(30, 2);

  test('are the dies, and give the same bytes each time', async () => {
    const [first, second] = [await run([], {}, modelsOf(dies)), await run([], {}, modelsOf(dies))];
    expect(faultsOf(first.result)).toEqual([]);
    expect(spreadOf(first, 'gds')).toBeCloseTo(sigmaOf(logsOf(dies, 'gds')), 6);
    expect(warningsOf(first)).toContain("the extraction's own error is not known");
    expect(second.files.slice(0, -2)).toEqual(first.files.slice(0, -2));
    expect(second.result.tables).toEqual(first.result.tables);
  });

  test('corners that leave dies outside fail their check, unless they may widen', async () => {
    const narrow = await run([], { sigma: 1, widen: false }, modelsOf(dies));
    expect(faultsOf(narrow.result)).toEqual([expect.stringContaining('outside the corners')]);
    expect(faultsOf((await run([], { sigma: 1 }, modelsOf(dies))).result)).toEqual([]);
  });

  test('that are all the same are said to have no spread', async () => {
    const output = await run([], {}, modelsOf(dies.slice(0, 5).fill(dies[0])));
    expect(faultsOf(output.result)).toEqual([]);
    expect(warningsOf(output)).toContain('is this one die');
  });

  test('of different sizes are refused', async () => {
    const mixed = [...modelsOf(dies), ...modelsOf(dies, '2x25')];
    await expect(run([], {}, mixed)).rejects.toThrow('one size, and the models are of 4x50, 2x25');
  });
});

describe('finding the dies', () => {
  const dies = dieElements(6, 3);
  const unlabelled = (cold: boolean) => measuredDies(dies, { cold, labels: () => ({}) });
  const renamed = (files: Measurement[], name: (k: number) => string) =>
    files.map((one, k) => ({ ...one, file: name(k) }));

  test.each([
    ['each folder', unlabelled(true), 2],
    ['each file', renamed(unlabelled(false), (k) => `all/m${k}.s2p`), 1],
    [
      'a part of their name',
      renamed(unlabelled(true), (k) => `${k % 2 ? 'off' : 'on'}_${k >> 1}.s2p`),
      2,
    ],
  ])('with no labels: %s', (says, files, each) => {
    const { groups, notes } = dieGroupsOf(files);
    expect(groups[0].dies.map(({ measurements }) => measurements.length)).toEqual(
      dies.map(() => each),
    );
    expect(notes.join()).toContain(says);
  });

  test('bare files with no bias get statistics, and a dead die is left out', async () => {
    const files = measuredDies([...dies, { ...dies[0], gm: 1e-3 }], {
      cold: false,
      labels: () => ({}),
    });
    const bare = files.map((one) => ({ ...one, sweeps: [{ ...one.sweeps[0], bias: {} }] }));
    const output = await run(renamed(bare, (k) => `m${k}.s2p`));
    expect(faultsOf(output.result)).toEqual([]);
    expect(warningsOf(output)).toMatch(/no file gives its gate bias[^]*dut_m6 is an outlier/);
  });

  test('devices of one size are pooled, and another size is not', () => {
    const labels = (k: number) => ({ device: `T${k}`, fingers: k < 5 ? 4 : 2, fingerWidth: 50e-6 });
    const { groups, warnings } = dieGroupsOf(measuredDies(dies, { labels }));
    expect(groups.map(({ name, dies: own }) => [name, own.length])).toEqual([['4x50', 5]]);
    expect(warnings.map(({ message }) => message).join()).toMatch(/T5 has 1 die.*T0, .* one size/);
  });

  test('too few dies, or dies at different biases, are refused', async () => {
    await expect(run(measuredDies(dies.slice(0, 3)))).rejects.toThrow(
      /at least 5 dies.*4x50 has 3 dies/,
    );
    const scattered = dies.flatMap((die, k) =>
      simulate(SHELL, [hot(die, -k / 10)], undefined, DIE_GRID, { die: `${k}` }),
    );
    await expect(run(scattered)).rejects.toThrow(/at one bias; they are at .*Vgs = -100 mV/);
  });

  test('dies that were set to one drain current share a bias', () => {
    const offers = dies.map((_, k) => ({
      name: `${k}`,
      biases: [{ bias: { vgs: -k / 20, vds: 3, id: 0.02 }, gain: 1 }],
    }));
    expect(commonBias('dut', offers)).toMatchObject({
      bias: { vds: 3, id: 0.02 },
      places: dies.map(() => 0),
    });
  });
});
