import { beforeAll, describe, expect, test } from 'vitest';
import { probesOf, writeSpice, writeVerilogA } from 'pinchoff/cards';
import { HarmonicBalance, type Model } from 'pinchoff/circuit';
import {
  CHARGE_MODELS,
  compactFet,
  CURRENT_MODELS,
  DISPERSIONS,
  type PreparedFet,
  prepareFet,
} from 'pinchoff/fet';
import { fetModel } from '../../libs/methods/src/large-signal/cards.js';
import { groupByDevice } from '../../libs/methods/src/small-signal/devices.js';
import { measurementsAt } from '../support/measurements.js';
import { shared } from '../support/shared.js';
import { systemNgspice } from '../support/system-ngspice.js';
import { teeTermination, transientDbm, transientNetlist } from '../support/transient.js';
import { checkWithAdms, verilogAMiss } from '../support/verilog-a/simulate.js';

const options = { name: 'fet', origin: [] };
let prepared: PreparedFet;

beforeAll(async () => {
  const measurements = await measurementsAt(shared('reference/phemt-large-signal'));
  prepared = prepareFet(groupByDevice(measurements, ['iv'])[0]);
}, 120_000);

/** At its starting values, with a different charge, dispersion and heating from its neighbour. */
function modelOf(index: number, slow: boolean): Model {
  // At its starting values TOM3's charge has a negative capacitance, which no transient survives.
  const charges = CHARGE_MODELS.filter(({ name }) => slow || name !== 'tom3');
  const fet = compactFet(prepared, {
    current: CURRENT_MODELS[index],
    charge: charges[index % charges.length],
    gate: prepared.gate.shown,
    dispersion: slow ? DISPERSIONS[(index + (index >> 2)) % DISPERSIONS.length] : 'none',
    thermal: {
      selfHeating: slow && index % 3 === 0,
      ambient: slow && index % 2 === 0,
      knownRth: false,
    },
  });
  return fetModel(prepared, fet, 'starting values');
}

describe.each(CURRENT_MODELS.map(({ name }, index) => [name, index] as const))('%s', (_, index) => {
  test('its Verilog-A passes admsXml, and gives the DC, S and noise of the model', async () => {
    const model = modelOf(index, true);
    const text = writeVerilogA(model, options);
    await checkWithAdms(text);
    const probes = probesOf(model).filter((probe, k) => k % 7 === 0 || probe.expected.noise);
    for (const probe of probes) expect(verilogAMiss(text, probe)).toBeLessThan(1e-4);
  });

  // A transient would take millions of steps to settle the heat and the traps.
  test('its harmonic balance agrees with a transient of its card, to 3 dB of compression', async () => {
    const model = modelOf(index, false);
    const card = { text: writeSpice(model, options), name: 'fet', pins: model.circuit.pins };
    const amplifier = {
      card,
      bias: { vgs: -0.4, vds: 2.5 },
      tones: [2e9],
      henries: 5e-9,
      farads: 2e-12,
    };
    const tee = teeTermination(amplifier);
    const balance = new HarmonicBalance(model.circuit, { ...amplifier, source: tee, load: tee });
    const gainAt = (dbm: number) => balance.solve(dbm).outputDbm(2e9) - dbm;
    let top = -4;
    while (gainAt(top) > gainAt(-30) - 3) top++;

    const [powers, lines] = [
      [top - 10, top],
      [2e9, 4e9, 6e9],
    ];
    const timing = { period: 0.5e-9, settling: 6e-9, step: 4e-12 };
    const vectors = await systemNgspice(transientNetlist(amplifier, powers, timing));
    powers.forEach((dbm, copy) => {
      const state = balance.solve(dbm);
      transientDbm(vectors, copy, lines, timing).forEach((level, k) => {
        expect(Math.abs(state.outputDbm(lines[k]) - level)).toBeLessThan(k === 0 ? 0.05 : 0.3);
      });
    });
  });
});
