import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faultsOf, methodNamed, runMethod } from 'pinchoff/methods';
import { measurementsAt } from '../support/measurements.js';
import {
  cardOf,
  distortionErrors,
  smallSignalErrors,
  TARGETS,
  unseenPhemt,
} from '../support/neural-accuracy.js';
import { shared } from '../support/shared.js';
import { checkWithAdms } from '../support/verilog-a/simulate.js';

async function trained(folder: string, options: object = {}) {
  const inputs = { measurements: await measurementsAt(shared(folder)), models: [] };
  const run = await runMethod(methodNamed('neural'), inputs, options);
  expect(faultsOf(run.result)).toEqual([]);
  return { ...run, errors: run.result.devices[0].errors };
}

test(
  'the card of the simulated pHEMT holds in ngspice at biases that were not measured',
  { tags: 'long' },
  async () => {
    const run = await trained('reference/phemt-large-signal', { compare: false });
    const [card, unseen] = [cardOf(run), unseenPhemt()];
    const errors = {
      ...(await smallSignalErrors(card, unseen)),
      ...(await distortionErrors(card, unseen)),
    };
    for (const name of Object.keys(TARGETS) as (keyof typeof TARGETS)[]) {
      expect(errors[name], name).toBeLessThan(TARGETS[name]);
    }
    await checkWithAdms(run.files.find(({ name }) => name === '4x50.va')?.text ?? '');
  },
);

test(
  'on gan-dc the current error at held-out gate voltages is within 0.2%',
  { tags: 'long' },
  async () => {
    const { errors } = await trained('measured/gan-dc', { compare: false, restarts: 1 });
    expect(errors.heldOutCurrent).toBeLessThan(0.002);
  },
);

test.each(['gan-multibias', 'hemt-multibias'])(
  'on %s the held-out S error beats the best compact model',
  { tags: 'long' },
  async (set) => {
    const { errors } = await trained(`measured/${set}`, { restarts: 1 });
    expect(errors.heldOutS).toBeLessThan(errors.compactHeldOutS);
  },
);

test('the noise network predicts a held-out bias of phemt-noise', async () => {
  const { errors } = await trained('reference/phemt-noise', { model: 'noise' });
  expect(errors.heldOutFmin).toBeLessThan(0.014);
  expect(errors.heldOutRn).toBeLessThan(0.016);
  expect(errors.heldOutGammaOpt).toBeLessThan(0.024);
  expect(errors.card).toBeLessThan(0.01);
});

test('the command line, over threads, finds the weights that one thread finds', async () => {
  const { files } = await trained('measured/diode-dc', { model: 'diode', seed: 3 });
  const folder = mkdtempSync(join(tmpdir(), 'pinchoff-neural-'));
  try {
    const run = ['run', 'neural', shared('measured/diode-dc'), '--out', folder];
    const settings = ['--set', 'model=diode', '--set', 'seed=3'];
    execFileSync(process.execPath, ['bin/pinchoff.js', ...run, ...settings], { stdio: 'pipe' });
    const alone = files.find(({ name }) => name === 'dut.weights.json');
    expect(readFileSync(join(folder, 'dut.weights.json'), 'utf8')).toBe(alone?.text);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test('the S-parameter model predicts held-out biases of gan-multibias', async () => {
  const { errors } = await trained('measured/gan-multibias', {
    model: 's-parameters',
    restarts: 1,
  });
  expect(errors.heldOutS).toBeLessThan(0.05);
});

test('the diode model follows diode-dc over its decades', async () => {
  const { errors } = await trained('measured/diode-dc', { model: 'diode' });
  expect(errors.current).toBeLessThan(0.005);
  expect(errors.currentLog).toBeLessThan(0.03);
  expect(errors.heldOutCurrentLog).toBeLessThan(0.05);
});
