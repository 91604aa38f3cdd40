import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkInSimulator } from 'pinchoff/cards';
import { DEVICE_SWEEP_ROLES, extractSmallSignal, PARASITIC_NAMES } from 'pinchoff/fet';
import { readContents } from 'pinchoff/formats';
import { faultsOf, methodNamed, runMethod } from 'pinchoff/methods';
import { mean } from 'pinchoff/numerics';
import { selectPoints, sError } from 'pinchoff/rf';
import { padsFromWidths } from '../../libs/fet/src/small-signal/direct/pads.js';
import { regressOnGateCurrent } from '../../libs/fet/src/small-signal/direct/series.js';
import { groupByDevice } from '../../libs/methods/src/small-signal/devices.js';
import { measurementsAt } from '../support/measurements.js';
import { shared } from '../support/shared.js';
import { randomDevice } from '../support/simulated-fets.js';
import { answersOf, worstElementError } from '../support/small-signal-answers.js';
import { systemNgspice } from '../support/system-ngspice.js';

const run = async (path: string) => {
  const measurements = await measurementsAt(shared(path));
  return {
    measurements,
    ...(await runMethod(methodNamed('small-signal'), { measurements, models: [] })),
  };
};

/** The numbers in one row of the measured tables that the reference set's notes print. */
function tableRow(label: string): number[] {
  const lines = readFileSync(shared('reference/README.md'), 'utf8').split('\n');
  return lines
    .find((line) => line.startsWith(`| ${label}`))!
    .split('|')
    .slice(2, -1)
    .map(Number);
}

test.each([
  ['phemt-linear', 4 * 16],
  ['phemt-110ghz', 18],
])('%s gives every element within 3%', async (folder, elements) => {
  const { error, element, compared } = await worstElementError(folder);
  expect(compared).toBe(elements);
  expect(error, element).toBeLessThan(0.03);
});

test('each classic method agrees with the answers', async () => {
  const devices = groupByDevice(
    await measurementsAt(shared('reference/phemt-linear')),
    DEVICE_SWEEP_ROLES,
  );
  const device = devices.find(({ name }) => name === '2x40')!;
  const truth = answersOf('phemt-linear')['2x40'];
  const { direct, biases, highestGain } = extractSmallSignal(device, { refine: 'none' });
  const check = (method: string, expected: string[] | Record<string, number>, share: number) => {
    const { values, others = {} } = direct.find((one) => one.method === method)!;
    const found: Partial<Record<string, number>> = values;
    const pairs = Array.isArray(expected)
      ? expected.map((name) => [name, truth[name]] as const)
      : Object.entries(expected);
    for (const [name, value] of pairs) {
      expect(
        Math.abs((found[name] ?? others[name].value) / value - 1),
        `${method} ${name}`,
      ).toBeLessThan(share);
    }
  };
  const { Cpg, Cpd, Cpgd, Cgsp, Cgdp, Cdsp, Rs, Rd, Rch } = truth;
  check('open', ['Cpg', 'Cpd', 'Cpgd'], 0.01);
  check(
    'widths',
    { Cpg, Cpd, Cpgd, 'Cgsp/W': Cgsp / 80e-6, 'Cgdp/W': Cgdp / 80e-6, 'Cdsp/W': Cdsp / 80e-6 },
    0.02,
  );
  // The one-device methods are off by what their assumptions are.
  check('dambrine', { Cpg: Cpg + Cgsp - Cgdp - Cpgd, Cpd: Cpd + Cdsp }, 0.02);
  check('white-healy', { Cpg: Cpg + Cgsp - Cgdp - Cpgd, Cpd: Cpd + Cdsp - Cgdp - Cpgd }, 0.02);
  check('short', ['Lg', 'Ld', 'Ls'], 0.01);
  check(
    'forward',
    { Lg: truth.Lg, Ld: truth.Ld, Ls: truth.Ls, n: truth.n, Rs: Rs + Rch / 2, Rd: Rd + Rch / 2 },
    0.01,
  );
  check('hot', ['Rg', 'Rd', 'Rs', 'Rch'], 0.01);
  check('cut-off', ['Lg', 'Ld', 'Rg', 'Rd', 'Rs'], 0.03);
  check('cut-off', ['Ls'], 0.25);
  for (const name of ['Cgs', 'Cgd', 'Cds', 'Ri', 'gm', 'gds', 'tau'] as const) {
    expect(Math.abs(biases[highestGain].intrinsic[name] / truth[name] - 1), name).toBeLessThan(
      0.03,
    );
  }
});

