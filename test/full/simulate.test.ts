import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readModel } from 'pinchoff/circuit';
import { faultsOf, methodNamed, runMethod } from 'pinchoff/methods';
import { measurementsAt } from '../support/measurements.js';
import { shared } from '../support/shared.js';

const simulate = methodNamed('simulate');

interface Answers {
  unseen: { harmonics: { vgs: number; vds: number; frequency: number; Pout_dBm: number[][] } };
}

test(
  'given no model it extracts one; stored, that predicts an unseen bias and meets the data',
  { tags: 'long' },
  async () => {
    const measurements = await measurementsAt(shared('reference/phemt-large-signal'));
    const first = await runMethod(
      simulate,
      { measurements, models: [] },
      { model: 'angelov', analyses: ['iv'] },
    );
    expect(faultsOf(first.result)).toEqual([]);
    const model = readModel(first.files.find(({ name }) => name === '4x50.model.json')!.text);

    const answers = readFileSync(shared('reference/phemt-large-signal.answers.json'), 'utf8');
    const {
      Pout_dBm: levels,
      vgs,
      vds,
      frequency,
    } = (JSON.parse(answers) as Answers).unseen.harmonics;
    const power = { from: -20, to: 4, points: levels.length };
    const options = { vgs, vds, frequency, power, analyses: ['power-sweep'] };
    const { result } = await runMethod(simulate, { measurements, models: [model] }, options);
    const { columns, rows } = result.tables.find(({ title }) => title.startsWith('One tone'))!;
    const pout = columns.findIndex(({ label }) => label === 'Pout');
    levels.forEach(([dbm], k) => expect(Math.abs(Number(rows[k][pout]) - dbm)).toBeLessThan(1));

    // The fit has equations of its own, so these errors come by two separate ways.
    for (const name of ['current', 's', 'poutDb']) {
      expect(
        result.devices[0].errors[name] / first.result.devices[0].errors[name],
        name,
      ).toBeCloseTo(1, 2);
    }
  },
  300_000,
);

test('S-parameters alone give a linear model, which is simulated at its own bias', async () => {
  const measurements = await measurementsAt(shared('reference/phemt-110ghz'));
  const { result, files } = await runMethod(simulate, { measurements, models: [] });
  expect(result.models.map(({ family }) => family)).toEqual(['small-signal']);
  expect(files.map(({ name }) => name)).toContain('2x100_simulated.s2p');
}, 120_000);

test('a stored noise model meets its noise parameters, and the tuner and 50 ohm readings', async () => {
  const measurements = await measurementsAt(shared('reference/phemt-noise'));
  const first = await runMethod(simulate, { measurements, models: [] });
  expect(first.result.plots.map(({ title }) => title)).toContain('Noise resistance');
  const model = readModel(first.files.find(({ name }) => name === '2x40.model.json')!.text);
  const errorsAt = async (parameters: object) =>
    (await runMethod(simulate, { measurements, models: [model] }, { parameters })).result.devices[0]
      .errors;
  const [own, other] = [await errorsAt({}), await errorsAt({ Rg: 12 })];
  for (const name of ['nfminDb', 'nfDb']) {
    expect(own[name], name).toBeLessThan(0.02);
    expect(other[name], name).toBeGreaterThan(0.1);
  }
}, 120_000);
