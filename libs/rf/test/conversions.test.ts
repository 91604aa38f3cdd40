import { expect, test } from 'vitest';
import { complex, ComplexMatrix, SingularMatrixError } from 'pinchoff/numerics';
import { buildNetwork, fromS, renormalise, renormaliseS, sError, toS } from 'pinchoff/rf';
import { expectSame } from './support.js';

const z = ComplexMatrix.of([
  [complex(30, -80), complex(4, 2)],
  [complex(-200, 350), complex(90, -25)],
]);
const references = [complex(40, 15), complex(75, -30)];

test('S from Z agrees with the two-port formulas for unequal complex references', () => {
  const [z11, z12, z21, z22] = z.entries;
  const [r1, r2] = references;
  const loop = z12.mul(z21);
  const through = 2 * Math.sqrt(r1.re * r2.re);
  const expected = ComplexMatrix.of([
    [z11.sub(r1.conj()).mul(z22.add(r2)).sub(loop), z12.mul(through)],
    [z21.mul(through), z11.add(r1).mul(z22.sub(r2.conj())).sub(loop)],
  ]).scale(z11.add(r1).mul(z22.add(r2)).sub(loop).inverse());
  expectSame(toS('Z', z, references), expected);
});

test('Y, H and G agree with their definitions from Z', () => {
  const [z11, z12, z21, z22] = z.entries;
  const h = ComplexMatrix.of([
    [z11.mul(z22).sub(z12.mul(z21)), z12],
    [z21.neg(), 1],
  ]).scale(z22.inverse());
  const s = toS('Z', z, references);
  for (const [form, matrix] of [
    ['Y', z.inverse()],
    ['H', h],
    ['G', h.inverse()],
  ] as const) {
    expectSame(fromS(form, s, references), matrix);
    expectSame(toS(form, matrix, references), s);
  }
});

test('a thru has no Z, and can still be renormalised', () => {
  const thru = ComplexMatrix.of([
    [0, 1],
    [1, 0],
  ]);
  expect(() => fromS('Z', thru, [50, 50])).toThrow(SingularMatrixError);
  expect(renormaliseS(thru, [50, 50], [50, 75]).at(0, 0).re).toBeCloseTo(0.2, 12);
});

test('renormalising keeps the optimum source impedance', () => {
  const one = Float64Array.of(1);
  const noise = { frequency: one, nfminDb: one, rn: one, gammaOpt: Float64Array.of(0, 0) };
  const network = { ...buildNetwork(one, [75, 75], () => toS('Z', z, [75, 75])), noise };
  expect(renormalise(network, 50).noise?.gammaOpt[0]).toBeCloseTo(0.2, 12);
});

test('the S error is the mean of four relative errors', () => {
  const network = (s21: number) =>
    buildNetwork(Float64Array.of(1, 2), [50, 50], () =>
      ComplexMatrix.of([
        [0.5, 0.01],
        [s21, 0.3],
      ]),
    );
  expect(sError(network(4.4), network(4))).toBeCloseTo(0.1 / 4, 12);
});
