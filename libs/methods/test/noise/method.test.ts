import {
  charge,
  current,
  type Model,
  noiseParameters,
  readModel,
  resistor,
  sParameters,
  voltage,
} from 'pinchoff/circuit';
import { hasNoiseData, shellElements, shellParameters } from 'pinchoff/fet';
import { type Measurement, readContents } from 'pinchoff/formats';
import { faultsOf, methodNamed, type Run, runMethod } from 'pinchoff/methods';
import { complex, lnCosh, Random, variable } from 'pinchoff/numerics';
import { availableGain, buildNetwork, matrix2, noiseAt, noiseFactor, sAt, toDb } from 'pinchoff/rf';
import { describe, expect, it } from 'vitest';
import {
  GRID,
  HOT,
  hot,
  measurementOf,
  OPEN,
  pinchOff,
  SHELL,
  SHORT,
  simulate,
} from '../../../../test/support/simulated-fets.js';
import {
  figureFile,
  figuresOf,
  NOISE_GRID,
  scattered,
  trueNoise,
  TUNER_STATES,
  withNoiseBlock,
} from '../../../../test/support/simulated-noise.js';

const run = (measurements: Measurement[], options = {}, models: Model[] = []) =>
  runMethod(methodNamed('noise'), { measurements, models }, options);
const textOf = ({ files }: Run, name: string) => files.find((file) => file.name === name)!.text;
const sweepsOf = async (done: Run, name: string) =>
  (await readContents(name, new TextEncoder().encode(textOf(done, name)))).sweeps;

describe('the noise method', () => {
  const random = new Random(4);
  const weak = { ...HOT, gm: 0.05, Cgs: 140e-15 };
  const silent = simulate(SHELL, [hot(weak, -0.5), hot(), pinchOff(), OPEN, SHORT], random, GRID, {
    device: 'q',
    temperature: 340,
  });
  const truths = [weak, HOT].map((intrinsic, k) =>
    trueNoise({ ...SHELL, ...intrinsic }, { Tg: 340, Td: 1400 * (k + 1), IgL: 2e-6, ambient: 340 }),
  );
  const noisy = silent.map((file, k) =>
    k < 2 ? withNoiseBlock(file, scattered(truths[k], random)) : file,
  );

  it('extracts the circuit first, at the labelled ambient, and ships checked cards', async () => {
    const done = await run(noisy, { predict: { width: 2 }, frequency: 12e9 });
    const [device] = done.result.devices;
    expect(faultsOf(done.result)).toEqual([]);
    expect(
      done.result.models.map(({ name, checks }) => [name, checks[0].detail.includes('noise')]),
    ).toEqual([
      ['q', true],
      ['q_predicted', true],
    ]);
    expect(device.parameters.Tg.value / 340).toBeCloseTo(1, 1);
    expect(device.biases.slice(0, 2).map(({ parameters }) => parameters.Td.value / 1400)).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(2, 1),
    ]);
    expect(truths[1].nfminDb[5]).toBeLessThan(truths[0].nfminDb[5]);
    expect(done.result.notes.join()).toMatch(/At 12 GHz NFmin is least.*Vgs = -200 mV/);
    const sweeps = [...(await sweepsOf(done, 'q.mdf')), ...(await sweepsOf(done, 'q.s2p'))];
    expect(sweeps.map(({ noise }) => noise?.nfminDb[6])).toEqual(
      [0, 1, undefined, 1].map((k) =>
        k === undefined ? k : (expect.closeTo(truths[k].nfminDb[6], 1.7) as number),
      ),
    );
    expect(textOf(done, 'q.va')).toContain('white_noise');
  });

  it('puts every kind of source into a card that ngspice agrees with', async () => {
    const options = {
      model: 'prc',
      complexC: true,
      recombination: true,
      fix: { kf: 2e-11 },
      followSimulator: true,
    };
    const withCurrent = noisy.map((file) => ({
      ...file,
      sweeps: file.sweeps.map((one) => ({ ...one, bias: { ...one.bias, id: 0.02 } })),
    }));
    const done = await run(withCurrent, options);
    const names = readModel(textOf(done, 'q.model.json')).circuit.parameters.map(
      ({ name }) => name,
    );
    expect(names).toEqual(expect.arrayContaining(['P', 'R', 'C', 'Cim', 'IgL', 'kf']) as string[]);
    expect(faultsOf(done.result)).toEqual([]);
  });

  it('adds noise to an earlier small-signal model, from an unlabelled tuner file', async () => {
    const earlier = await runMethod(methodNamed('small-signal'), {
      measurements: silent,
      models: [],
    });
    const tuner = figureFile(
      'tuner',
      figuresOf(truths[0], () => TUNER_STATES),
      { vgs: -0.5, vds: 3 },
    );
    const done = await run([tuner], {}, [readModel(textOf(earlier, 'q.model.json'))]);
    const measured = done.result.devices[0].biases.find(({ vgs }) => vgs === -0.5)!;
    expect(measured.parameters.Td.value / 1400).toBeCloseTo(1, 1);
    expect(measured.parameters.Tg.value / 340).toBeCloseTo(1, 1);
    expect(faultsOf(done.result)).toEqual([]);
  });

  it('corrects figures for a network among the files, unless told not to', async () => {
    const loss = 0.8;
    const s21 = Math.sqrt(loss);
    const pad = buildNetwork(GRID, [50, 50], () => matrix2(0, s21, s21, 0));
    const network = measurementOf('cable.s2p', [
      { ...pad, role: 'input-network', bias: {}, variables: {} },
    ]);
    const rows = figuresOf(truths[1], () => [complex(0)]).map((row) => ({
      ...row,
      nfDb: row.nfDb - toDb(loss),
    }));
    const files = [...silent, network, figureFile('f50', rows, { vgs: -0.2, vds: 3 })];
    const [corrected, raw] = await Promise.all(
      [true, false].map((networks) =>
        run(files, { networks, networkTemperature: 290, fix: { IgL: 2e-6 } }),
      ),
    );
    const tdOf = ({ result }: Run) => result.devices[0].biases[1].parameters.Td.value;
    expect(tdOf(corrected) / 2800).toBeCloseTo(1, 1);
    expect(tdOf(raw) / 2800).toBeGreaterThan(1.3);
  });

  it('says when there is no noise in the data, or no circuit for it', async () => {
    expect([hasNoiseData(silent), hasNoiseData(noisy)]).toEqual([false, true]);
    await expect(run(silent)).rejects.toThrow('there are no noise data');
    const tuner = figureFile(
      'tuner',
      figuresOf(truths[0], () => TUNER_STATES),
    );
    await expect(run([tuner])).rejects.toThrow('no S-parameters or earlier model');
  });
});

