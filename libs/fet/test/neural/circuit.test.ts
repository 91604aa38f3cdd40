import { expect, test } from 'vitest';
import { operatingPoint, sParameters, voltage } from 'pinchoff/circuit';
import { blueprintOf, type NeuralFet, neuralFetCircuit, untrained } from 'pinchoff/fet';
import { linspace, Random } from 'pinchoff/numerics';
import { SHELL } from '../../../../test/support/simulated-fets.js';
import { LAG_NAMES } from '../../src/neural/large-signal/device.js';
import { harmonicObjective } from '../../src/neural/large-signal/harmonic-objective.js';
import { located } from '../../src/neural/large-signal/rf-points.js';
import { sweepObjective } from '../../src/neural/large-signal/sweep-objective.js';
import type { Form } from '../../src/neural/network/forms.js';
import { Learner } from '../../src/neural/training/learner.js';
import { Loss, type Objective } from '../../src/neural/training/loss.js';
import { allElements } from '../../src/small-signal/elements.js';

const [vgs, vds] = [
  [-3, -1, 1],
  [0, 4, 8],
];
const charge: Form = { kind: 'charge', outer: [] };
const correction: Form = { kind: 'correction', knee: 0.5 };
const blueprints = [
  blueprintOf(
    'Ids',
    { kind: 'channel', unit: 0.01, knee: 1, mirrored: true },
    { vgs, vds },
    { centre: 2, spread: 8 },
  ),
  blueprintOf(
    'Qgs',
    {
      ...charge,
      outer: [
        [0, 0],
        [0, 0],
      ],
    },
    { vgs, vds },
    { centre: 0, spread: 2e-13 },
  ),
  blueprintOf(
    'Qds',
    {
      ...charge,
      outer: [
        [0, 0],
        [0, 0],
      ],
    },
    { vgs, vds },
    { centre: 0, spread: 1e-13 },
  ),
  blueprintOf('Qgd', charge, { vgd: [-9, 1] }, { centre: 0, spread: 1e-13 }),
  blueprintOf('gmRf', correction, { vgs, vds }, { centre: 0.005, spread: 0.01 }),
  blueprintOf('gdsRf', correction, { vgs, vds }, { centre: 0.002, spread: 0.002 }),
  blueprintOf('Igs', { kind: 'junction' }, { vgs }, { centre: -7, spread: 1 }),
  blueprintOf('Igd', { kind: 'junction' }, { vgd: [-9, 1] }, { centre: -8, spread: 1 }),
];
const networks = blueprints.flatMap((blueprint, seed) => {
  const lesson = {
    name: '',
    blueprints: [blueprint],
    trained: [],
    heldOut: [],
    guards: [],
    sizes: [],
  };
  const [network] = untrained(lesson, { hidden: [2], seed });
  // The direct weights, which make the slopes positive.
  const direct =
    { Ids: [0.4, 0.05], Qgs: [1.2, 0.1], Qds: [-0.1, 1.5], Qgd: [1.5] }[blueprint.name] ?? [];
  return {
    ...network,
    weights: network.weights.toSpliced(-1 - direct.length, direct.length, ...direct),
  };
});
const rf = {
  shell: allElements(SHELL),
  lags: { Ri: 2.5, Rgd: 6, tau: 0.9e-12, tauQ: 0.6e-12, tauLow: 1e-10 },
};
const fet = { networks, rf } satisfies NeuralFet;
const circuit = neuralFetCircuit(fet);
const learnerOf = () => new Learner(networks.slice(0, 6), LAG_NAMES.length);

const points = located(
  [
    { vgs: -1, vds: 3 },
    { vgs: -0.2, vds: 0.6 },
    { vgs: -2, vds: 6 },
  ].map((pins) => {
    const measured = sParameters(circuit, linspace(1e9, 40e9, 5), { bias: pins });
    return { ...pins, pins, measured, weight: 1, ggs: 0, ggd: 0, heldOut: false };
  }),
  fet,
);

function expectTrueGradient(learner: Learner, objective: Objective, tolerance: number) {
  const random = new Random(2);
  const weights = learner.weights.map((weight) => weight + 0.02 * random.normal());
  const loss = new Loss(learner, [objective], 0);
  const gradient = loss.linearise(weights, true);
  const lags = [...weights.keys()].slice(learner.firstScalar);
  for (const k of [...[...weights.keys()].filter((each) => each % 4 === 0), ...lags]) {
    const [up, down] = [1e-4, -1e-4].map((step) => loss.at(weights.with(k, weights[k] + step)));
    expect(Math.abs(2 * gradient[k] - (up - down) / 2e-4)).toBeLessThan(
      tolerance * (1 + Math.abs(gradient[k])),
    );
  }
}

test("the S objective's own formulas give the circuit's S-parameters", () => {
  expect(points[0].vds).toBeCloseTo(
    operatingPoint(circuit, { bias: points[0].pins }).valueOf(voltage('di', 'si')),
    9,
  );
  expect(Math.sqrt(sweepObjective(learnerOf(), points, rf, 1).meanSquare())).toBeLessThan(1e-6);
});

test('the S objective has its true gradient', () => {
  const learner = learnerOf();
  expectTrueGradient(learner, sweepObjective(learner, points, rf, 1), 1e-3);
});

test('the harmonic objective has its true gradient, through harmonic balance', () => {
  const learner = learnerOf();
  const drives = [
    {
      bias: { vgs: -1, vds: 4 },
      hertz: 5e9,
      load: [0.2, -0.3] as const,
      points: [{ pinDbm: 4, levelsDbm: [8, null, -30] }],
    },
  ];
  expectTrueGradient(
    learner,
    harmonicObjective(learner, fet, drives, 1, () => undefined),
    1e-3,
  );
});
