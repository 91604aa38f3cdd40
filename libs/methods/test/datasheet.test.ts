import { capacitor, conductance, current, type Model, voltage } from 'pinchoff/circuit';
import { variable } from 'pinchoff/numerics';
import { expect, test } from 'vitest';
import {
  compareModels,
  datasheetOf,
  evaluateModel,
  figuresOf,
  writeDatasheet,
} from '../src/index.js';

const [CGS, CGD] = [300e-15, 40e-15];

/** A square-law FET, whose figures are known in closed form. */
function squareLaw(beta: number, device = 'dut'): Model {
  const ids = voltage('g', 's').add(1).square().mul(variable('nf')).mul(beta);
  return {
    device,
    family: 'test',
    title: 'square law',
    circuit: {
      pins: ['d', 'g', 's'],
      parameters: [{ name: 'nf', value: 1, unit: '' }],
      elements: [
        current('ids', ['d', 's'], ids),
        capacitor('Cgs', ['g', 's'], CGS),
        capacitor('Cgd', ['g', 'd'], CGD),
        conductance('gds', ['d', 's'], 1e-9),
      ],
    },
    variants: [],
    validity: [
      { quantity: 'frequency', unit: 'Hz', low: 1e9, high: 10e9 },
      { quantity: 'vgs', unit: 'V', low: -0.8, high: 0 },
      { quantity: 'vds', unit: 'V', low: 0, high: 3 },
    ],
  };
}

test('a model is evaluated at a bias and size, with a warning outside its range', () => {
  const { sweep, warnings } = evaluateModel(squareLaw(0.02), Float64Array.of(1e9, 2e9), {
    bias: { vgs: -0.25, vds: 5 },
    fingers: 2,
  });
  const { id, gm, ft } = figuresOf(sweep);
  expect(id).toBeCloseTo(0.04 * 0.75 ** 2, 7);
  expect(gm).toBeCloseTo(0.06, 9);
  expect(ft! / (0.06 / (2 * Math.PI * (CGS + CGD)))).toBeCloseTo(1, 3);
  expect(warnings).toEqual(['vds 5 V is outside the valid range, 0 V to 3 V']);
});

test('a tenth more current is a tenth of drift in Id, gm and fT', () => {
  const { drift } = compareModels(squareLaw(0.02), squareLaw(0.022));
  for (const name of ['id', 'gm', 'ft'] as const) expect(drift[name]).toBeCloseTo(0.1, 2);
  expect(compareModels(squareLaw(0.02), squareLaw(0.02)).drift).toMatchObject({ id: 0, s: 0 });
});

test('a linear model is never used away from its own biases', () => {
  const linear = (vgs: number): Model => {
    const { circuit, ...model } = squareLaw(0);
    return {
      ...model,
      bias: { vgs, vds: 2 },
      circuit: { ...circuit, elements: circuit.elements.slice(1) },
    };
  };
  expect(() =>
    evaluateModel(linear(0), Float64Array.of(1e9), { bias: { vgs: -0.1, vds: 2 } }),
  ).toThrow('the nearest is Vgs = 0 V');
  expect(compareModels(linear(0), linear(-0.1)).obstacle).toBe('they have no bias in common');
});

test('a name stays text in a model card', () => {
  const result = {
    name: '<b>',
    device: '<b>',
    family: 'test',
    subcircuit: 'fet_b',
    errors: { s: 0.01 },
    files: [],
    checks: [],
  };
  const page = writeDatasheet(datasheetOf(squareLaw(0.02, '<b>'), result), '<i>');
  expect(page).toContain('Drain current');
  expect(page).not.toMatch(/<[bi]>/);
});
