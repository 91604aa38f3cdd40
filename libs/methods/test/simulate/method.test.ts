import { expect, test } from 'vitest';
import {
  current,
  HarmonicBalance,
  type Model,
  noiseParameters,
  operatingPoint,
  resistor,
  sParameters,
  voltage,
  capacitor,
  transconductance,
} from 'pinchoff/circuit';
import { writeTouchstone } from 'pinchoff/formats';
import { methodNamed, type Run, runMethod } from 'pinchoff/methods';
import { Complex, complex, expression, ifLess, limitedExp, variable } from 'pinchoff/numerics';
import { impedanceToGamma } from 'pinchoff/rf';
import { measurementsOf } from '../../../../test/support/measurements.js';
import { exampleFet } from '../../../circuit/test/example-fet.js';
import { gammaOf } from '../../src/simulate/terminations.js';

const fet = exampleFet();
const bias = { vgs: -0.4, vds: 3 };

const read = (files: Record<string, string>) =>
  measurementsOf(Object.entries(files).map(([name, text]) => ({ name, bytes: Buffer.from(text) })));
const simulate = async (model: Model, options: object, files: Record<string, string> = {}) =>
  runMethod(
    methodNamed('simulate'),
    { models: [model], measurements: Object.keys(files).length > 0 ? await read(files) : [] },
    options,
  );
const fileOf = ({ files }: Run, end: string) => files.find(({ name }) => name.endsWith(end))!.text;
const messages = ({ result }: Run) => result.warnings.map(({ message }) => message).join('\n');

function column({ result }: Run, title: string, label: string) {
  const { columns, rows } = result.tables.find((table) => table.title.startsWith(title))!;
  return rows.map((row) => row[columns.findIndex((each) => each.label === label)] as number);
}

function modelOf(elements: Model['circuit']['elements'], changes: Partial<Model> = {}): Model {
  return { ...fet, circuit: { pins: ['d', 'g', 's'], parameters: [], elements }, ...changes };
}

test('with no options it biases the model in class A, and drives it to 3 dB of compression', async () => {
  const run = await simulate(fet, {});
  expect(run.result.warnings).toEqual([]);
  expect(run.files.map(({ name }) => name.replace('example_simulated', ''))).toEqual([
    ...['_iv.csv', '.s2p', '_power-sweep.csv', '_waveforms.csv', '_two-tone.csv', '_load-pull.csv'],
    ...['result.json', 'report.html'],
  ]);
  const gains = column(run, 'One tone', 'Gain');
  expect(gains[0] - gains.at(-1)!).toBeGreaterThan(2.8);
  expect(gains[0] - gains.at(-1)!).toBeLessThan(4.2);
  const [p1dB] = column(run, 'Compression', 'Output P1dB');
  expect(column(run, 'Intercepts', 'OIP3')[0] - p1dB).toBeGreaterThan(8);
  expect(column(run, 'Tones at', 'OIP3')[0]).toBeCloseTo(column(run, 'Intercepts', 'OIP3')[0], 0);
});

test('terminations, bias by current, temperature and parameters all reach the simulator', async () => {
  const shared = { temperature: 350, parameters: { Rs: 3 } };
  const options = {
    ...shared,
    analyses: ['power-sweep', 'noise'],
    id: 0.015,
    vds: 3,
    frequency: 5e9,
    order: 12,
  };
  const run = await simulate(fet, {
    ...options,
    power: { from: 2, to: 2 },
    source: ['0.5@60'],
    load: ['80+30j', 'short'],
  });
  const [
    {
      sweeps: [sweep],
    },
  ] = await read({ 'a.s2p': fileOf(run, '.s2p') });
  const conditions = { ...shared, bias: sweep.bias };
  expect(operatingPoint(fet.circuit, conditions).currents.d).toBeCloseTo(0.015, 8);
  expect(sweep.noise!.rn[7]).toBeCloseTo(
    noiseParameters(fet.circuit, sweep.frequency, conditions).rn[7],
    6,
  );

  const load = (hertz: number) =>
    [impedanceToGamma(complex(80, 30)), complex(-1)].at(hertz / 5e9 - 1) ?? Complex.ZERO;
  const source = (hertz: number) => Complex.polar(hertz === 5e9 ? 0.5 : 0, Math.PI / 3);
  const state = new HarmonicBalance(fet.circuit, {
    ...conditions,
    tones: [5e9],
    order: 12,
    source,
    load,
  }).solve(2);
  expect(column(run, 'One tone', 'Pout3')[0]).toBeCloseTo(state.outputDbm(15e9), 5);
  const [added, supplied] = [
    10 ** (state.outputDbm(5e9) / 10) - 10 ** 0.2,
    3e3 * state.current('d', 0).re,
  ];
  expect(column(run, 'One tone', 'PAE')[0]).toBeCloseTo((100 * added) / supplied, 2);
});

