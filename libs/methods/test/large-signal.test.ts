import { describe, expect, test } from 'vitest';
import { AMBIENT, operatingPoint, sParameters } from 'pinchoff/circuit';
import { DEFAULT_LIMITS, ignoreProgress, InputError, type ProgressListener } from 'pinchoff/core';
import {
  type Fet,
  type FetEquations,
  predictedFet,
  RISE,
  scalable,
  TYPICAL_LAYERS,
  VDS,
  VGS,
} from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { expression, linspace, Random, softplus, substituter } from 'pinchoff/numerics';
import { describeBias, sError } from 'pinchoff/rf';
import {
  AT_ROOM,
  benchOf,
  gridOf,
  IV_GRID,
  knownFet,
  sweepsOf,
  tableOf,
} from '../../../test/support/known-fets.js';
import { noisy } from '../../../test/support/simulated-fets.js';
import { largeSignal } from '../src/large-signal/method.js';
import type { MethodOutput } from '../src/method.js';
import { localContext } from '../src/task.js';

function run(
  measurements: Measurement[],
  options: object = {},
  progress: ProgressListener = ignoreProgress,
) {
  const context = localContext(progress, DEFAULT_LIMITS);
  const output = largeSignal.run(
    { measurements, models: [] },
    largeSignal.options.parse(options),
    context,
  ) as Required<MethodOutput>;
  const [device] = output.devices;
  const failed = output.models.flatMap(({ checks = [] }) => checks.filter(({ passed }) => !passed));
  const warnings = output.warnings.map(({ message }) => message).join('\n');
  const ratio = (name: string, known: number) => device.parameters[name].value / known;
  return { ...output, device, failed, warnings, ratio, model: output.models[0].model };
}

const changed = (fet: Fet, change: (old: FetEquations) => Partial<FetEquations>): Fet => ({
  ...fet,
  equations: { ...fet.equations, ...change(fet.equations) },
});
const ivOf = (fet: Fet, grid = IV_GRID, random?: Random) =>
  tableOf('iv.csv', 'iv', benchOf(fet, AT_ROOM, random).currents(grid));
const QUADRATIC = { model: 'curtice-quadratic' };
const simple = knownFet('curtice-quadratic');

