import { expect, test } from 'vitest';
import { checkInSimulator, writeSpice } from 'pinchoff/cards';
import {
  configuredNetwork,
  type ElementValues,
  smallSignalCircuit,
  smallSignalNetwork,
} from 'pinchoff/fet';
import { type Measurement, readContents } from 'pinchoff/formats';
import { faultsOf, runMethod } from 'pinchoff/methods';
import { linspace, Random } from 'pinchoff/numerics';
import { sError } from 'pinchoff/rf';
import {
  HOT,
  hot,
  OPEN,
  PINCHED,
  pinchOff,
  SHELL,
  SHORT,
  simulate,
} from '../../../../test/support/simulated-fets.js';
import { groupByDevice } from '../../src/small-signal/devices.js';
import { smallSignal } from '../../src/small-signal/method.js';

const run = (measurements: Measurement[], options = {}) =>
  runMethod(smallSignal, { measurements, models: [] }, options);
const textOf = ({ files }: Awaited<ReturnType<typeof run>>, name: string) =>
  files.find((file) => file.name === name)!.text;
const sweepsIn = async (output: Awaited<ReturnType<typeof run>>, name: string) =>
  (await readContents(name, Buffer.from(textOf(output, name)))).sweeps;

test('a run gives the circuit, checked cards, Touchstone at a new bias, and its evidence', async () => {
  const sweeps = [pinchOff(), hot({ ...HOT, gm: 0.035 }, -0.6), hot()];
  const measurements = simulate(SHELL, sweeps, new Random(1));
  const touchstone = { vgs: [-0.4], grid: [1e9, 60e9, 7] };
  const output = await run(measurements, { configurations: ['common-gate'], touchstone });
  const { result } = output;
  const [{ parameters, biases }] = result.devices;
  const found = { ...parameters, ...biases[2].parameters };
  for (const [name, truth] of Object.entries({ ...SHELL, ...HOT, Cgsp: PINCHED.Cgs })) {
    expect(Math.abs(found[name].value / truth - 1), name).toBeLessThan(0.03);
  }
  expect(faultsOf(result)).toEqual([]);
  expect(result.models.map(({ subcircuit }) => subcircuit)).toEqual(['fet_dut', 'fet_dut_cg']);
  expect(textOf(output, 'dut.lib')).toContain('for Vgs = -200 mV');
  (await sweepsIn(output, 'dut.mdf')).forEach((sweep, k) =>
    expect(sError(sweep, measurements[k].sweeps[0])).toBeCloseTo(biases[k].errors!.s, 9),
  );

  const [between] = await sweepsIn(output, 'dut_Vgs_-0.4V_Vds_3V.s2p');
  const truth = smallSignalNetwork({ ...SHELL, ...HOT, gm: 0.06 }, linspace(1e9, 60e9, 7));
  expect(sError(between, truth)).toBeLessThan(0.003);
  expect(result.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/extrapolate/),
  ]);

  expect(result.tables[0].rows.map(([method]) => method)).toEqual([
    'result',
    'its standard error',
    'white-healy',
    'dambrine',
    'cut-off',
  ]);
  expect(result.plots.map(({ title }) => title).join('|')).toMatch(
    /S11 and S22.*Error against frequency.*Ri against frequency.*S error against bias.*gm against bias.*fT against.*fmax against/,
  );
});

test.each([
  ['common-source', ['g', 'd']],
  ['common-gate', ['s', 'd']],
  ['common-drain', ['g', 's']],
] as const)(
  'in %s, ngspice agrees on a circuit with every optional part',
  async (configuration, ports) => {
    const shell = {
      ...SHELL,
      ...{ Rsub: 180, Csub: 33e-15, tauG: 3e-12, tauD: 1e-12 },
      ...{ Lwg: 90e-12, Lwd: 120e-12, Lws: 11e-12, Ckg: 14e-15, Ckd: 9e-15, Ckgd: 1e-15 },
    };
    const intrinsic = {
      ...HOT,
      Rgd: 7,
      Gfs: 2e-4,
      Gfd: 6e-5,
      Cm: 17e-15,
      gmLow: -0.006,
      gdsLow: 0.003,
      tauLow: 9e-11,
    };
    const circuit = smallSignalCircuit(shell, intrinsic, configuration);
    const model = { device: 'a', family: 'a', title: 'a', circuit, variants: [], validity: [] };
    const card = {
      text: writeSpice(model, { name: 'a', origin: [] }),
      name: 'a',
      pins: circuit.pins,
    };
    const expected = configuredNetwork(
      { ...shell, ...intrinsic },
      linspace(1e9, 50e9, 8),
      configuration,
    );
    expect((await checkInSimulator(card, [{ ports, expected }])).value).toBeLessThan(1e-6);
  },
);

