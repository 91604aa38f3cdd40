import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  compile,
  constantOf,
  differentiator,
  evaluator,
  type Expression,
  flattener,
  ifLess,
  limitedExp,
  lnCosh,
  logistic,
  OPERATIONS,
  polynomialIn,
  Random,
  shared,
  smoothMin,
  softplus,
  substituter,
  sumOf,
  variable,
  variablesOf,
} from '../src/index.js';

const [x, y] = [variable('x'), variable('y')];
const everything = sumOf([
  x.mul(y).tanh().div(y.square().add(2).sqrt()),
  x.exp().pow(y.atan()).neg(),
  x
    .square()
    .add(1)
    .ln()
    .sub(x.min(y).mul(x.max(0.3))),
  ifLess(x, y, x.mul(y), y.exp()),
]);
const plain = (a: number, b: number) =>
  Math.tanh(a * b) / Math.sqrt(b * b + 2) -
  Math.exp(a) ** Math.atan(b) +
  Math.log(a * a + 1) -
  Math.min(a, b) * Math.max(a, 0.3) +
  (a < b ? a * b : Math.exp(b));
const at = (root: Expression, a: number, b = 0) => evaluator({ x: a, y: b })(root);
const random = new Random(5);
const points = Array.from({ length: 30 }, () => [random.uniform(-2, 2), random.uniform(-2, 2)]);

afterEach(() => vi.unstubAllGlobals());

describe('expressions', () => {
  it('are tested on every operation', () => {
    const { nodes, indexOf } = flattener();
    indexOf(everything);
    const used = new Set(nodes.flatMap((node) => (typeof node === 'object' ? [node[0]] : [])));
    expect([...used].sort()).toEqual(Object.keys(OPERATIONS).sort());
  });

  it('have first and second derivatives that agree with finite differences', () => {
    const byX = differentiator('x')(everything);
    const byXY = differentiator('y')(byX);
    const h = 1e-6;
    for (const [a, b] of points) {
      expect(at(byX, a, b)).toBeCloseTo((plain(a + h, b) - plain(a - h, b)) / (2 * h), 6);
      expect(at(byXY, a, b)).toBeCloseTo((at(byX, a, b + h) - at(byX, a, b - h)) / (2 * h), 6);
    }
  });

  it('substitute all variables at once, and fold constants', () => {
    expect(at(substituter({ x: y, y: x })(everything), 0.4, -1)).toBeCloseTo(plain(-1, 0.4), 12);
    expect(constantOf(substituter({ x: 1, y: 2 })(everything))).toBeCloseTo(plain(1, 2), 12);
    expect(variablesOf([substituter({ x: 0 })(x.mul(y).add(variable('z')))])).toEqual(['z']);
  });

  it('share equal subexpressions', () => {
    const [a, b] = shared([x.add(2).exp(), variable('x').add(2).exp()]);
    expect(a).toBe(b);
  });

  it('have safe functions that stay finite and keep their slopes', () => {
    expect([-1e4, 0, 1e4].map((a) => at(softplus(x), a))).toEqual([0, Math.LN2, 1e4]);
    expect(at(differentiator('x')(softplus(x)), 34)).toBeCloseTo(1, 12);
    expect(at(lnCosh(x), -0.7)).toBeCloseTo(Math.log(Math.cosh(0.7)), 12);
    expect(at(logistic(x), 0.7)).toBeCloseTo(1 / (1 + Math.exp(-0.7)), 12);
    expect(at(limitedExp(x, 2), 5)).toBeCloseTo(4 * Math.exp(2), 12);
    expect(at(smoothMin(x, 1, 1e-3), 3)).toBeCloseTo(1, 6);
    expect(at(polynomialIn(x, [1, 2, 3]), -2)).toBe(9);
  });
});

describe('compile', () => {
  const check = (compiler: typeof compile) => {
    const run = compiler([everything, y], ['y', 'unused', 'x']);
    const out = new Float64Array(2);
    for (const [a, b] of points) {
      run([b, NaN, a], out);
      expect(out[0]).toBeCloseTo(plain(a, b), 12);
      expect(out[1]).toBe(b);
    }
  };

  it('agrees with the plain formula', () => check(compile));

  it('interprets where generating code is forbidden', async () => {
    vi.resetModules();
    const fresh = await import('../src/expression/compile.js');
    const refuse = vi.fn(function () {
      throw new EvalError('refused');
    });
    vi.stubGlobal('Function', refuse);
    check(fresh.compile);
    expect(refuse).toHaveBeenCalledOnce();
  });

  it('takes graphs deeper than the call stack, and any name', () => {
    const name = '"];throw 1;//';
    let total = variable(name);
    for (let i = 1; i <= 20000; i++) total = total.add(variable(name).mul(i));
    const out = new Float64Array(1);
    compile([total], [name])([2], out);
    expect(out[0]).toBe(2 + 20000 * 20001);
  });

  it('names a variable that has no value', () => {
    expect(() => compile([x.add(y)], ['x'])).toThrow('no value for y');
  });
});
