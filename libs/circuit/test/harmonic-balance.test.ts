import { expect, test } from 'vitest';
import {
  type BalanceSetup,
  type Circuit,
  current,
  HarmonicBalance,
  NO_POWER_DBM,
  resistor,
  sParameters,
  voltage,
} from 'pinchoff/circuit';
import {
  Complex,
  complex,
  expression,
  ifLess,
  linspace,
  polynomialIn,
  sum,
} from 'pinchoff/numerics';
import { fromDbm, sAt, toDb, toDbm, transducerGain } from 'pinchoff/rf';
import { exampleFet } from './example-fet.js';

const { circuit } = exampleFet();
const bias = { vgs: -0.4, vds: 3 };
const [source, load] = [Complex.polar(0.55, 1.1), Complex.polar(0.35, 2.4)];
const mismatched = { bias, source: () => source, load: () => load };

const withChannel = (amperes: ReturnType<typeof voltage>): Circuit => ({
  pins: ['d', 'g', 's'],
  parameters: [],
  elements: [resistor('Rin', ['g', 's'], 50), current('Ids', ['d', 's'], amperes)],
});

test('at small drive it is the linear result, with any terminations', () => {
  const state = new HarmonicBalance(circuit, { ...mismatched, tones: [7e9] }).solve(-70);
  const s = sAt(sParameters(circuit, Float64Array.of(7e9), { bias }), 0);
  expect(state.outputDbm(7e9) + 70).toBeCloseTo(toDb(transducerGain(s, source, load)), 5);
});

test('a cubic gives the harmonics and mixing products of the textbook', () => {
  const [a1, a2, a3] = [0.05, 0.02, -0.03];
  const cubic = withChannel(polynomialIn(voltage('g', 's'), [0, a1, a2, a3]));
  const volts = Math.sqrt(2 * 50 * fromDbm(3));
  const level = (amperes: number) => toDbm((amperes ** 2 * 50) / 2);

  const one = new HarmonicBalance(cubic, { tones: [2e9] }).solve(3);
  expect(one.outputDbm(2e9)).toBeCloseTo(level(a1 * volts + 0.75 * a3 * volts ** 3), 8);
  expect(one.outputDbm(6e9)).toBeCloseTo(level(0.25 * a3 * volts ** 3), 8);
  expect(one.current('d', 0).re).toBeCloseTo(0.5 * a2 * volts ** 2, 12);

  const two = new HarmonicBalance(cubic, { tones: [2.3e9, 2e9], order: 3 }).solve(3);
  expect(two.outputDbm(2e9)).toBeCloseTo(level(a1 * volts + 2.25 * a3 * volts ** 3), 8);
  expect(two.outputDbm(0.3e9)).toBeCloseTo(level(a2 * volts ** 2), 8);
  expect(two.outputDbm(1.7e9)).toBeCloseTo(level(0.75 * a3 * volts ** 3), 8);

  // At an octave, the second harmonic of one tone and their difference fall on the tones.
  const octave = new HarmonicBalance(cubic, { tones: [1e9, 2e9], order: 3 }).solve(3);
  const fundamental = a1 * volts + 2.25 * a3 * volts ** 3;
  expect(octave.outputDbm(1e9)).toBeCloseTo(level(fundamental + a2 * volts ** 2), 8);
});

test('each harmonic sees its own termination, and the waveforms carry the same power', () => {
  const gammas = [load, complex(-1), complex(1)];
  const state = new HarmonicBalance(circuit, {
    bias,
    tones: [4e9],
    load: (hertz) => gammas.at(hertz / 4e9 - 1) ?? Complex.ZERO,
  }).solve(8);
  expect(state.voltage('d', 8e9).abs()).toBeLessThan(1e-12);
  expect(state.current('d', 12e9).abs()).toBeLessThan(1e-12);
  expect(state.current('d', 8e9).abs()).toBeGreaterThan(1e-3);
  expect(state.outputDbm(8e9)).toBe(NO_POWER_DBM);

  const { voltage, current } = state.waveform('d', linspace(0, 63 / 64 / 4e9, 64));
  const delivered = sum([1, 4, 5, 6, 7, 8, 9, 10].map((n) => fromDbm(state.outputDbm(n * 4e9))));
  const absorbed = sum(voltage.map((volts, k) => volts * current[k])) / 64;
  expect(absorbed).toBeCloseTo(3 * state.current('d', 0).re - delivered, 10);
});

