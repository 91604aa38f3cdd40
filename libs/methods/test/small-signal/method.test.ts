import { expect, test } from 'vitest';
import { faultsOf, runMethod } from 'pinchoff/methods';
import { Random } from 'pinchoff/numerics';
import { HOT, hot, pinchOff, SHELL, simulate } from '../../../../test/support/simulated-fets.js';
import { smallSignal } from '../../src/small-signal/method.js';

test('a pinch-off and two biased sweeps give the circuit, and cards that ngspice agrees with', async () => {
  const sweeps = [pinchOff(), hot({ ...HOT, gm: 0.03 }, -0.6), hot()];
  const measurements = simulate(SHELL, sweeps, new Random(1));
  const { result, files } = await runMethod(smallSignal, { measurements, models: [] });
  const [{ parameters, biases }] = result.devices;
  const found = { ...parameters, ...biases[2].parameters };
  for (const [name, truth] of Object.entries({ ...SHELL, ...HOT })) {
    expect(Math.abs(found[name].value / truth - 1), name).toBeLessThan(0.03);
  }
  expect(faultsOf(result)).toEqual([]);
  expect(files.find(({ name }) => name === 'dut.lib')!.text).toContain('for Vgs = -200 mV');
});