test('at small drive, each pull finds the conjugate match', async () => {
  const ids = voltage('g', 's').tanh().add(1).mul(0.02);
  const unilateral = modelOf([
    resistor('Rin', ['g', 's'], 30),
    resistor('Rout', ['d', 's'], 120),
    capacitor('Cout', ['d', 's'], 4e-13),
    current('Ids', ['d', 's'], ids),
  ]);
  const options = {
    analyses: ['load-pull', 'source-pull'],
    vgs: 0,
    frequency: 2e9,
    pullPower: -40,
  };
  const { result } = await simulate(unilateral, options);
  const [load, source] = result.tables.map(({ rows: [row] }) =>
    complex(row[3] as number, row[4] as number),
  );
  const match = complex(1 / 120, -2 * Math.PI * 2e9 * 4e-13).inverse();
  expect(load.div(match).sub(1).abs()).toBeLessThan(0.005);
  expect(source.div(30).sub(1).abs()).toBeLessThan(0.005);
});

test('points that do not converge are named, and the others kept', async () => {
  const vgs = voltage('g', 's');
  const ids = ifLess(vgs, 1, vgs.add(2).square().mul(0.01), expression(1).sub(vgs).sqrt());
  const brittle = modelOf([resistor('Rin', ['g', 's'], 50), current('Ids', ['d', 's'], ids)]);
  const run = await simulate(brittle, {
    analyses: ['power-sweep'],
    vgs: 0,
    power: { from: 0, to: 12, points: 5 },
  });
  expect(column(run, 'One tone', 'Pin')).toEqual([0, 3, 6, 9]);
  expect(messages(run)).toMatch(/did not converge at 12 dBm, 3 GHz, Vgs = 0 V/);
});

test('too few harmonics, an oscillation and an extrapolation each get a warning', async () => {
  const hard = { ...bias, analyses: ['power-sweep'], power: { from: 14, to: 14 } };
  expect(messages(await simulate(fet, { ...hard, order: 3 }))).toMatch(
    /order 3 may be too low at 14 dBm/,
  );
  expect(messages(await simulate(fet, hard))).toBe('');
  const resonant = { ...hard, frequency: 8e9, source: ['0.97@70'], load: ['0.9@50'] };
  expect(messages(await simulate(fet, resonant))).toMatch(/may oscillate at 8 GHz/);
  expect(
    messages(await simulate(fet, { analyses: ['s-parameters'], vds: 9, band: { to: 60e9 } })),
  ).toMatch(/vds of 9 V.*valid from 0 V to 5 V[^]*frequency of 60 GHz/);
});

test('its own files, read back as measurements, match the model and tell another from it', async () => {
  const options = {
    ...bias,
    analyses: ['iv', 'noise', 'power-sweep'],
    gates: { points: 5 },
    drains: { points: 6 },
    power: { points: 4 },
  };
  const run = await simulate(fet, options);
  const gateRows = [0.5, 0.7, 0.9].map((vgs) =>
    [vgs, operatingPoint(fet.circuit, { bias: { vgs } }).currents.g].join(),
  );
  const files = {
    'iv.csv': fileOf(run, '_iv.csv'),
    'hot.s2p': fileOf(run, '.s2p'),
    'power.csv': fileOf(run, '_power-sweep.csv'),
    'gate.csv': ['Vgs (V),Ig (A)', ...gateRows].join('\n'),
    'manifest.csv': 'file,role,vgs,vds\npower.csv,,-0.4,3\ngate.csv,gate-iv,,\n',
  };
  const errorsWith = async (parameters: object) =>
    (await simulate(fet, { analyses: [], parameters }, files)).result.devices[0].errors;
  const [same, other] = [await errorsWith({}), await errorsWith({ beta: 0.08, Rs: 2.5 })];
  for (const name of ['current', 'gateCurrent', 's', 'nfminDb', 'poutDb', 'pout3Db']) {
    expect(same[name], name).toBeLessThan(0.01);
    expect(other[name], name).toBeGreaterThan(0.01);
  }
});