test('a cold start far into compression finds what a sweep does', () => {
  const balance = new HarmonicBalance(circuit, { ...mismatched, tones: [5e9] });
  const swept = [0, 5, 10, 15, 20, 25].reduce(
    (near, dbm) => balance.solve(dbm, near),
    balance.solve(-5),
  );
  expect(balance.solve(25).outputDbm(15e9)).toBeCloseTo(swept.outputDbm(15e9), 6);
});

test('a state of a lower order is a good start for a higher one', () => {
  let iterations = 0;
  const coarse = new HarmonicBalance(circuit, { bias, tones: [5e9, 5.1e9], order: 4 }).solve(2);
  const fine = new HarmonicBalance(circuit, {
    bias,
    tones: [5e9, 5.1e9],
    order: 5,
    onIteration: () => iterations++,
  });
  const warm = fine.solve(2, coarse).outputDbm(4.9e9);
  const warmIterations = iterations;
  expect(fine.solve(2).outputDbm(4.9e9)).toBeCloseTo(warm, 6);
  expect(warmIterations).toBeLessThan(iterations - warmIterations);
});

test.each([
  [[5e9], 8, [5e9, 10e9, 15e9]],
  [[5e9, 5.2e9], 3, [5e9, 4.8e9, 0.2e9]],
])('sensitivities agree with finite differences, for tones %s', (tones, order, outputs) => {
  const setup: BalanceSetup = { ...mismatched, tones, order };
  const state = new HarmonicBalance(circuit, setup).solve(1);
  const names = circuit.parameters.map(({ name }) => name);
  const gradients = state.outputSensitivities(outputs, names);
  circuit.parameters.forEach(({ name, value }, p) => {
    const [down, up] = [0.9999, 1.0001].map((factor) =>
      new HarmonicBalance(circuit, { ...setup, parameters: { [name]: value * factor } }).solve(
        1,
        state,
      ),
    );
    outputs.forEach((hertz, k) => {
      const expected = (up.outputDbm(hertz) - down.outputDbm(hertz)) / 2e-4;
      expect(Math.abs(gradients[k][p] * value - expected)).toBeLessThan(
        1e-3 * (0.1 + Math.abs(expected)),
      );
    });
  });
});

test('where there is no steady state it says so, with the power', () => {
  const vgs = voltage('g', 's');
  const undefinedAbove = withChannel(ifLess(vgs, 1, vgs.mul(0.01), expression(1).sub(vgs).sqrt()));
  const balance = new HarmonicBalance(undefinedAbove, { tones: [1e9], bias: { vgs: 0, vds: 1 } });
  expect(balance.solve(5).outputDbm(1e9)).toBeCloseTo(5 + toDb(0.25), 6);
  expect(() => balance.solve(12)).toThrow(
    'did not converge at 12 dBm, 1 GHz, Vgs = 0 V, Vds = 1 V',
  );
});

test.each([
  [{ tones: [1e9, 1e9] }, 'differ'],
  [{ tones: [1e9, 2e9], order: 40 }, 'from 1 to 13'],
  [{ tones: [1e9], load: () => complex(1.2) }, 'pin d is not passive at 1 GHz'],
  [{ tones: [1e9], source: () => complex(0, 1) }, 'no power to give'],
  [{ tones: [1e9], parameters: { Rx: 1 } }, 'no parameter "Rx"'],
])('a setup that makes no sense is refused: %j', (setup, message) => {
  expect(() => new HarmonicBalance(circuit, setup)).toThrow(message);
});