describe('on I-V alone', () => {
  test('the ranking finds the model behind noisy data, and says what it lacks', () => {
    const { device, model, tables, warnings, failed, plots } = run([
      ivOf(knownFet('tom3'), IV_GRID, new Random(1)),
    ]);
    expect(model.title).toBe('tom3');
    expect(device.errors.current).toBeLessThan(1.2e-3);
    expect(device.errors).not.toHaveProperty('s');
    const { value, stdError, determined } = device.parameters.Vto;
    expect(determined).toBe(true);
    expect(Math.abs(value + 1.05)).toBeLessThan(4 * stdError);
    expect(device.parameters.Rg.determined).toBe(false);
    const scores = tables[0].rows.slice(0, 11).map((row) => row[2] as number);
    expect(scores).toEqual(scores.toSorted((a, b) => a - b));
    expect(tables[0].rows[11]).toContainEqual(expect.stringMatching(/gao-rf .* no S-parameters/));
    expect(warnings).toMatch(/no capacitances/);
    expect(failed).toEqual([]);
    expect(plots.map(({ title }) => title)).toContain('dut: output curves');
  });

  test('a 3 A enhancement-mode part with a threshold of 3 V needs no help', () => {
    const values = { Vto: 3, beta: 0.4, Vst: 0.15, alpha: 0.4, lambda: 0.002, Rs: 0.1, Rd: 0.3 };
    const grid = gridOf(linspace(0, 6, 13), [0, 0.5, 1, 2, 4, 8, 16, 32, 60]);
    const { ratio, failed } = run(
      [ivOf(knownFet('curtice-quadratic', undefined, values), grid)],
      QUADRATIC,
    );
    for (const [name, value] of Object.entries(values))
      expect(ratio(name, value), name).toBeCloseTo(1, 2);
    expect(failed).toEqual([]);
  });

  const warming = AMBIENT.sub(300.15).add(RISE);
  const hot = changed(simple, ({ ids }) => ({
    ids: substituter({ $vgs: VGS.add(warming.mul(4e-4)) })(ids).mul(
      warming.div(300.15).add(1).pow(-1.7),
    ),
    Rth: expression(210),
    Cth: expression(1e-8),
  }));
  const at = (temperature: number) =>
    tableOf(`${temperature}.csv`, 'iv', benchOf(hot, { ...AT_ROOM, temperature }).currents(), {
      temperature,
    });

  test('two temperatures give Rth and the temperature coefficients', () => {
    const { ratio, model, device } = run([at(300.15), at(370)], QUADRATIC);
    expect([ratio('Rth', 210), ratio('TcIds', -1.7), ratio('TcVt', -4e-4)]).toEqual(
      Array(3).fill(expect.closeTo(1, 2)),
    );
    expect(device.parameters.Cth.note).toMatch(/assumed/);
    const bias = { vgs: 0.1, vds: 4 };
    const between = benchOf(hot, { ...AT_ROOM, temperature: 335 }).currents([bias])[0].id;
    expect(
      operatingPoint(model.circuit, { bias, temperature: 335 }).currents.d / between,
    ).toBeCloseTo(1, 3);
  });

  test('one temperature shows the heating, but not Rth apart from TcIds, unless it is given', () => {
    const { Rth } = run([at(300.15)], QUADRATIC).device.parameters;
    expect(Rth).toMatchObject({
      determined: false,
      note: expect.stringMatching(/product|uncertain/) as string,
    });
    const given = run([at(300.15)], { ...QUADRATIC, rth: 210, cth: 1e-8, fix: { TcVt: -4e-4 } });
    expect(given.ratio('TcIds', -1.7)).toBeCloseTo(1, 2);
    expect(given.device.parameters.Cth).toMatchObject({ value: 1e-8, determined: true });
  });

  const gateGrid = [
    ...gridOf(linspace(-1.6, 1.1, 19), [0, 1, 3]),
    ...gridOf([-1.6, -0.9, -0.3], linspace(5, 12, 15)),
  ];
  const vgd = VGS.sub(VDS);
  const ramp = (v: typeof VGS, width: number) => softplus(v.div(width)).mul(width);

  test('a Schottky gate that breaks down is seen and fitted', () => {
    const diode = (v: typeof VGS) =>
      v
        .div(1.5 * 0.025864926)
        .exp()
        .sub(1)
        .mul(3e-13)
        .add(v.mul(1e-8));
    const avalanche = vgd.neg().sub(12).div(0.7).exp().mul(2e-5);
    const fet = changed(simple, () => ({ igs: diode(VGS), igd: diode(vgd).sub(avalanche) }));
    const { ratio, model } = run([ivOf(fet, gateGrid)], QUADRATIC);
    expect(model.title).toMatch(/Schottky diodes, breakdown/);
    expect([ratio('Is', 3e-13), ratio('N', 1.5), ratio('Vsb', 0.7)]).toEqual(
      Array(3).fill(expect.closeTo(1, 1)),
    );
  });

  test("Curtice's straight lines come back", () => {
    const line = (v: typeof VGS) => ramp(v.sub(0.7), 0.03).div(25).add(v.mul(1e-8));
    const fet = changed(simple, ({ ids }) => ({
      igs: line(VGS),
      igd: line(vgd).sub(ramp(vgd.neg().sub(9).sub(ids.mul(30)), 0.2).div(2000)),
    }));
    const { ratio } = run([ivOf(fet, gateGrid)], { ...QUADRATIC, gate: 'curtice' });
    const known = { VbiG: 0.7, Rf: 25, Vb0: 9, R1: 2000, R2: 30 };
    for (const [name, value] of Object.entries(known))
      expect(ratio(name, value), name).toBeCloseTo(1, 1);
  });

  test('several sizes give cards that take nf and wf, and one fitted to them all', () => {
    const size = (fingers: number, fingerWidth: number) => ({ ...AT_ROOM, fingers, fingerWidth });
    const family = scalable(simple, size(4, 50e-6));
    const measurements = [size(2, 25e-6), size(4, 50e-6), size(8, 75e-6)].map((each, k) =>
      tableOf(`${k}.csv`, 'iv', benchOf(family, each).currents(), { device: `size${k}`, ...each }),
    );
    const { models, failed } = run(measurements, QUADRATIC);
    expect(models.map(({ model }) => model.device)).toEqual([
      'size0',
      'size1',
      'size2',
      'scalable',
    ]);
    const bias = { vgs: 0, vds: 2 };
    const unmeasured = benchOf(family, size(6, 40e-6)).currents([bias])[0].id;
    for (const { model } of models) {
      const { d } = operatingPoint(model.circuit, {
        bias,
        parameters: { nf: 6, wf: 40e-6 },
      }).currents;
      expect(d / unmeasured).toBeCloseTo(1, 3);
    }
    expect(models[3].model.validity).toContainEqual({ quantity: 'nf', unit: '', low: 2, high: 8 });
    expect(failed).toEqual([]);
  });

  test('the Statz model has a native card', () => {
    const { models } = run([ivOf(knownFet('statz'))], { model: 'statz' });
    expect(models[0].attachments![0].text).toMatch(
      /\.model fet_dut_native_mes nmf level=1\n\+ vto=-1\.1[12]/,
    );
  });
});

