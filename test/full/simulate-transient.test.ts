import { expect, test } from 'vitest';
import { writeSpice } from 'pinchoff/cards';
import { HarmonicBalance, type Model } from 'pinchoff/circuit';
import { exampleFet, networkChannel } from '../../libs/circuit/test/example-fet.js';
import { systemNgspice } from '../support/system-ngspice.js';
import { teeTermination, transientDbm, transientNetlist } from '../support/transient.js';

const ONE_TONE = { tones: [2e9], lines: [2e9, 4e9, 6e9], period: 0.5e-9 };
const TWO_TONES = { tones: [2e9, 2.25e9], lines: [2e9, 1.75e9, 2.5e9], period: 4e-9 };

test.each([
  ['a compact model and one tone', exampleFet(), ONE_TONE, [-20, -5, 0, 4]],
  ['a compact model and two tones', exampleFet(), TWO_TONES, [-16, -6, -1]],
  ['a network and one tone', exampleFet(networkChannel(1)), ONE_TONE, [-20, 0, 8]],
] as const)(
  'harmonic balance agrees with a transient to 3 dB of compression, for %s',
  async (_, model: Model, { tones, lines, period }, powers) => {
    const text = writeSpice(model, { name: 'fet', origin: [] });
    const card = { text, name: 'fet', pins: model.circuit.pins };
    const amplifier = { card, bias: { vgs: -0.4, vds: 3 }, tones, henries: 10e-9, farads: 5e-12 };
    const timing = { period, settling: 5e-9, step: 4e-12 };
    const vectors = await systemNgspice(transientNetlist(amplifier, powers, timing));

    const tee = teeTermination(amplifier);
    const setup = { bias: amplifier.bias, tones, source: tee, load: tee };
    const balance = new HarmonicBalance(model.circuit, setup);
    const gains = powers.map((dbm, copy) => {
      const state = balance.solve(dbm);
      transientDbm(vectors, copy, lines, timing).forEach((level, k) => {
        expect(Math.abs(state.outputDbm(lines[k]) - level)).toBeLessThan(k === 0 ? 0.05 : 0.3);
      });
      return state.outputDbm(tones[0]) - dbm;
    });
    expect(gains[0] - gains.at(-1)!).toBeGreaterThan(3);
  },
);
