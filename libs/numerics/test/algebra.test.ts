import { expect, test } from 'vitest';
import {
  complex,
  ComplexMatrix,
  evaluator,
  flattener,
  Random,
  SingularMatrixError,
  unflatten,
  variable,
} from 'pinchoff/numerics';

test('complex arithmetic agrees with worked examples', () => {
  expect(complex(1, 2).mul(complex(3, -4))).toEqual(complex(11, 2));
  expect(complex(11, 2).div(complex(3, -4)).sub(complex(1, 2)).abs()).toBeLessThan(1e-15);
  expect(complex(-3, -4).sqrt().sub(complex(1, -2)).abs()).toBeLessThan(1e-15);
  expect(complex(0.3, -2).exp().ln().sub(complex(0.3, -2)).abs()).toBeLessThan(1e-15);
});

test('solves systems whose rows differ greatly in size', () => {
  const random = new Random(3);
  const draw = () => complex(random.normal(), random.normal());
  const matrix = ComplexMatrix.build(5, (row, column) =>
    row === column ? 0 : draw().mul(10 ** (-5 * row)),
  );
  const truth = ComplexMatrix.build(5, draw);
  for (const error of matrix.solve(matrix.mul(truth)).sub(truth).entries) {
    expect(error.abs()).toBeLessThan(1e-12);
  }
});

test('refuses to invert a singular matrix', () => {
  expect(() =>
    ComplexMatrix.of([
      [0.1, 0.3],
      [0.2, 0.6],
    ]).inverse(),
  ).toThrow(SingularMatrixError);
});

test('a flattened expression keeps its value and its sharing', () => {
  let doubled = variable('x').sub(1).div(4);
  for (let level = 0; level < 40; level++) doubled = doubled.add(doubled);
  const { nodes, indexOf } = flattener();
  const root = indexOf(doubled);
  expect(nodes.length).toBeLessThan(50);
  expect(evaluator({ x: 4 })(unflatten(nodes)[root])).toBe(0.75 * 2 ** 40);
  expect(() => unflatten([1, ['add', 0, 1]])).toThrow('wrong operands');
});