describe('on S-parameters', () => {
  const plain = knownFet('gao-rf', 'statz');
  const grid = gridOf([-1.5, -1, -0.6, -0.1, 0.4], [0, 0.5, 1.5, 4]);
  const few = linspace(1e9, 30e9, 5);
  const chosen = { model: 'curtice-advanced', charge: 'statz' };

  test.each([
    [
      'a second RF source',
      { gammaRf: 0.02, gainRf: 0.92 },
      ({ ids }: FetEquations) => ({
        idsRf: substituter({ $vgs: VGS.add(VDS.mul(0.02)) })(ids)
          .mul(0.92)
          .sub(ids),
        tauTrap: expression(1e-6),
      }),
    ],
    [
      'an RC output branch',
      { Rc: 600, Crf: 2e-12 },
      () => ({ Rc: expression(600), Crf: expression(2e-12) }),
    ],
  ])('bias currents are enough to find %s', (words, known, change) => {
    const sweeps = benchOf(changed(knownFet('curtice-advanced', 'statz'), change)).sweeps(
      grid,
      few,
    );
    const { model, ratio, device, models } = run([sweepsOf(sweeps)], {
      ...chosen,
      selfHeating: false,
      smallSignal: { substrate: false },
    });
    expect(model.title).toContain(words);
    for (const [name, value] of Object.entries(known))
      expect(ratio(name, value), name).toBeCloseTo(1, 1);
    expect(Math.max(device.errors.current, device.errors.s)).toBeLessThan(1e-3);
    expect(models[0].sweeps.map(({ bias }) => bias.vds)).toEqual(grid.map(({ vds }) => vds));
  });

  test('with no currents at all, the RF current is fitted and the user is told', () => {
    const sweeps = benchOf(plain)
      .sweeps(grid, few)
      .map((sweep, k) => ({ ...sweep, bias: grid[k] }));
    const { device, warnings, ratio } = run([sweepsOf(sweeps)], {
      model: 'gao-rf',
      charge: 'statz',
    });
    expect(device.errors).not.toHaveProperty('current');
    expect(device.errors.s).toBeLessThan(5e-3);
    expect(ratio('Vto', -1.05)).toBeCloseTo(1, 1);
    expect(warnings).toMatch(/no drain current was measured/);
  });

  test('with S-parameters at one drain voltage, the capacitances stay tame at others, with a warning', () => {
    const bench = benchOf(plain, AT_ROOM, new Random(3));
    const random = new Random(4);
    const sweeps = bench
      .sweeps(gridOf([-1.2, -0.9, -0.6, -0.3, 0], [4]), few)
      .map((sweep) => ({ ...sweep, ...noisy(sweep, random) }));
    const { model, warnings } = run([tableOf('iv.csv', 'iv', bench.currents()), sweepsOf(sweeps)], {
      model: 'statz',
      charge: 'angelov',
    });
    expect(warnings).toMatch(/the S-parameters only 4 V: beyond that the capacitances are a guess/);
    expect(model.validity).toContainEqual({ quantity: 'RF vds', unit: 'V', low: 4, high: 4 });
    for (const truth of bench.sweeps(gridOf([-0.75, -0.15], [2]), few)) {
      const modelled = sParameters(model.circuit, few, { bias: truth.bias });
      expect(sError(modelled, truth)).toBeLessThan(0.1);
    }
  });

  test('points with the supply in compliance are left out, with a warning', () => {
    const currents = benchOf(knownFet('statz')).currents(IV_GRID);
    const limit = Number((0.7 * Math.max(...currents.map(({ id }) => id))).toPrecision(1));
    const clipped = currents.map((point) => ({ ...point, id: Math.min(point.id, limit) }));
    const { device, warnings } = run([tableOf('iv.csv', 'iv', clipped)], { model: 'statz' });
    expect(warnings).toMatch(/left out \d+ I-V points with a supply in compliance/);
    expect(device.errors.current).toBeLessThan(1e-3);
  });

  test('a miss at one bias is named, though the mean is good', () => {
    const sweeps = benchOf(plain).sweeps(grid, few);
    const odd = sweeps[sweeps.length - 1];
    odd.s.set(benchOf(plain).sweeps([{ vgs: -0.9, vds: 0.2 }], few)[0].s);
    const { device, warnings } = run([sweepsOf(sweeps)], { model: 'statz', charge: 'statz' });
    expect(device.errors.s).toBeLessThan(0.2);
    expect(warnings).toMatch(/poorly in places: its S error is over 20.* at 1 of/);
    expect(warnings).toContain(`at ${describeBias({ vgs: odd.bias.vgs, vds: odd.bias.vds })}`);
  });

  test('a table follows the device between its biases, and is tame beyond them', () => {
    const truth = knownFet('angelov', 'angelov');
    const bench = benchOf(truth, AT_ROOM, new Random(2));
    const sweeps = bench.sweeps(gridOf(linspace(-1.6, 0.5, 9), [0, 0.3, 0.8, 1.6, 3, 5]), few);
    const { model, failed } = run([tableOf('iv.csv', 'iv', bench.currents()), sweepsOf(sweeps)], {
      model: 'table',
      dispersion: 'none',
    });
    const id = (vgs: number, vds: number) =>
      operatingPoint(model.circuit, { bias: { vgs, vds } }).currents.d;
    for (const sweep of benchOf(truth).sweeps(gridOf([-0.62, 0.13], [0.55, 2.4]), few)) {
      expect(id(sweep.bias.vgs, sweep.bias.vds) / sweep.bias.id).toBeCloseTo(1, 2);
      expect(sError(sParameters(model.circuit, few, { bias: sweep.bias }), sweep)).toBeLessThan(
        0.015,
      );
    }
    expect(Math.abs(id(-6, 3))).toBeLessThan(1e-6);
    expect(id(0, 50) / id(0, 5)).toSatisfy((ratio: number) => ratio >= 1 && ratio < 1.1);
    expect(failed).toEqual([]);
  });
});

