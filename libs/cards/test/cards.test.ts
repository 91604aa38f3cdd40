import { expect, test } from 'vitest';
import {
  cardName,
  checkInSimulator,
  embeddedNgspice,
  writeSpice,
  writeVerilogA,
} from 'pinchoff/cards';
import {
  capacitor,
  delayedCopy,
  LONGEST_DELAY_PHASE,
  type Model,
  readModel,
  resistor,
  transconductance,
  writeModel,
} from 'pinchoff/circuit';
import { Complex, complex, ComplexMatrix, linspace, variable } from 'pinchoff/numerics';
import { buildNetwork, toS } from 'pinchoff/rf';

const top = 40e9;
const longest = LONGEST_DELAY_PHASE / (2 * Math.PI * top);
const model: Model = {
  device: 'odd one\n.control\nshell',
  family: 'test',
  title: 'a delayed source',
  validity: [{ quantity: 'frequency', unit: 'Hz', low: 1e9, high: top }],
  circuit: {
    pins: ['d', 'g', 's'],
    parameters: [
      { name: 'gm', value: 0.04, unit: 'S' },
      { name: 'tau', value: longest, unit: 's' },
    ],
    elements: [
      capacitor('Cgs', ['g', 's'], 70e-15),
      resistor('load', ['d', 's'], 300),
      ...delayedCopy('late', 's', ['g', 's'], variable('tau')),
      transconductance('gm', ['d', 's'], ['late', 's'], variable('gm')),
    ],
  },
  variants: [{ name: 'prompt', title: 'no delay', values: { gm: -0.01, tau: 0 } }],
};
const options = { name: cardName(model.device), origin: [] };
const card = { text: writeSpice(model, options), name: options.name, pins: model.circuit.pins };

const exact = (gm: number, tau: number) =>
  buildNetwork(linspace(1e9, top, 7), [50, 50], (hertz) => {
    const omega = 2 * Math.PI * hertz;
    const y = ComplexMatrix.of([
      [complex(0, omega * 70e-15), 0],
      [Complex.polar(gm, -omega * tau), 1 / 300],
    ]);
    return toS('Y', y, [50, 50]);
  });

test('a card and its variant agree with a true delay in ngspice', async () => {
  const check = await checkInSimulator(card, [
    { expected: exact(0.04, longest) },
    { variant: 'prompt', expected: exact(-0.01, 0) },
    { parameters: { gm: 0.02 }, expected: exact(0.02, longest) },
  ]);
  expect(check.passed).toBe(true);
  expect(check.value).toBeLessThan(1e-5);
});

test('a variant honours the multiplier of an instance', async () => {
  const vectors = await embeddedNgspice(
    `${card.text}V1 d 0 3\nX1 d 0 0 ${card.name}_prompt m=4\n.op\n.end\n`,
  );
  expect(vectors.get('i(v1)')?.[0].re).toBeCloseTo((-4 * 3) / 300, 9);
});

test('a card that differs from the fit fails the check', async () => {
  const check = await checkInSimulator(card, [{ expected: exact(0.04004, longest) }]);
  expect(check.passed).toBe(false);
});

test('a card that does not run fails, even straight after one that did', async () => {
  const probes = [{ expected: exact(0.04, longest) }];
  expect((await checkInSimulator(card, probes)).passed).toBe(true);
  const broken = { ...card, text: card.text.replace('.subckt fet_', '.subckt other_') };
  expect(await checkInSimulator(broken, probes)).toMatchObject({
    passed: false,
    detail: expect.stringContaining('could not run') as string,
  });
  expect((await checkInSimulator(card, probes)).passed).toBe(true);
});

test("a device's name stays inside a comment", () => {
  for (const text of [card.text, writeVerilogA(model, options)]) {
    const lines = text.split('\n').filter((line) => line.includes('.control'));
    expect(lines).toEqual([expect.stringMatching(/^(\*|\/\/) Device/)]);
  }
});

test('a stored model gives the same card, and cannot smuggle text into one', () => {
  const stored = writeModel(model);
  expect(writeSpice(readModel(stored), options)).toBe(card.text);
  expect(() => readModel(stored.replace('"Cgs"', '"Cgs\\n.control"'))).toThrow('not a Pinchoff');
});