describe('a large-signal model', () => {
  const [vgs, vds] = [voltage('gi', 'in_c'), voltage('di', 'si')];
  const drive = vgs.add(0.4).mul(2.5).tanh().add(1);
  const saturation = vds.mul(3).tanh().mul(lnCosh(vds).mul(0.08).add(1));
  const model: Model = {
    device: 'dut',
    family: 'large-signal',
    title: 'a test FET',
    variants: [],
    validity: [
      { quantity: 'vgs', unit: 'V', low: -1.2, high: 0 },
      { quantity: 'vds', unit: 'V', low: 0, high: 4 },
      { quantity: 'frequency', unit: 'Hz', low: 1e9, high: 40e9 },
    ],
    circuit: {
      pins: ['d', 'g', 's'],
      parameters: [...shellParameters(SHELL), { name: 'nf', value: 4, unit: '' }],
      elements: [
        ...shellElements(SHELL),
        current('Ids', ['di', 'si'], variable('nf').mul(7.5e-3).mul(drive).mul(saturation)),
        charge('Qgs', ['gi', 'in_c'], vgs.mul(HOT.Cgs)),
        charge('Qgd', ['gi', 'di'], voltage('gi', 'di').mul(HOT.Cgd)),
        resistor('Ri', ['in_c', 'si'], HOT.Ri),
      ],
    },
  };
  // The truth has a warm Ri, and a drain noise that rises with the current.
  const channel = model.circuit.elements.find(({ name }) => name === 'Ids')!.value;
  const drainNoise = {
    kind: 'noise',
    name: 'Nd',
    nodes: ['di', 'si'],
    value: channel.mul(3e-20).add(5e-23),
    exponent: 0,
  } as const;
  const truth = { ...model.circuit, elements: [...model.circuit.elements, drainNoise] };
  const truthAt = (gate: number) =>
    noiseParameters(truth, NOISE_GRID, { bias: { vgs: gate, vds: 3 }, temperature: 290 });
  const files = [-0.9, -0.75, -0.6, -0.45, -0.3, -0.15].map((gate) => {
    const bias = { vgs: gate, vds: 3 };
    return measurementOf(`${gate}.s2p`, [
      {
        ...sParameters(truth, GRID, { bias }),
        noise: truthAt(gate),
        bias,
        role: 'hot',
        variables: {},
      },
    ]);
  });

  it('takes noise that holds between the measured biases, and is thermal with no drain voltage', async () => {
    const done = await run(files, {}, [model]);
    expect(faultsOf(done.result)).toEqual([]);
    const noisy = readModel(textOf(done, 'dut.model.json'));
    const bias = { vgs: -0.52, vds: 3 };
    const [after, before] = [noisy, model].map(
      ({ circuit }) => sParameters(circuit, GRID, { bias }).s,
    );
    expect(Math.max(...after.map((part, k) => Math.abs(part - before[k])))).toBeLessThan(1e-9);
    const [found, expected] = [
      noiseParameters(noisy.circuit, NOISE_GRID, { bias }),
      truthAt(bias.vgs),
    ];
    expected.nfminDb.forEach((decibels, k) => {
      expect(Math.abs(found.nfminDb[k] - decibels)).toBeLessThan(0.02);
      expect(found.rn[k] / expected.rn[k]).toBeCloseTo(1, 1);
    });
    const [cold, grid] = [{ bias: { vgs: -0.3, vds: 0 } }, Float64Array.of(2e9)];
    const factor = noiseFactor(
      noiseAt(noiseParameters(noisy.circuit, grid, cold), 0, 50),
      complex(0.02),
    );
    expect(
      factor * availableGain(sAt(sParameters(noisy.circuit, grid, cold), 0), complex(0)),
    ).toBeCloseTo(1, 1);

    // With twice the fingers, gm and the drain's noise both double.
    const rnAt = (nf: number) =>
      noiseParameters(noisy.circuit, grid, {
        bias,
        parameters: { nf, Rs: 1e-3, Rd: 1e-3, Rg: 1e-3 },
      }).rn[0];
    expect(rnAt(8) / rnAt(4)).toBeCloseTo(0.5, 2);

    const again = await run(files, {}, [noisy]);
    expect(JSON.parse(textOf(again, 'dut.model.json'))).toEqual(
      JSON.parse(textOf(done, 'dut.model.json')),
    );
  });
});
