import { describe, expect, test } from 'vitest';
import { checkInSimulator } from 'pinchoff/cards';
import {
  CHARGE_MODELS,
  CURRENT_MODELS,
  DEFAULT_LARGE_SIGNAL_SETTINGS,
  FetResponse,
  fetParameters,
  prepareFet,
  rankCatalogue,
  scoreFet,
} from 'pinchoff/fet';
import { fetProbes } from '../../libs/methods/src/large-signal/cards.js';
import {
  AT_ROOM,
  cardOf,
  GATE_GRID,
  IV_GRID,
  KNOWN_CHARGES,
  KNOWN_CURRENTS,
  KNOWN_REST,
  knownFet,
  knownModel,
  named,
  S_FREQUENCIES,
  S_GRID,
  spiceBench,
  sweepsOf,
  tableOf,
} from '../support/known-fets.js';
import { systemNgspice } from '../support/system-ngspice.js';

/** Constants that a fit takes from the data's range, and that only rescale the other parameters. */
const CONSTANTS: Partial<Record<string, string[]>> = {
  statz: ['Vst'],
  'curtice-cubic': ['Vds0', 'Isoft'],
  tajima: ['Vbi'],
};

const pairs = CURRENT_MODELS.map(({ name }, k) => [
  name,
  CHARGE_MODELS[k % CHARGE_MODELS.length].name,
]);

describe.each(pairs)('%s with %s charges', (current, charge) => {
  const truth = knownFet(current, charge);
  const model = knownModel(truth);
  const card = cardOf(model);

  test('its card agrees with ngspice, for both signs of Vds and below threshold', async () => {
    const probes = fetProbes(model, new FetResponse(truth), AT_ROOM);
    expect(probes.some(({ bias }) => bias && bias.vds! < 0)).toBe(true);
    expect(probes.some(({ bias }) => bias && bias.vgs! < -1.6)).toBe(true);
    const spice = { text: card, name: 'fet_known', pins: model.circuit.pins };
    const check = await checkInSimulator(spice, probes, undefined, systemNgspice);
    expect(check, check.detail).toMatchObject({ passed: true, limit: 1e-4 });
  });

  test('its parameters come back from what ngspice simulates', { tags: 'long' }, async () => {
    const bench = spiceBench(card, systemNgspice);
    const measurements = [
      tableOf('iv.csv', 'iv', await bench.currents(IV_GRID)),
      tableOf('gate.csv', 'gate-iv', await bench.currents(GATE_GRID)),
      sweepsOf(await bench.sweeps(S_GRID, S_FREQUENCIES)),
    ];
    const prepared = prepareFet({ name: 'known', measurements });
    const fix = Object.fromEntries(
      (CONSTANTS[current] ?? []).map((name) => [name, KNOWN_CURRENTS[current][name]]),
    );
    const settings = {
      ...{ ...DEFAULT_LARGE_SIGNAL_SETTINGS, fix, selfHeating: false, dispersion: 'none' as const },
      currents: [named(CURRENT_MODELS, current)],
      charges: [named(CHARGE_MODELS, charge)],
    };
    const { currents, fitter } = rankCatalogue(prepared, settings, () => undefined);
    const { fet, status } = fitter.finish(currents[0]);

    const found = fetParameters.valuesOf(fet.parameters);
    const known = { ...KNOWN_CURRENTS[current], ...KNOWN_CHARGES[charge], ...KNOWN_REST };
    const wrong = Object.entries(known).filter(
      ([name, value]) => !(Math.abs(found[name] / value - 1) < 0.01),
    );
    const errors = scoreFet(new FetResponse(fet), prepared.data, prepared.floors);
    expect(
      wrong.map(([name, value]) => `${name} is ${found[name]}, not ${value}`),
      JSON.stringify(errors),
    ).toEqual([]);
    expect(status).toBe('converged');
    expect(Math.max(errors.current!, errors.s!)).toBeLessThan(1e-4);
  });
});
