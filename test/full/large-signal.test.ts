import { describe, expect, test } from 'vitest';
import { operatingPoint, readModel } from 'pinchoff/circuit';
import { faultsOf, runMethod } from 'pinchoff/methods';
import { largeSignal } from '../../libs/methods/src/large-signal/method.js';
import { benchOf, gridOf, IV_GRID, knownFet, spiceBench, tableOf } from '../support/known-fets.js';
import { PHEMT, transientFundamentalMiss, unseenErrors } from '../support/large-signal-scores.js';
import { measurementsAt } from '../support/measurements.js';
import { shared } from '../support/shared.js';
import { systemNgspice } from '../support/system-ngspice.js';

async function fit(
  input: string | Awaited<ReturnType<typeof measurementsAt>>,
  options: object = {},
) {
  const measurements = typeof input === 'string' ? await measurementsAt(shared(input)) : input;
  const { result, files } = await runMethod(largeSignal, { measurements, models: [] }, options);
  expect(faultsOf(result)).toEqual([]);
  const [device] = result.devices;
  const file = (suffix: string) => files.find(({ name }) => name === device.name + suffix)!.text;
  return { result, device, file, measurements };
}

describe('the simulated pHEMT, at biases that are not in its data', () => {
  test.each([
    ['angelov', 0.04, 0.12, 1],
    ['table', 0.005, 0.015, 0.15],
  ])('the %s card, in ngspice', { tags: 'long' }, async (model, current, s, decibels) => {
    const { file, device } = await fit(PHEMT, { model });
    const errors = await unseenErrors(file('.lib'), systemNgspice);
    expect(errors.current).toBeLessThan(current);
    expect(errors.s).toBeLessThan(s);
    expect(await transientFundamentalMiss(file('.lib'), systemNgspice, [-20, 4])).toBeLessThan(
      decibels,
    );
    expect(device.errors.poutDb).toBeLessThan(decibels);
  });
});

describe('measured devices', () => {
  test('the best compact model of the GaN I-V is within 1.5%, and its card in ngspice says the same', async () => {
    const { device, file, measurements } = await fit('measured/gan-dc');
    expect(device.errors.current).toBeLessThan(0.015);
    const { vgs, vds, id } = measurements[0].tables[0].columns;
    const sweep = '.dc Vd 0 20.001 0.1 Vg -3 -0.099 0.1';
    const vectors = await systemNgspice(
      `${file('.lib')}Vg g 0 0\nVd d 0 0\nX1 d g 0 fet_dut\n${sweep}\n.end\n`,
    );
    const simulated = vectors.get('i(vd)')!.map(({ re }) => -re);
    const place = (k: number) => 201 * Math.round((vgs[k] + 3) * 10) + Math.round(vds[k] * 10);
    const miss =
      Math.hypot(...id.map((amperes, k) => simulated[place(k)] - amperes)) / Math.hypot(...id);
    expect(miss / device.errors.current).toBeCloseTo(1, 1);
  });

  test.each(['gan-multibias', 'hemt-multibias'])(
    '%s gives a card that passes every check',
    { tags: 'long' },
    async (set) => {
      const { device, result } = await fit(`measured/${set}`, {
        model: 'angelov',
        charge: 'angelov',
      });
      expect(result.models[0].checks.length).toBeGreaterThan(8);
      expect(device.errors.current).toBeLessThan(0.04);
      expect(device.errors.s).toBeLessThan(0.1);
    },
  );
});

test("statz agrees in DC with ngspice's own MESFET, run from the native card", async () => {
  const currents = benchOf(knownFet('statz')).currents(IV_GRID);
  const { file } = await fit([tableOf('iv.csv', 'iv', currents)], { model: 'statz' });
  const { circuit } = readModel(file('.model.json'));
  const grid = gridOf([-1.5, -1, -0.6, 0, 0.4], [-0.8, -0.1, 0.2, 0.9, 4.5]);
  for (const { id, ...bias } of await spiceBench(file('.native.lib'), systemNgspice).currents(
    grid,
  )) {
    const ours = operatingPoint(circuit, { bias }).currents.d;
    expect(Math.abs(ours - id), `${bias.vgs} V, ${bias.vds} V`).toBeLessThan(
      1e-4 * Math.abs(id) + 1e-9,
    );
  }
});