describe('the physical model', () => {
  test('needs no measurement, and names the layers that it assumed', () => {
    const { device, failed, warnings, model } = run([], {
      model: 'physical',
      material: 'gan',
      layers: { gateLength: 0.15e-6 },
    });
    expect(warnings).toMatch(/typical of gan .*mobility/);
    expect(warnings).not.toMatch(/gateLength/);
    expect(device.parameters.Voff.determined).toBe(false);
    const perMillimetre =
      operatingPoint(model.circuit, { bias: { vgs: 0, vds: 10 } }).currents.d / 0.1;
    expect(perMillimetre).toSatisfy((amperes: number) => amperes > 0.5 && amperes < 1.5);
    expect(failed).toEqual([]);
  });

  test('is calibrated to data, or only compared with them', () => {
    const grown = {
      ...TYPICAL_LAYERS.gaas,
      mobility: 0.45,
      sheetDoping: 5.1e16,
      saturationVelocity: 1.2e5,
    };
    const data = [ivOf(predictedFet(grown, 300.15))];
    expect(
      run(data, { model: 'physical', calibrate: false }).device.errors.current,
    ).toBeGreaterThan(0.05);
    const { device, ratio } = run(data, { model: 'physical' });
    expect(device.errors.current).toBeLessThan(1e-3);
    expect([ratio('mu', 0.45), ratio('vsat', 1.2e5)]).toEqual(Array(2).fill(expect.closeTo(1, 1)));
  });
});