test('a linear model is simulated and compared at its own biases, and refuses others', async () => {
  const elements = [
    capacitor('C', ['g', 's'], 1e-13),
    transconductance('G', ['d', 's'], ['g', 's'], variable('gm')),
  ];
  const other = { vgs: -0.1, vds: 2 };
  const circuit = {
    pins: ['d', 'g', 's'],
    parameters: [{ name: 'gm', value: 0.04, unit: 'S' }],
    elements,
  };
  const linear = {
    ...fet,
    circuit,
    bias,
    variants: [{ name: 'b', title: '', bias: other, values: { gm: 0.06 } }],
  };
  const sweep = {
    ...sParameters(circuit, Float64Array.of(1e9, 2e9), { parameters: { gm: 0.06 } }),
    variables: {},
  };
  const run = await simulate(
    linear,
    { vgs: -0.1 },
    {
      'a.s2p': writeTouchstone({ ...sweep, bias: other }),
      'curves.csv': 'Vgs (V),Vds (V),Id (A)\n0,1,0.01\n0,2,0.012\n-0.2,1,0.005\n-0.2,2,0.006\n',
      'b.s2p': writeTouchstone({ ...sweep, bias: { vgs: 0.2, vds: 2 } }),
    },
  );
  expect(run.result.devices[0].errors.s).toBeLessThan(1e-9);
  expect(messages(run)).toMatch(/left out of the comparison: 1 sweep/);
  expect(run.result.warnings.find(({ file }) => file === 'curves.csv')?.message).toContain(
    'not compared',
  );
  expect((await read({ 'c.s2p': fileOf(run, '.s2p') }))[0].sweeps[0].s[4]).toBeCloseTo(-6, 3);
  await expect(simulate(linear, { vgs: 0.2 })).rejects.toThrow(
    'not fitted at Vgs = 200 mV; its biases include',
  );
  await expect(simulate(linear, { analyses: ['two-tone'] })).rejects.toThrow('but not two-tone');
});

test('a linear model that has its gate voltage as a parameter takes any, but no other drain voltage', async () => {
  const elements = [
    transconductance('G', ['d', 's'], ['g', 's'], variable('vgs').add(1).mul(0.05)),
  ];
  const parameters = [{ name: 'vgs', value: bias.vgs, unit: 'V' }];
  const tunable = { ...fet, bias, circuit: { pins: ['d', 'g', 's'], parameters, elements } };
  const [{ sweeps }] = await read({
    'a.s2p': fileOf(await simulate(tunable, { vgs: -0.13 }), '.s2p'),
  });
  expect(sweeps[0].bias).toEqual({ vgs: -0.13, vds: 3 });
  expect(sweeps[0].s[4]).toBeCloseTo(-100 * 0.87 * 0.05, 8);
  await expect(simulate(tunable, { vds: 1 })).rejects.toThrow('not fitted at Vds = 1 V');
});

test('a diode gives its current and its reflection', async () => {
  const elements = [
    current('I', ['a', 'k'], limitedExp(voltage('a', 'k').div(0.03), 40).sub(1).mul(1e-12)),
  ];
  const validity = [{ quantity: 'voltage', unit: 'V', low: -1, high: 0.7 }];
  const diode = { ...fet, validity, circuit: { pins: ['a', 'k'], parameters: [], elements } };
  const run = await simulate(diode, { voltage: 0.6 });
  const [
    {
      sweeps: [{ s }],
    },
  ] = await read({ 'a.s1p': fileOf(run, '.s1p') });
  expect(messages(run)).toContain('fitted to DC alone');
  const conductance = (1e-12 * Math.exp(20)) / 0.03;
  expect(s[0]).toBeCloseTo((1 - 50 * conductance) / (1 + 50 * conductance), 8);
  const again = await simulate(diode, { analyses: [] }, { 'diode.csv': fileOf(run, '_iv.csv') });
  expect(again.result.devices[0].errors.current).toBeLessThan(1e-9);
});

test('impedances are read in the forms that engineers write', () => {
  for (const text of ['20-15j', '20 - j15', '2e1-1.5e1J']) {
    expect(gammaOf(text)).toEqual(impedanceToGamma(complex(20, -15)));
  }
  expect(gammaOf('j50')!.sub(complex(0, 1)).abs()).toBeLessThan(1e-15);
  expect(['-5', -5, '1.2@30', '20j15', 'match', ''].map(gammaOf)).toEqual(Array(6).fill(undefined));
});

test.each([
  [{ load: ['-3+j'] }, 'option load.0: expected a passive impedance'],
  [{ id: 5 }, 'cannot draw 5 A at Vds = 2.5 V'],
  [{ id: 0.01, vgs: 0 }, 'not both'],
  [{ parameters: { Rq: 1 } }, 'no parameter "Rq"'],
  [{ device: 'other' }, 'no model of "other"; choose from example'],
  [{ analyses: ['two-tone'], spacing: 2e9 }, 'under half of 3 GHz'],
  [{ analyses: ['s-parameters'], band: { points: 1e9 } }, 'over the limit'],
])('%j is refused with the reason', async (options, message) => {
  await expect(simulate(fet, options)).rejects.toThrow(message);
});

test('with neither a model nor a transistor, it says what it needs', async () => {
  const run = runMethod(methodNamed('simulate'), { models: [], measurements: [] });
  await expect(run).rejects.toThrow('needs a model, or');
});
