import { describe, expect, test } from 'vitest';
import { ignoreProgress } from 'pinchoff/core';
import {
  blueprintOf,
  describeNetwork,
  learn,
  type Lesson,
  scalingOf,
  type TrainingState,
  untrained,
  valuesOf,
} from 'pinchoff/fet';
import { linspace, Random, sum } from 'pinchoff/numerics';
import type { Form } from '../../src/neural/network/forms.js';
import { Learner } from '../../src/neural/training/learner.js';
import { Loss } from '../../src/neural/training/loss.js';
import { objectivesOf } from '../../src/neural/training/observations.js';

const random = new Random(11);
const scattered = (low: number, high: number, count = 131) =>
  Array.from({ length: count }, () => random.uniform(low, high));
const [vgs, vds] = [scattered(-2, 0.5), scattered(0, 6)];
const host = { progress: ignoreProgress, checkpoint: () => undefined };
const lessonOf = (parts: Partial<Lesson>): Lesson => ({
  name: 'n',
  blueprints: [],
  trained: [],
  heldOut: [],
  guards: [],
  sizes: [],
  ...parts,
});

function networkOf(form: Form, inputs: Record<string, number[]>, hidden: number[]) {
  const blueprints = [blueprintOf('n', form, inputs, { centre: 0.3, spread: 2 })];
  const [network] = untrained(lessonOf({ blueprints }), { hidden, seed: 4 });
  return { ...network, weights: network.weights.map((weight) => weight + 0.3 * random.normal()) };
}

const CHANNEL: Form = { kind: 'channel', unit: 0.01, knee: 0.7, mirrored: true };
const CHARGE: Form = {
  kind: 'charge',
  outer: [
    [1, 2],
    [0, 0],
  ],
};
const CASES: [Form, Record<string, number[]>, number[]][] = [
  [{ kind: 'plain' }, { vgs, vds }, [4, 3, 2]],
  [CHANNEL, { vgs, vds }, [5]],
  [CHARGE, { vgs, vds }, [4]],
  [CHARGE, { vgs, vds }, [3, 4]],
  [{ kind: 'charge', outer: [] }, { vgs }, [3]],
  [{ kind: 'junction' }, { vgs }, [3]],
  [{ kind: 'correction', knee: 0.4 }, { vgs, vds }, [3]],
];

describe.each(CASES)('a network of the form %j', (form, inputs, hidden) => {
  const [network, at] = [networkOf(form, inputs, hidden), Object.values(inputs)];

  test('has the same values and slopes in the kernels as its formula has', () => {
    const sites = new Learner([network]).sites('n', at, true);
    for (const by of [undefined, ...at.keys()]) {
      const plain = valuesOf(network, at, by === undefined ? [] : [by]);
      sites.read(by).forEach((value, k) => expect(value).toBeCloseTo(plain[k], 11));
    }
  });

  test('has a gradient that agrees with differences', () => {
    const learner = new Learner([network]);
    const kinds = [undefined, ...at.keys()].map((by) => ({
      ...{
        terms: [{ network: 'n', at, by }],
        target: scattered(-1, 1),
        weight: scattered(0.5, 2),
        floor: 0.01,
      },
      ...(by === undefined
        ? { compression: [{ knee: 0.2, share: 1 }], outlier: 0.3 }
        : { atLeast: by === 1 }),
    }));
    const loss = new Loss(learner, objectivesOf(learner, kinds));
    const { weights } = learner;
    loss.linearise(weights, true).forEach((half, k) => {
      const [up, down] = [1e-6, -1e-6].map((step) => loss.at(weights.with(k, weights[k] + step)));
      expect(Math.abs(2 * half - (up - down) / 2e-6)).toBeLessThan(1e-5 * (1 + Math.abs(half)));
    });
  });

  test('stays finite far outside its range', () => {
    const far = at.map((_, k) => [-1e3, -30, 30, 1e3].map((x) => (k ? -x : x)));
    for (const by of [[], [0]])
      expect(valuesOf(network, far, by).every(Number.isFinite)).toBe(true);
  });
});