test('the semi-analytical method gives the inductances of the 110 GHz device', async () => {
  const measurements = await measurementsAt(shared('reference/phemt-110ghz'));
  const { direct } = extractSmallSignal({ name: 'dut', measurements });
  const { values } = direct.find(({ method }) => method === 'semi-analytical')!;
  const truth = answersOf('phemt-110ghz')['2x100'];
  for (const name of ['Lg', 'Ld'] as const)
    expect(Math.abs(values[name]! / truth[name] - 1)).toBeLessThan(0.03);
});

test("the regressions reproduce Gao's measured tables", () => {
  const line = regressOnGateCurrent(
    tableRow('Ig').map((ma) => ma / 1e3),
    tableRow('Re Z11'),
  );
  expect(line.intercept).toBeCloseTo(6.137, 3);
  expect(line.slope).toBeCloseTo(0.054, 4);
  const [Cgsp, Cgdp, Cdsp] = ['Cgsp', 'Cgdp', 'Cdsp'].map(tableRow);
  const { others } = padsFromWidths(
    tableRow('Width')
      .slice(0, 4)
      .map((width, k) => ({ width, capacitances: { Cpg: Cgsp[k], Cpgd: Cgdp[k], Cpd: Cdsp[k] } })),
  );
  for (const [name, row] of Object.entries({ Cgsp, Cgdp, Cdsp })) {
    expect(others![`${name}/W`].value).toBeCloseTo(row[4], 4);
  }
});

test('one biased sweep alone flags Rs and Ri, with errors that cover the truth', async () => {
  const { result } = await run('reference/phemt-linear/2x40_hot.s2p');
  const [{ parameters, biases }] = result.devices;
  const truth = answersOf('phemt-linear')['2x40'];
  for (const [name, { value, stdError, determined }] of Object.entries({
    ...parameters,
    ...biases[0].parameters,
  })) {
    expect(Math.abs(value - truth[name]), name).toBeLessThan(3.5 * stdError);
    if (name === 'Rs' || name === 'Ri') expect(determined, name).toBe(false);
  }
});

test("a real GaN FET fits within 1.6%, and its card gives the model's S in Debian's ngspice", async () => {
  const { measurements, result, files } = await run('measured/gan-multibias/FP1.mdif');
  const [{ errors, name }] = result.devices;
  expect(errors.s).toBeLessThan(0.016);
  expect(errors.sWorst).toBeLessThan(0.025);
  expect(faultsOf(result)).toEqual([]);
  const textOf = (suffix: string) => files.find((file) => file.name === name + suffix)!.text;
  const { sweeps } = await readContents('model.mdf', Buffer.from(textOf('.mdf')));
  expect(mean(sweeps.map((sweep, k) => sError(sweep, measurements[0].sweeps[k])))).toBeCloseTo(
    errors.s,
    8,
  );

  const [text, { subcircuit }] = [textOf('.lib'), result.models[0]];
  const probes = sweeps.map((sweep, k) => ({
    variant: text.includes(`${subcircuit}_b${k + 1} `) ? `b${k + 1}` : undefined,
    expected: selectPoints(sweep, [0, 33, 66, 99]),
  }));
  expect(probes.filter(({ variant }) => !variant)).toHaveLength(1);
  const check = await checkInSimulator(
    { text, name: subcircuit, pins: ['d', 'g', 's'] },
    probes,
    undefined,
    systemNgspice,
  );
  expect(check.value).toBeLessThan(1e-4);
});

test('a real HEMT fits within 2.4%, and its worst bias is explained', async () => {
  const { result } = await run('measured/hemt-multibias');
  expect(result.devices[0].errors.s).toBeLessThan(0.024);
  expect(faultsOf(result)).toEqual([]);
  const warnings = result.warnings.map(({ message }) => message).join('\n');
  expect(warnings).toMatch(/Vgs = 300 mV, Vds = 500 mV jumps .* 28.0135 GHz/);
  expect(warnings).toMatch(/Vgs = 300 mV, Vds = 500 mV has an S error of .* bad points/);
});

test('a device simulated from charges gives back its parasitics', async () => {
  const measurements = await measurementsAt(shared('reference/phemt-large-signal'));
  const { shell, errors } = extractSmallSignal({ name: '4x50', measurements });
  const truth = answersOf('phemt-large-signal')['4x50'];
  for (const name of PARASITIC_NAMES) {
    expect(Math.abs(shell[name] / truth[name] - 1), name).toBeLessThan(0.01);
  }
  expect(errors.sWorst).toBeLessThan(0.005);
});

test(
  'at least 98% of 200 random devices fit to the noise level',
  { tags: 'long' },
  () => {
    const devices = Array.from({ length: 200 }, (_, seed) => randomDevice(seed));
    const missed = devices.filter(
      (device) => extractSmallSignal(device).errors.s > 1.1 * device.noiseLevel,
    );
    expect(missed.length, missed.map(({ name }) => name).join()).toBeLessThanOrEqual(4);
  },
  300_000,
);
