import { expect, test } from 'vitest';
import {
  choleskyFactor,
  differentiator,
  EnvelopeEquations,
  evaluator,
  Gradient,
  ifLess,
  Random,
  solveLower,
  solveUpper,
  sumOf,
  variable,
} from '../src/index.js';

const [x, y] = [variable('x'), variable('y')];

test('reverse accumulation agrees with symbolic derivatives, for every operation', () => {
  const outputs = [
    sumOf([x.mul(y).tanh().div(y.square().add(2).sqrt()), x.exp().pow(y.atan()).neg()]),
    x
      .square()
      .add(1)
      .ln()
      .sub(x.min(y).mul(x.max(0.3))),
    // The branch that is not taken is NaN.
    ifLess(x, 0, x.neg().sqrt().mul(y), x.sqrt()),
    y,
  ];
  const names = ['y', 'unused', 'x'];
  const gradient = new Gradient(outputs, names);
  const random = new Random(3);
  for (let trial = 0; trial < 30; trial++) {
    const at = { x: random.uniform(-2, 2), y: random.uniform(-2, 2) };
    gradient.differentiate([at.y, 7, at.x]);
    outputs.forEach((output, row) => {
      expect(gradient.values[row]).toBeCloseTo(evaluator(at)(output), 12);
      names.forEach((name, column) => {
        const slope = evaluator(at)(differentiator(name)(output));
        expect(gradient.jacobian[3 * row + column]).toBeCloseTo(slope, 10);
      });
    });
  }
  expect(() => new Gradient([x], ['y'])).toThrow('no value for x');
});

test('envelope equations give the dense solution, and refuse a singular one', () => {
  const [size, random] = [12, new Random(4)];
  const [data, ridge] = [new EnvelopeEquations(size), new EnvelopeEquations(size)];
  const [dense, right] = [new Float64Array(size * size), new Float64Array(size)];
  for (let k = 0; k < 30; k++) {
    const columns = [k % 8, (k % 8) + 2, size - 1];
    const values = columns.map(() => random.normal());
    const [target, weight] = [random.normal(), random.uniform()];
    data.addResidual({ columns, values }, target, weight);
    columns.forEach((row, i) => {
      right[row] += weight * values[i] * target;
      columns.forEach(
        (column, j) => (dense[row * size + column] += weight * values[i] * values[j]),
      );
    });
  }
  expect(data.solveWith(ridge, 1)).toBeUndefined();
  for (let k = 0; k < size; k++) {
    ridge.addResidual({ columns: [k], values: [1] }, 0, 1);
    dense[k * size + k] += 0.3;
  }
  choleskyFactor(dense, size);
  solveLower(dense, size, right);
  solveUpper(dense, size, right);
  data.solveWith(ridge, 0.3)!.forEach((value, k) => expect(value).toBeCloseTo(right[k], 10));
});
