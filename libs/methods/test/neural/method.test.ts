import { describe, expect, test } from 'vitest';
import { type Circuit, HarmonicBalance, operatingPoint, sParameters } from 'pinchoff/circuit';
import { DEFAULT_LIMITS, ignoreProgress, type Progress } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import {
  type FanOut,
  faultsOf,
  localContext,
  methodNamed,
  parseOptions,
  runMethod,
} from 'pinchoff/methods';
import { linspace, Random } from 'pinchoff/numerics';
import { sError } from 'pinchoff/rf';
import {
  measureGan,
  measureSchottky,
  simulatedSchottky,
  tableFile,
} from '../../../../test/support/neural-devices.js';
import { HOT, hot, SHELL, simulate } from '../../../../test/support/simulated-fets.js';

const neural = methodNamed('neural');
const train = async (measurements: Measurement[], options: object, fanOut?: FanOut) =>
  neural.run(
    { measurements, models: [] },
    parseOptions(neural, options),
    localContext(ignoreProgress, DEFAULT_LIMITS, fanOut),
  );
const QUICK = { sizes: [4], restarts: 1, compare: false };
const gan = measureGan(true);

test('a transistor is trained in stages, passes its checks, and resumes to the same weights', async () => {
  const curves = new Set<string>();
  const listen = ({ point }: Progress) => point && curves.add(point.curve);
  const fanOut: FanOut = async (task, inputs) => {
    expect(task.queue(inputs[0])).toBe('training');
    const context = localContext(listen, DEFAULT_LIMITS);
    const saved: unknown[] = [];
    const checkpoint = (state: unknown) => void saved.push(structuredClone(state));
    const whole = await task.run(inputs[0], { ...context, checkpoint });
    if (!task.name.endsWith('plan')) {
      expect(saved.length).toBeGreaterThanOrEqual(3);
      expect(await task.run(inputs[0], { ...context, resumed: saved.at(-1) })).toEqual(whole);
    }
    return [whole];
  };
  const {
    devices = [],
    models = [],
    plots = [],
  } = await train(gan, { ...QUICK, sizes: [6] }, fanOut);
  const [{ errors }] = devices;
  expect(errors.heldOutCurrent).toBeLessThan(0.03);
  expect(errors.s).toBeLessThan(0.03);
  expect(errors.poutDb).toBeLessThan(0.1);
  expect(models[0].checks?.filter(({ passed }) => !passed)).toEqual([]);
  expect([...curves]).toEqual(
    expect.arrayContaining(['Ids (6 neurons, start 1)', 'all together', 'with the harmonics']),
  );
  expect(plots.filter(({ title }) => / gm[23]?,/.test(title))).toHaveLength(3);
});

describe('a diode', () => {
  const measurements = measureSchottky();

  test('has the S-parameters and harmonics of a simulated Schottky diode', async () => {
    const { models = [], devices = [] } = await train(measurements, { model: 'diode' });
    const circuits = [models[0].model.circuit, simulatedSchottky()];
    expect(devices[0].errors.heldOutCurrentLog).toBeLessThan(0.01);
    expect(devices[0].parameters.Rs.value).toBeCloseTo(6.5, 1);
    expect(models[0].checks?.filter(({ passed }) => !passed)).toEqual([]);
    for (const a of [-2.6, -0.1, 0.43, 0.68, 0.82]) {
      const [found, truth] = circuits.map((circuit) =>
        sParameters(circuit, linspace(2e9, 40e9, 8), { voltages: { a }, ports: ['a'] }),
      );
      expect(sError(found, truth)).toBeLessThan(0.005);
    }
    for (const pinDbm of [-10, 0, 6]) {
      const [found, truth] = circuits.map((circuit) =>
        new HarmonicBalance(circuit, {
          voltages: { a: 0.45 },
          ports: ['a', 'c'],
          tones: [5e9],
          order: 16,
        }).solve(pinDbm),
      );
      [0.1, 0.5, 0.5].forEach((db, k) =>
        expect(
          Math.abs(found.outputDbm(5e9 * (k + 1)) - truth.outputDbm(5e9 * (k + 1))),
        ).toBeLessThan(db),
      );
    }
  });

  const currentAt = (circuit: Circuit, a: number): number =>
    operatingPoint(circuit, { voltages: { a } }).currents.a;
  const coarseIv = (low: number, noise: number): Measurement[] => {
    const [circuit, random] = [simulatedSchottky(), new Random(5)];
    const rows = Array.from(linspace(low, 1, 1 + 25 * (1 - low)), (voltage) => ({
      voltage,
      current:
        currentAt(circuit, voltage) * (1 + noise * random.normal()) + 1e-11 * random.normal(),
    }));
    return [tableFile('diode-iv', rows)];
  };

  test.each([-5, -30])('is right between the points of a coarse I-V from %d V', async (low) => {
    const {
      models = [],
      devices = [],
      warnings,
    } = await train(coarseIv(low, 5e-4), { model: 'diode' });
    for (const a of linspace(0.35, 0.99, 17)) {
      const ratio = currentAt(models[0].model.circuit, a) / currentAt(simulatedSchottky(), a);
      expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
    }
    expect(devices[0].parameters.Rs.value).toBeCloseTo(6.5, 1);
    expect(JSON.stringify(warnings)).not.toMatch(/the error in/);
  });

  test('warns of a poor fit', async () => {
    const { warnings } = await train(coarseIv(-1, 0.2), { ...QUICK, model: 'diode' });
    expect(JSON.stringify(warnings)).toMatch(/error in ln I is \S+ at the measured voltages/);
  });

  test('gets the same weights from the same seed, and others from another', async () => {
    const weights = async (seed: number) =>
      (await train(measurements, { ...QUICK, model: 'diode', seed })).models?.[0].attachments?.[0]
        .text;
    const [first, again, other] = [await weights(1), await weights(1), await weights(2)];
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });

  test('takes the layers and the time budget that it is given', async () => {
    const { models = [], devices = [] } = await train(measurements, {
      model: 'diode',
      sizes: [6],
      layers: 2,
      seconds: 1e-4,
    });
    const file = JSON.parse(models[0].attachments?.[0].text ?? '') as {
      networks: { layers: { biases: number[] }[] }[];
    };
    expect(file.networks[0].layers.map(({ biases }) => biases.length)).toEqual([3, 3, 1]);
    expect(devices[0].status).toBe('out of budget');
  });

  test('stops as soon as it is cancelled', async () => {
    const progress = ({ point }: Progress) => {
      if (point) throw new Error('cancelled');
    };
    await expect(
      runMethod(neural, { measurements, models: [] }, { model: 'diode' }, { progress }),
    ).rejects.toThrow('cancelled');
  });
});

