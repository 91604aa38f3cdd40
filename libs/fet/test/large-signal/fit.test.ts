import { beforeAll, describe, expect, test } from 'vitest';
import { operatingPoint, sParameters } from 'pinchoff/circuit';
import {
  CHARGE_MODELS,
  compactFet,
  CURRENT_MODELS,
  DEFAULT_WEIGHTS,
  drainPoints,
  type Fet,
  fetCircuit,
  FetResponse,
  type PreparedFet,
  prepareFet,
  type Recipe,
  scalable,
  thinnedData,
} from 'pinchoff/fet';
import { expression } from 'pinchoff/numerics';
import { sError } from 'pinchoff/rf';
import {
  benchOf,
  GATE_GRID,
  gridOf,
  knownFet,
  sweepsOf,
  tableOf,
} from '../../../../test/support/known-fets.js';
import { dataTerms, movingParameters } from '../../src/large-signal/fit/fit.js';
import { guardTerms } from '../../src/large-signal/fit/guard-term.js';
import { stateTerm } from '../../src/large-signal/fit/state-term.js';
import { FreeParameters } from '../../src/large-signal/fit/unknowns.js';

const EVERYTHING: Recipe = {
  current: CURRENT_MODELS[0],
  charge: CHARGE_MODELS[0],
  gate: { form: 'schottky', breakdown: true },
  dispersion: 'both',
  thermal: { selfHeating: true, ambient: true, knownRth: true },
};
const SIZE = { temperature: 300.15, fingers: 4, fingerWidth: 50e-6 };

let prepared: PreparedFet;

beforeAll(() => {
  const bench = benchOf(knownFet('angelov', 'angelov'));
  const measurements = [
    tableOf('iv.csv', 'iv', bench.currents()),
    tableOf('gate.csv', 'gate-iv', bench.currents(GATE_GRID)),
    sweepsOf(bench.sweeps(gridOf([-1.6, -0.7, -0.1], [0, 0.6, 3]))),
  ];
  prepared = prepareFet({ name: 'known', measurements, ...SIZE });
});

describe('preparation', () => {
  test('reads starting values from the data', () => {
    const { threshold, vpk, gmPeak, alpha } = prepared.features;
    expect(threshold).toSatisfy((volts: number) => volts > -1.4 && volts < -0.9);
    expect(Math.abs(vpk + 0.42)).toBeLessThan(0.15);
    expect(Math.abs(gmPeak / (0.045 * 1.9 * 1.12) - 1)).toBeLessThan(0.3);
    expect(alpha).toSatisfy((value: number) => value > 1.5 && value < 3);
    expect(prepared.gate.shown).toEqual({ form: 'schottky', breakdown: false });
    expect(prepared.heating).toEqual({ droops: false, lags: false });
  });

  test('holds out whole gate voltages, never the outermost', () => {
    const { training, heldOut } = prepared.split;
    const gates = (data: typeof training) => new Set(drainPoints(data).map(({ vgs }) => vgs));
    expect(gates(heldOut).size).toBe(3);
    expect([...gates(heldOut)].filter((vgs) => gates(training).has(vgs))).toEqual([]);
    for (const outermost of [-1.6, 0.5]) expect(gates(training)).toContain(outermost);
    expect(heldOut.sweeps.length).toBeGreaterThan(0);
    expect(training.sweeps.length + heldOut.sweeps.length).toBe(9);
    expect(training.points.length + heldOut.points.length).toBe(prepared.data.points.length);
  });
});

const HELD = [{ vgs: -0.3, vds: 2, targets: [-1e-13] }];

