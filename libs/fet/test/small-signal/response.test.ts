import { expect, test } from 'vitest';
import { deembedShell, ELEMENT_NAMES, embedShell, smallSignalNetwork } from 'pinchoff/fet';
import { Complex, complex, ComplexMatrix, linspace, Random } from 'pinchoff/numerics';
import { buildNetwork, toS } from 'pinchoff/rf';
import { HOT, noisy, SHELL } from '../../../../test/support/simulated-fets.js';
import { allElements } from '../../src/small-signal/elements.js';
import { SweepBlock } from '../../src/small-signal/fit/sweep-block.js';
import { angular } from '../../src/small-signal/networks.js';

const e = allElements({
  ...SHELL,
  ...HOT,
  ...{ Rgd: 7, Gfs: 2e-4, Gfd: 0.6e-4, Rsub: 180, Csub: 33e-15, tauG: 1.1e-12, tauD: 0.4e-12 },
  ...{ Cm: 17e-15, gmLow: -0.006, gdsLow: 0.003, tauLow: 90e-12 },
  ...{ Lwg: 90e-12, Lwd: 120e-12, Lws: 11e-12, Ckg: 14e-15, Ckd: 9e-15, Ckgd: 1e-15 },
});
// More points than one segment holds.
const frequency = linspace(0.3e9, 50e9, 70);

function plainIntrinsic(w: number) {
  const rc = (r: number, c: number) => complex(0, w * c).div(complex(1, w * r * c));
  const feedback = rc(e.Rgd, e.Cgd).add(e.Gfd);
  const transfer = Complex.polar(e.gm, -w * e.tau).div(complex(1, w * e.Ri * e.Cgs));
  const lag = complex(1, w * e.tauLow).inverse();
  return ComplexMatrix.of([
    [rc(e.Ri, e.Cgs).add(e.Gfs).add(feedback), feedback.neg()],
    [
      transfer
        .sub(feedback)
        .sub(complex(0, w * e.Cm))
        .add(lag.mul(e.gmLow)),
      complex(e.gds, w * e.Cds)
        .add(feedback)
        .add(lag.mul(e.gdsLow)),
    ],
  ]);
}

function plainS(hertz: number) {
  const w = 2 * Math.PI * hertz;
  const pi = (g: number, d: number, gd: number) =>
    ComplexMatrix.of([
      [g + gd, -gd],
      [-gd, d + gd],
    ]).scale(complex(0, w));
  const tee = (g: number, d: number, s: number) =>
    ComplexMatrix.of([
      [g + s, s],
      [s, d + s],
    ]);
  const substrate = complex(e.Rsub, -1 / (w * e.Csub)).inverse();
  const y = plainIntrinsic(w)
    .add(ComplexMatrix.diagonal([0, substrate]))
    .inverse()
    .add(tee(e.Rg, e.Rd, e.Rs))
    .add(tee(e.Lg, e.Ld, e.Ls).scale(complex(0, w)))
    .inverse()
    .add(pi(e.Cpg, e.Cpd, e.Cpgd))
    .inverse()
    .add(tee(e.Lwg, e.Lwd, e.Lws).scale(complex(0, w)))
    .inverse()
    .add(pi(e.Ckg, e.Ckd, e.Ckgd));
  const lines = ComplexMatrix.diagonal([e.tauG, e.tauD].map((tau) => Complex.polar(1, -w * tau)));
  return lines.mul(toS('Y', y, [50, 50])).mul(lines);
}

const plain = buildNetwork(frequency, [50, 50], plainS);
const furthest = (a: Float64Array, b: Float64Array) =>
  Math.max(...a.map((value, at) => Math.abs(value - b[at])));

test('the flat loops give the S of the formula', () => {
  expect(furthest(smallSignalNetwork(e, frequency).s, plain.s)).toBeLessThan(1e-11);
});

test('the shell comes off, and goes back on', () => {
  const inside = buildNetwork(frequency, [50, 50], (f) => plainIntrinsic(2 * Math.PI * f)).s;
  expect(furthest(deembedShell(plain, e), inside)).toBeLessThan(1e-12);
  expect(furthest(embedShell(inside, frequency, e).s, plain.s)).toBeLessThan(1e-11);
});

test('the normal equations are those of finite differences, for every element', () => {
  const random = new Random(1);
  const { s } = noisy(plain, random);
  const weights = Float64Array.from({ length: s.length / 2 }, () => random.uniform(0.5, 2));
  const residuals = (changed = {}) =>
    smallSignalNetwork({ ...e, ...changed }, frequency).s.map(
      (part, at) => weights[at >> 1] * (part - s[at]),
    );
  const columns = ELEMENT_NAMES.map((name) => {
    const [up, down] = [1.0001, 0.9999].map((by) => residuals({ [name]: by * e[name] }));
    return up.map((value, at) => (value - down[at]) / (2e-4 * e[name]));
  });
  const dot = (a: Float64Array, b: Float64Array) => a.reduce((t, x, at) => t + x * b[at], 0);

  const names = { shared: ELEMENT_NAMES.slice(0, 19), own: ELEMENT_NAMES.slice(19) };
  const block = new SweepBlock({ omega: angular(frequency), s, weights }, { ...e }, names, []);
  const [shared, own] = [names.shared, names.own].map((n) => Float64Array.from(n, (k) => e[k]));
  const size = columns.length;
  const [hessian, gradient] = [new Float64Array(size ** 2), new Float64Array(size)];
  block.linearise(shared, own, hessian, gradient);

  const r = residuals();
  expect(block.cost(shared, own) / dot(r, r)).toBeCloseTo(1, 8);
  const miss = (found: number, a: Float64Array, b: Float64Array) =>
    Math.abs(found - dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b));
  columns.forEach((column, i) => {
    expect(miss(gradient[i], column, r), ELEMENT_NAMES[i]).toBeLessThan(1e-6);
    for (let j = 0; j <= i; j++) {
      expect(miss(hessian[i * size + j], column, columns[j]), ELEMENT_NAMES[i]).toBeLessThan(1e-6);
    }
  });
});