test('a channel carries nothing at Vds = 0, and swaps its ends below it', () => {
  const network = networkOf(CHANNEL, { vgs, vds }, [5]);
  expect(valuesOf(network, [vgs, vgs.map(() => 0)]).every((id) => id === 0)).toBe(true);
  const swapped = valuesOf(network, [vgs.map((v, k) => v - vds[k]), vds.map((v) => -v)]);
  valuesOf(network, [vgs, vds]).forEach((id, k) => expect(swapped[k]).toBeCloseTo(-id, 12));
});

test('the description is enough to work a network out', () => {
  const network = networkOf(CHARGE, { vgs, vds }, [3, 4]);
  const { inputs, layers, direct, outputScaling } = describeNetwork(network);
  const activations = {
    logistic: (z: number) => 1 / (1 + Math.exp(-z)),
    softplus: (z: number) => Math.log1p(Math.exp(z)),
    none: (z: number) => z,
  };
  const x = [-0.8, 2.5].map(
    (value, k) => (value - inputs[k].scaling.centre) / inputs[k].scaling.spread,
  );
  const dot = (a: number[], b: number[]) => sum(a.map((value, k) => value * b[k]));
  const [y] = layers.reduce(
    (signals, { activation, weights, biases }) =>
      weights.map((row, k) => activations[activation](dot(row, signals) + biases[k])),
    x,
  );
  const value = outputScaling.centre + outputScaling.spread * (y + dot(direct, x));
  expect(value).toBeCloseTo(valuesOf(network, [[-0.8], [2.5]])[0], 12);
});

describe('training', () => {
  const truth = (g: number, d: number) =>
    Math.log1p(Math.exp(3 * (g + 0.8))) * (1 + 0.05 * d) + Math.atan(d - g);
  const slopes = [
    [1e-6, 0],
    [0, 1e-6],
  ].map(([a, b]) =>
    vgs.map((g, k) => (truth(g + a, vds[k] + b) - truth(g - a, vds[k] - b)) / 2e-6),
  );
  const lesson = lessonOf({
    blueprints: [
      blueprintOf('n', CHARGE, { vgs, vds }, { centre: 0, spread: scalingOf(slopes[0]).spread }),
    ],
    trained: slopes.map((target, by) => ({
      terms: [{ network: 'n', at: [vgs, vds], by }],
      target,
      weight: vgs.map(() => 1),
      floor: 1e-4,
    })),
  });
  const start = untrained(lesson, { hidden: [10], seed: 1 });
  const schedule = { label: 'n', steps: 160, leastGain: 0 };

  test.each([
    ['levenberg-marquardt', 0.005],
    ['l-bfgs', 0.02],
  ] as const)('by %s, on capacitances alone, finds their charge', (optimiser, tolerance) => {
    const [network] = learn(lesson, start, { ...schedule, optimiser }, host).networks;
    const path = [linspace(-1.7, 0.3, 9), linspace(5, 1, 9)].map((values) => Array.from(values));
    const charges = valuesOf(network, path);
    charges.forEach((q, k) => {
      const moved = truth(path[0][k], path[1][k]) - truth(path[0][0], path[1][0]);
      expect(Math.abs(q - charges[0] - moved)).toBeLessThan(tolerance);
    });
  });

  test.each(['levenberg-marquardt', 'l-bfgs'] as const)(
    'by %s goes on from a checkpoint as if unbroken',
    (optimiser) => {
      const saved: TrainingState[] = [];
      const brief = { ...schedule, steps: 10, optimiser };
      const whole = learn(lesson, start, brief, {
        ...host,
        checkpoint: (state) => saved.push(state),
      });
      expect(saved[0].losses.length).toBeLessThan(whole.curve.trained.length);
      expect(learn(lesson, start, brief, { ...host, resumed: saved[0] })).toEqual(whole);
    },
  );

  test('says so when it runs out of time, or diverges', () => {
    expect(learn(lesson, start, { ...schedule, seconds: 1e-9 }, host).status).toBe('out of budget');
    const wild = {
      ...lesson,
      trained: lesson.trained.map((kind) => ({ ...kind, target: kind.target.with(3, 1e200) })),
    };
    expect(() => learn(wild, start, schedule, host)).toThrow(/the training of n diverged/);
  });
});