describe('bad input', () => {
  const readings = benchOf(simple).currents();
  const iv = (rows: Parameters<typeof tableOf>[2], device?: string) => [
    tableOf('iv.csv', 'iv', rows, { device }),
  ];
  const sparse = benchOf(simple).currents(gridOf([-1, -0.5, 0], [1, 3]));

  test.each([
    ['nothing', [], {}, /needs I-V data .* or S-parameters/],
    [
      'one output curve',
      iv(readings.filter(({ vgs }) => vgs === 0.5)),
      {},
      /3 gate voltages, and has 1/,
    ],
    [
      'one transfer curve',
      iv(readings.filter(({ vds }) => vds === 3)),
      {},
      /2 drain voltages .* has 1/,
    ],
    ['no gate voltage', iv(readings.map(({ vds, id }) => ({ vds, id }))), {}, /iv.csv.* no Vgs/],
    [
      'the wrong sign of Id',
      iv(readings.map((row) => ({ ...row, id: -row.id }))),
      {},
      /sign of Id/,
    ],
    [
      'a p-channel device',
      iv(readings.map(({ vgs, vds, id }) => ({ vgs: -vgs, vds: -vds, id: -id }))),
      {},
      /n-channel/,
    ],
    [
      'six points for eleven parameters',
      iv(sparse),
      { model: 'angelov' },
      /11 parameters .* only 6/,
    ],
    ['too few for a table', iv(sparse), { model: 'table' }, /4 gate voltages .* at 3 and 2/],
    ['an RF model with no S', iv(readings), { model: 'gao-rf' }, /no S-parameters/],
    ['dispersion with no S', iv(readings), { dispersion: 'branch' }, /dispersion .* S-parameters/],
    ['diodes with no gate current', iv(readings), { gate: 'schottky' }, /forward gate current/],
    [
      'a misspelt parameter',
      iv(readings),
      { ...QUADRATIC, fix: { Vt0: -1 } },
      /no parameter "Vt0".* Vto/,
    ],
    [
      'a spacer beyond the barrier',
      [],
      { model: 'physical', layers: { spacerThickness: 5e-8 } },
      /spacerThickness/,
    ],
  ])('%s is refused by name', (_, measurements, options, message) => {
    expect(() => run(measurements, options)).toThrow(InputError);
    expect(() => run(measurements, options)).toThrow(message);
  });

  test('a device with too few data does not cost the others their models', () => {
    const { devices, warnings } = run(
      [...iv(readings.slice(0, 11), 'stub'), ...iv(readings, 'whole')],
      QUADRATIC,
    );
    expect(devices.map(({ name }) => name)).toEqual(['whole']);
    expect(warnings).toMatch(/no model was made: .* stub/);
  });

  test('readings out of range are left out, and fixed values and bounds hold', () => {
    const rows = readings.map((row, k) => (k === 70 ? { ...row, id: 9.91e37 } : row));
    const { device, warnings } = run(iv(rows), {
      ...QUADRATIC,
      fix: { Rs: 1 },
      bounds: { lambda: [0, 0.05] },
    });
    expect(warnings).toMatch(/left out 1 I-V point/);
    expect(device.parameters.Rs).toMatchObject({ value: 1, note: 'fixed' });
    expect(device.parameters.lambda).toMatchObject({ value: 0.05, note: 'on its bound' });
  });

  test('it can be cancelled', () => {
    const cancel = () => {
      throw new Error('cancelled');
    };
    expect(() => run(iv(readings), {}, cancel)).toThrow('cancelled');
  });
});