function ofSize(fingers: number, fingerWidth: number, offRule = 1): Measurement[] {
  const by = (fingers * fingerWidth) / 200e-6;
  const scaled = (values: ElementValues) =>
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => [
        name,
        name === 'tau' ? value : name[0] === 'R' ? value / by : value * by,
      ]),
    );
  const shell = {
    ...SHELL,
    ...scaled({ Rd: SHELL.Rd, Rs: SHELL.Rs }),
    Lg: 40e-12 + 8e-12 * by,
    Rg: 0.8 + (1e5 * fingerWidth) / fingers,
  };
  const device = `${fingers}x${Math.round(fingerWidth * 1e6)}`;
  const sweeps = [pinchOff(scaled(PINCHED)), hot(scaled({ ...HOT, gm: offRule * HOT.gm }))];
  return simulate(shell, sweeps, new Random(fingers), undefined, { device, fingers, fingerWidth });
}

test('several sizes give the pads by regression, and one card that scales', async () => {
  const output = await run([
    ...ofSize(2, 50e-6),
    ...ofSize(4, 50e-6),
    ...ofSize(3, 100e-6),
    ...ofSize(8, 60e-6),
  ]);
  const { result } = output;
  expect(faultsOf(result)).toEqual([]);
  const rowsOf = (title: string) =>
    result.tables.find((table) => table.title.startsWith(title))!.rows;
  const widths = rowsOf('Parasitics').find(([method]) => method === 'widths')!;
  expect(Number(widths[1]) / SHELL.Cpg).toBeCloseTo(1, 1);
  expect(rowsOf('Width rules').find(([name]) => name === 'Rg')![1]).toBe(
    'Rg_0 + Rg_finger wf / nf',
  );
  const leftOut = new Map(rowsOf('S error of the scalable').map((row) => [row[0], Number(row[5])]));
  expect(leftOut.get('4x50')).toBeLessThan(0.5);
  expect(textOf(output, 'scalable.lib')).toMatch(/Valid for nf from 2 to 8[^]*wf=/);
});

test('a size that breaks the rules is named', async () => {
  const { result } = await run([
    ...ofSize(2, 50e-6),
    ...ofSize(4, 50e-6),
    ...ofSize(8, 60e-6, 0.6),
  ]);
  expect(result.warnings.map(({ message }) => message).join()).toMatch(/rules fit 8x60 poorly/);
});

test('a device that cannot be fitted costs the others nothing, and a non-FET cannot be published', async () => {
  const short = simulate(SHELL, [hot()], undefined, linspace(1e9, 2e9, 2), { device: 'short' });
  const [junk] = simulate(SHELL, [hot()], undefined, linspace(1e9, 20e9, 20), { device: 'junk' });
  const random = new Random(1);
  junk.sweeps[0].s = junk.sweeps[0].s.map(() => random.uniform(-0.7, 0.7));
  const { result } = await run([...short, junk, ...ofSize(2, 50e-6)]);
  expect(result.devices.map(({ name }) => name)).toEqual(['junk', '2x50']);
  expect(result.warnings[0]).toMatchObject({
    file: short[0].file,
    message: expect.stringMatching(/no model.*needs 3/) as string,
  });
  expect(faultsOf(result)).toEqual([expect.stringMatching(/^junk failed the fit check/)]);
  await expect(run(simulate(SHELL, [OPEN, SHORT]))).rejects.toThrow('only dummies');
});

test('dies and temperatures are kept apart, and each device gets its nearest dummies', () => {
  const file = (sweep: typeof OPEN, labels: object) =>
    simulate(SHELL, [sweep], undefined, undefined, labels)[0];
  const [anyOpen, dieOpen, ownShort] = [
    file(OPEN, {}),
    file(OPEN, { die: '2' }),
    file(SHORT, { device: 'b' }),
  ];
  const own = [
    file(hot(), { device: 'a', die: '1' }),
    file(hot(), { device: 'a', die: '2' }),
    file(hot(), { device: 'b', temperature: 300 }),
    file(hot(), { device: 'b', temperature: 400 }),
  ];
  const devices = groupByDevice([anyOpen, dieOpen, ownShort, ...own], ['hot'], {
    byTemperature: true,
  });
  expect(devices.map(({ name, measurements }) => [name, measurements])).toEqual([
    ['a_1', [anyOpen, own[0]]],
    ['a_2', [dieOpen, own[1]]],
    ['b_300K', [anyOpen, ownShort, own[2]]],
    ['b_400K', [anyOpen, ownShort, own[3]]],
  ]);
});
