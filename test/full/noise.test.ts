import { embeddedNgspice, probeAt, type Simulator } from 'pinchoff/cards';
import { readModel } from 'pinchoff/circuit';
import type { Measurement } from 'pinchoff/formats';
import { faultsOf, methodNamed, type Run, runMethod } from 'pinchoff/methods';
import { complex, mean } from 'pinchoff/numerics';
import { BOLTZMANN, noiseAt, noiseFactor, T0, toDb } from 'pinchoff/rf';
import { describe, expect, it } from 'vitest';
import { measurementsAt } from '../support/measurements.js';
import {
  exportedSweeps,
  noiseAnswers,
  noiseReference,
  withOnly,
  worstNfmin,
} from '../support/noise-reference.js';
import { shared } from '../support/shared.js';
import { systemNgspice } from '../support/system-ngspice.js';
import { checkWithAdms, verilogAMiss } from '../support/verilog-a/simulate.js';

const reference = await noiseReference();

async function run(measurements: readonly Measurement[], options = {}): Promise<Run> {
  const done = await runMethod(methodNamed('noise'), { measurements, models: [] }, options);
  expect(faultsOf(done.result)).toEqual([]);
  return done;
}

describe('the simulated pHEMT', () => {
  it('gives Td within 3% at every bias, and Tg and the leakage within 10%', async () => {
    const { result } = await run(reference);
    expect(result.warnings).toEqual([]);
    const answers = Object.entries(noiseAnswers());
    expect(answers).toHaveLength(5);
    for (const [file, truth] of answers) {
      const { parameters } = result.devices[0].biases.find((bias) => bias.file === file)!;
      const miss = (name: 'Td' | 'Tg' | 'IgL') =>
        Math.abs(parameters[name].value / truth[name] - 1);
      expect(miss('Td')).toBeLessThan(0.03);
      expect(Math.max(miss('Tg'), miss('IgL'))).toBeLessThan(0.1);
    }
  });

  it.each([
    ['parameters', {}, 0, 0.03],
    ['tuner', {}, 0, 0.03],
    ['f50', {}, 10e9, 0.06],
    ['f50', { model: 'constants', constants: 5 }, 10e9, 0.06],
    ['f50', { fix: { IgL: 3e-6 } }, 0, 0.03],
  ] as const)('gives NFmin from %s alone, with %j', async (kind, options, from, limit) => {
    expect(await worstNfmin(await run(withOnly(reference, kind), options), from)).toBeLessThan(
      limit,
    );
  });

  it('lets the noise settle Rg and Rs where one sweep leaves them open', async () => {
    const files = ['2x40_id12.2mA.s2p', '2x40_id12.2mA_tuner.csv'];
    const done = await run(withOnly(reference, 'tuner').filter(({ file }) => files.includes(file)));
    expect(await worstNfmin(done)).toBeLessThan(0.03);
    expect(done.result.devices[0].biases[0].parameters.Tg.determined).toBe(false);
  });

  /** A bench written apart from the product's own: a resistor and a coil in series as the source. */
  async function simulatedFigures(
    simulator: Simulator,
    card: string,
    ohms: number,
    henries: number,
    settings: string,
  ) {
    const lines = [
      card,
      'Vin in 0 dc 0 ac 1',
      `Rin in mid ${ohms} noisy=0`,
      `Lin mid g ${henries}`,
      'X1 d g 0 fet_2x40',
      'Rout d 0 50 noisy=0',
      settings,
      '.noise v(d) Vin lin 13 2e9 26e9',
      '.end',
    ];
    const vectors = await simulator(lines.join('\n'));
    return vectors
      .get('inoise_spectrum')!
      .map(({ re }) => toDb(1 + re ** 2 / (4 * BOLTZMANN * T0 * ohms)));
  }

  it.each([{ model: 'pospieszalski' }, { model: 'prc' }, { model: 'prc', complexC: true }])(
    'ships sound Verilog-A, and SPICE that both ngspices give within 0.01 dB, with %j',
    async (options) => {
      const done = await run(withOnly(reference, 'parameters'), options);
      const card = done.files.find(({ name }) => name === '2x40.lib')!.text;
      const noise = (await exportedSweeps(done)).find(({ bias }) => bias.vgs === 0)!.noise!;
      const verilogA = done.files.find(({ name }) => name === '2x40.va')!.text;
      const model = readModel(done.files.find(({ name }) => name === '2x40.model.json')!.text);
      await checkWithAdms(verilogA);
      expect(verilogAMiss(verilogA, probeAt(model, {}, true))).toBeLessThan(1e-4);
      const sources = [
        [50, 1e-15, ''],
        [12, 0.2e-9, '.temp 16.85'],
        [300, 1e-9, '.temp 85'],
      ] as const;
      for (const simulator of [systemNgspice, embeddedNgspice]) {
        for (const [ohms, henries, settings] of sources) {
          const figures = await simulatedFigures(simulator, card, ohms, henries, settings);
          noise.frequency.forEach((hertz, k) => {
            const source = complex(ohms, 2 * Math.PI * hertz * henries).inverse();
            expect(
              Math.abs(figures[k] - toDb(noiseFactor(noiseAt(noise, k, 50), source))),
            ).toBeLessThan(0.01);
          });
        }
      }
    },
  );
});

describe("hftools' measured FET", () => {
  it('gives NFmin within 0.2 dB RMS with no options, its bad row included', async () => {
    const measurements = await measurementsAt(shared('measured/fet-noise/noises.s2p'));
    const done = await run(measurements);
    const [measured, [{ noise }]] = [measurements[0].sweeps[0].noise!, await exportedSweeps(done)];
    expect(noise!.frequency).toEqual(measured.frequency);
    const error = Math.sqrt(
      mean(measured.nfminDb.map((decibels, k) => (noise!.nfminDb[k] - decibels) ** 2)),
    );
    expect(error).toBeLessThan(0.2);
    expect(done.result.devices[0].errors.nfminDb).toBeCloseTo(error, 5);
    expect(done.result.warnings.map(({ message }) => message).join()).toContain(
      'left out of the fit at 10 GHz',
    );
  });
});
