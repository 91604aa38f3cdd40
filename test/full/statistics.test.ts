import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { smallSignalNetwork } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { faultsOf, methodNamed, type Run, runMethod } from 'pinchoff/methods';
import { extent, Random } from 'pinchoff/numerics';
import { sAt, toForm } from 'pinchoff/rf';
import {
  AT_ROOM,
  benchOf,
  gridOf,
  KNOWN_CURRENTS,
  knownFet,
  sweepsOf,
  tableOf,
} from '../support/known-fets.js';
import { cellOf, dieElements, measuredDies, rhoOf, sigmaOf } from '../support/simulated-dies.js';
import { systemNgspice } from '../support/system-ngspice.js';

let folder: string;
beforeAll(async () => void (folder = await mkdtemp(join(tmpdir(), 'pinchoff-statistics-'))));
afterAll(() => rm(folder, { recursive: true }));

async function exported(measurements: Measurement[], options: object): Promise<Run> {
  const run = await runMethod(
    methodNamed('statistics'),
    { measurements, models: [] },
    { runs: 100, ...options },
  );
  for (const { name, text } of run.files) await writeFile(join(folder, name), text);
  return run;
}

/** The currents into the gate and the drain of some instances, beside the plain card. */
async function simulated(
  device: string,
  section: string,
  copies: number,
  sources: string[],
  analysis: string,
  seed = 1,
) {
  const instances = Array.from({ length: copies }, (_, k) => k);
  const vectors = await systemNgspice(
    [
      `.include ${join(folder, `${device}.lib`)}`,
      `.lib ${join(folder, `${device}.statistics.lib`)} ${section}`,
      ...instances.flatMap((k) => [
        `Vg${k} g${k} 0 ${sources[0]}`,
        `Vd${k} d${k} 0 ${sources[1]}`,
        `X${k} d${k} g${k} 0 fet_${device}_stat`,
      ]),
      ...[`.option seed=${seed}`, analysis, '.end', ''],
    ].join('\n'),
  );
  return instances.map((k) => ['g', 'd'].map((pin) => vectors.get(`i(v${pin}${k})`)![0].neg()));
}

const seeds = (count: number) => Array.from({ length: count }, (_, k) => k + 1);

describe('a population with S-parameters alone, in Debian ngspice', () => {
  const dies = dieElements(30, 7);
  const truth = dies.map((die) => {
    const y = toForm(
      { form: 'S', signal: sAt(smallSignalNetwork(die, Float64Array.of(4e9)), 0) },
      'Y',
    ).signal;
    return [y.at(0, 0), y.at(1, 0)];
  });
  const logs = (some: typeof truth, k: number) => some.map((y) => Math.log(y[k].abs()));
  const admittances = (section: string, copies: number, seed?: number) =>
    simulated('4x50', section, copies, ['dc 0 ac 1', 'dc 0'], '.ac lin 1 4e9 4e9', seed);
  beforeAll(async () => {
    const { result } = await exported(measuredDies(dies, { cold: false }), {});
    expect(faultsOf(result)).toEqual([]);
  });

  test.each([
    ['mc', 150, 1],
    ['mc_each', 8, 50],
  ])('%s gives back the spread and correlation of Y11 and Y21', async (section, runs, copies) => {
    const drawn: typeof truth = [];
    for (const seed of seeds(runs)) drawn.push(...(await admittances(section, copies, seed)));
    const chance = 3 / Math.sqrt(2 * drawn.length);
    for (const k of [0, 1]) {
      expect(Math.abs(sigmaOf(logs(drawn, k)) / sigmaOf(logs(truth, k)) - 1)).toBeLessThan(chance);
    }
    const rho = (some: typeof truth) => rhoOf(logs(some, 0), logs(some, 1));
    expect(Math.abs(rho(drawn) - rho(truth))).toBeLessThan(chance);
  });

  test('in mc, the instances of one run are on one die', async () => {
    const [first, second] = logs(await admittances('mc', 2), 1);
    expect(first).toBeCloseTo(second, 9);
  });

  test.each(['slow', 'mc'])('%s honours the multiplier of an instance', async (section) => {
    const vectors = await systemNgspice(
      [
        `.lib ${join(folder, '4x50.statistics.lib')} ${section}`,
        ...['Vg g 0 dc 0 ac 1', 'V1 d1 0 0', 'V2 d2 0 0'],
        ...['X1 d1 g 0 fet_4x50_stat', 'X2 d2 g 0 fet_4x50_stat m=3', '.ac lin 1 4e9 4e9', '.end'],
      ].join('\n'),
    );
    expect(vectors.get('i(v2)')![0].div(vectors.get('i(v1)')![0]).re).toBeCloseTo(3, 6);
  });

  test('every die lies between slow and fast in gm and fT', async () => {
    const [[slow], [fast]] = [await admittances('slow', 1), await admittances('fast', 1)];
    for (const figure of [
      (y: typeof slow) => y[1].abs(),
      (y: typeof slow) => y[1].abs() / y[0].abs(),
    ]) {
      const [low, high] = extent(truth.map(figure));
      expect(figure(slow)).toBeLessThan(low);
      expect(figure(fast)).toBeGreaterThan(high);
    }
  });
});

test('dies with I-V give back their threshold, and corners and Monte Carlo of the current', async () => {
  const random = new Random(3);
  const { Vto, beta } = KNOWN_CURRENTS.tom;
  const dies = seeds(8).map(() => {
    const [a, b] = [random.normal(), random.normal()];
    return { Vto: Vto + 0.04 * a, beta: beta * Math.exp(0.05 * (0.8 * b - 0.6 * a)) };
  });
  const fets = dies.map((values) => knownFet('tom', 'statz', values));
  const measurements = fets.flatMap((fet, k) => {
    const [bench, labels] = [benchOf(fet, AT_ROOM, random), { device: 'tom', die: `${k}` }];
    const biases = gridOf([-1.6, -0.85, -0.25, 0.2], [0, 1, 3]);
    return [
      tableOf('iv.csv', 'iv', bench.currents(), labels),
      sweepsOf(bench.sweeps(biases), labels),
    ];
  });
  const largeSignal = { charge: 'statz', dispersion: 'none', selfHeating: false };
  const { result } = await exported(measurements, { model: 'tom', largeSignal });
  expect(faultsOf(result)).toEqual([]);
  const sigma = Number(cellOf(result, 'spread of the parameters', 'Vto', 'Sigma'));
  expect(sigma / sigmaOf(dies.map((die) => die.Vto))).toBeCloseTo(1, 1);

  const truth = fets.map((fet) => benchOf(fet).currents([{ vgs: -0.5, vds: 2 }])[0].id);
  const currents = async (section: string, copies: number, seed?: number) =>
    (await simulated('tom', section, copies, ['-0.5', '2'], '.op', seed)).map(
      ([, drain]) => drain.re,
    );
  expect((await currents('slow', 1))[0]).toBeLessThan(extent(truth)[0]);
  expect((await currents('fast', 1))[0]).toBeGreaterThan(extent(truth)[1]);
  const drawn: number[] = [];
  for (const seed of seeds(10)) drawn.push(...(await currents('mc_each', 10, seed)));
  expect(Math.abs(sigmaOf(drawn) / sigmaOf(truth) - 1)).toBeLessThan(0.22);
});
