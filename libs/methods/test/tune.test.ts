import { type Model, readModel } from 'pinchoff/circuit';
import { smallSignalCircuit } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { faultsOf, methodNamed, runMethod } from 'pinchoff/methods';
import { expect, test } from 'vitest';
import { HOT, hot, SHELL, simulate } from '../../../test/support/simulated-fets.js';
import { exampleFet } from '../../circuit/test/example-fet.js';

const COOLER = { ...HOT, gm: 0.04, Cgs: 120e-15 };
const measured = simulate(SHELL, [hot(HOT, -0.2), hot(COOLER, -0.5)]);

/** The measured device, but for one shared value and one value of its second bias. */
const wrong: Model = {
  device: measured[0].labels.device ?? 'dut',
  family: 'small-signal',
  title: 'test',
  circuit: smallSignalCircuit({ ...SHELL, Rg: 9 }, HOT),
  bias: { vgs: -0.2, vds: 3 },
  variants: [
    { name: 'b2', title: 'cooler', bias: { vgs: -0.5, vds: 3 }, values: { ...COOLER, gm: 0.06 } },
  ],
  validity: [{ quantity: 'frequency', unit: 'Hz', low: 1e9, high: 40e9 }],
};

const tune = (model: Model, options: object, measurements: Measurement[] = []) =>
  runMethod(methodNamed('tune'), { models: [model], measurements }, options);

test('the true values take the error away, each where it belongs', async () => {
  const half = await tune(wrong, { parameters: { Rg: SHELL.Rg } }, measured);
  const [first, second] = half.result.devices[0].biases.map(({ errors }) => errors!.s);
  expect(first).toBeLessThan(1e-3);
  expect(second).toBeGreaterThan(0.05);

  const options = {
    parameters: { Rg: SHELL.Rg },
    variants: { b2: { gm: COOLER.gm } },
    name: 'mended',
  };
  const { result, files } = await tune(wrong, options, measured);
  expect(result.models[0].errors.sWorst).toBeLessThan(1e-3);
  expect(faultsOf(result)).toEqual([]);
  expect(result.devices[0].parameters.Rg).toMatchObject({ determined: false });
  expect(result.models[0].files).toContain('mended.mdf');
  const saved = readModel(files.find(({ name }) => name === 'mended.model.json')!.text);
  expect(saved.circuit.parameters.find(({ name }) => name === 'gm')!.value).toBe(HOT.gm);
  expect(saved.title).toContain('tuned by hand');
});

test('a negative inductance fails a check, and a model with no measurements claims no errors', async () => {
  const { result } = await tune(wrong, { parameters: { Lg: -1e-12 } });
  expect(faultsOf(result).join()).toContain('Lg was made negative');
  expect(result.models[0].errors).toEqual({});
  expect(result.warnings[0].message).toContain('no fit errors');
});

test('a nonlinear model faces the simulator and the physics checks again', async () => {
  const model = exampleFet();
  const { name, value } = model.circuit.parameters[0];
  const { checks } = (await tune(model, { parameters: { [name]: 1.05 * value } })).result.models[0];
  expect(checks.map((check) => check.name)).toEqual(
    expect.arrayContaining(['simulator', 'passivity']),
  );
  expect(checks.filter(({ passed }) => !passed)).toEqual([]);
});

test.for([
  [{ parameters: { Rx: 1 } }, 'no parameter'],
  [{ variants: { b9: { gm: 1 } } }, 'no variant'],
  [{ parameters: { Rg: 9 } }, 'no value differs'],
] as const)('%j is refused', async ([options, reason]) => {
  await expect(tune(wrong, options)).rejects.toThrow(reason);
});