test('an S-parameter model follows input power, and its card is the model', async () => {
  const measurements = [-1, -0.8, -0.6, -0.4, -0.2, 0].flatMap((vgs) =>
    [-20, -10, 0].flatMap((pin) => {
      const elements = { ...HOT, gm: HOT.gm * (1 + vgs / 2) * (1 - 0.01 * (pin + 20)) };
      const [file] = simulate(SHELL, [hot(elements, vgs)], undefined, linspace(1e9, 12e9, 12));
      return {
        ...file,
        sweeps: file.sweeps.map((sweep) => ({ ...sweep, variables: { Pin: pin } })),
      };
    }),
  );
  const { result, files } = await runMethod(
    neural,
    { measurements, models: [] },
    { ...QUICK, sizes: [2], model: 's-parameters' },
  );
  expect(result.devices[0].errors.heldOutS).toBeLessThan(0.01);
  expect(faultsOf(result)).toEqual([]);
  expect(files.find(({ name }) => name === 'dut.lib')?.text).toMatch(/params: vgs=\S+\n\+ pin=/);
});

describe('an S-parameter model', () => {
  const sweptGm = (share: (step: number) => number): Measurement[] =>
    Array.from(linspace(-1, 0, 11)).flatMap((vgs, step) => {
      const elements = { ...HOT, gm: HOT.gm * share(step), Cgd: HOT.Cgd / 100 };
      return simulate(SHELL, [hot(elements, vgs)], undefined, linspace(1e9, 12e9, 12));
    });
  const options = { ...QUICK, sizes: [2], model: 's-parameters' };

  test('follows a gain that spans decades, over off, cold and on biases', async () => {
    const measurements = Array.from(linspace(-1, 0, 11)).flatMap((vgs) =>
      [0.01, 0.25, 0.5, 1, 2, 4].flatMap((vds) => {
        const gm = HOT.gm * Math.exp(5 * vgs) * Math.tanh(2 * vds);
        const [file] = simulate(
          SHELL,
          [hot({ ...HOT, gm }, vgs)],
          undefined,
          linspace(1e9, 12e9, 12),
        );
        const sweeps = file.sweeps.map((sweep) => ({ ...sweep, bias: { vgs, vds } }));
        return { ...file, sweeps };
      }),
    );
    const { result, files } = await runMethod(
      neural,
      { measurements, models: [] },
      { ...options, sizes: [4] },
    );
    expect(result.devices[0].errors.sWorst).toBeLessThan(0.05);
    expect(faultsOf(result)).toEqual([]);
    expect(files.find(({ name }) => name === 'dut.weights.json')?.text).toContain('S21_size');
  });

  test('names the trace and the bias that it misses, though the mean error is small', async () => {
    const jagged = sweptGm((step) => (step % 2 ? 1 : 0.7));
    const { devices = [], warnings = [] } = await train(jagged, { ...options, sizes: [1] });
    expect(devices[0].errors.s).toBeLessThan(0.1);
    expect(warnings[0].message).toMatch(/misses its own measurements.* S21 is \S+ off at Vgs/);
    expect(warnings[0].message).not.toMatch(/too far apart/);
  });
});

test.each([
  [
    'large-signal',
    [
      tableFile(
        'iv',
        [-1, -0.5, 0].flatMap((vgs) =>
          [1, 2, 3].map((vds) => ({ vgs, vds, id: 0.02 * (vgs + 1.2) })),
        ),
      ),
    ],
    /too few biases to hold any out/,
  ],
  ['s-parameters', simulate(SHELL, [hot()]), /too few biases to hold any out/],
  ['noise', simulate(SHELL, [hot()]), /has no noise parameters/],
  [
    'diode',
    [
      tableFile(
        'diode-iv',
        [0.5, 0.6].map((voltage) => ({ voltage, current: 1e-3 })),
      ),
    ],
    /too few biases/,
  ],
  [
    'diode',
    [
      tableFile(
        'diode-iv',
        [0.5, 0.6].map((voltage) => ({ voltage, current: -1e-3 })),
      ),
    ],
    /check the sign/,
  ],
  ['diode', [], /needs a table of voltage and current/],
])('%s refuses data that it cannot learn from (%#)', async (model, measurements, message) => {
  await expect(train(measurements, { model })).rejects.toThrow(message);
});

test('weights that leave nothing to train on are refused', async () => {
  const dcOnly = gan.filter(({ labels }) => labels.role === 'iv');
  await expect(train(dcOnly, { weights: { dc: 0 } })).rejects.toThrow(
    /switch off every kind of data/,
  );
});