test.each(
  CURRENT_MODELS.map((current, k) => [current.name, current, CHARGE_MODELS[k % 4], k] as const),
)(
  "the fit's gradient by every parameter of %s agrees with finite differences",
  (_, current, charge, k) => {
    const gate = { form: k % 2 ? 'curtice' : 'schottky', breakdown: true } as const;
    const fet = compactFet(prepared, { ...EVERYTHING, current, charge, gate });
    const free = new FreeParameters(fet, movingParameters(fet));
    const data = thinnedData(prepared.data, { points: 16, sweeps: 4, frequencies: 2 });
    const terms = [
      ...dataTerms(free, prepared, { data, weights: DEFAULT_WEIGHTS }),
      ...(k === 0 ? guardTerms(free, prepared, 1) : []),
      ...(k === 0 ? [stateTerm(free, prepared.nominal, [free.equations.qgs], HELD, 0.01)] : []),
    ];
    const block = free.block(terms);
    // Off the starting values, some of which sit on a corner.
    const at = Float64Array.from(free.unknowns, ({ start, scale }) => start + 0.03 * scale);
    const [gradient, none] = [new Float64Array(at.length), new Float64Array(0)];
    block.linearise(at, none, new Float64Array(at.length ** 2), gradient);
    const cost = block.cost(at, none);
    free.unknowns.forEach(({ scale }, p) => {
      const moved = (by: number) => block.cost(at.with(p, at[p] + by * scale), none);
      const slope = (moved(1e-4) - moved(-1e-4)) / 2e-4;
      expect(Math.abs(2 * gradient[p] * scale - slope), free.names[p]).toBeLessThan(
        1e-4 * (Math.abs(slope) + 0.01 * cost),
      );
    });
  },
);

describe('the equations and the circuit are the same transistor', () => {
  const frequency = Float64Array.of(1e3, 2e5, 3e7, 5e9, 40e9);
  const agree = (fet: Fet, conditions: typeof SIZE) => {
    const [response, circuit] = [new FetResponse(fet), fetCircuit(fet, SIZE)];
    const scales = circuit.parameters.some(({ name }) => name === 'nf');
    for (const bias of gridOf([-1.5, 0.1, 0.8], [-0.6, 4])) {
      const parameters = scales
        ? { nf: conditions.fingers, wf: conditions.fingerWidth }
        : undefined;
      const setting = { bias, temperature: conditions.temperature, parameters };
      const { id, ig } = response.currents({ ...bias, conditions });
      const { d, g } = operatingPoint(circuit, setting).currents;
      expect(Math.hypot(id - d, ig - g)).toBeLessThan(1e-9);
      expect(
        sError(
          response.network({ ...bias, conditions }, frequency),
          sParameters(circuit, frequency, setting),
        ),
      ).toBeLessThan(1e-6);
    }
  };
  const dispersed = () => {
    const fet = compactFet(prepared, EVERYTHING);
    const values: Partial<Record<string, number>> = { gammaRf: 0.03, gainRf: 0.9, TcKnee: -0.7 };
    return {
      ...fet,
      parameters: fet.parameters.map((p) => ({ ...p, value: values[p.name] ?? p.value })),
    };
  };

  test('with heating and dispersion, from below their corners to above, when warm', () => {
    agree(dispersed(), { ...SIZE, temperature: 350 });
  });

  test('inside a package, and with a substrate', () => {
    const outer = {
      Rsub: 300,
      Csub: 4e-14,
      Lwg: 2e-10,
      Lwd: 1e-10,
      Lws: 3e-11,
      Ckg: 5e-14,
      Ckd: 7e-14,
      Ckgd: 4e-15,
      tauG: 2e-12,
      tauD: 3e-12,
    };
    const fet = knownFet('tom3', 'statz');
    const added = Object.fromEntries(
      Object.entries(outer).map(([name, value]) => [name, expression(value)]),
    );
    agree({ ...fet, equations: { ...fet.equations, ...added } }, SIZE);
  });

  test('at another size, where twice the fingers pass twice the current', () => {
    const fet = scalable(dispersed(), SIZE);
    agree(fet, { ...SIZE, fingers: 6, fingerWidth: 80e-6 });
    const id = (fingers: number) =>
      new FetResponse(fet).currents({ vgs: 0, vds: 3, conditions: { ...SIZE, fingers } }).id;
    expect(id(8) / id(4)).toBeCloseTo(2, 9);
  });
});
