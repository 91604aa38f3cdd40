import { InputError } from 'pinchoff/core';
import {
  clamp,
  EnvelopeEquations,
  type Expression,
  linspace,
  mean,
  sparseDot,
  sumOf,
} from 'pinchoff/numerics';
import { type Fet, VDS, VGS, withValues } from '../equations.js';
import type { ChargeFeatures } from '../features.js';
import type { FetParameter } from '../parameters.js';
import { smoothest } from './current-table.js';
import { LAYERS, type RfProblem } from './rf-problem.js';
import { combined, type Voltages } from './surface.js';

const SMOOTHINGS = [1e-4, 2e-3, 4e-2];
const ITERATIONS = 2;
/** Against one sweep: how firmly a knot with no data near it keeps to the nearest that there are. */
const FAR_FROM_DATA = 3e-4;
const RECIPROCITY = 10;
const RIDGE = 1e-9;
/** Against one sweep: the cost of moving a parasitic by its own typical size. */
const TIE = 1e-4;

export interface RfTables {
  /** The base transistor, with the tables added. */
  finish(): Fet;
  heldOutError: number;
}

/**
 * Fits tables of charge to the S-parameters. Only their slopes show there, so this is the
 * least-squares integral of the capacitances, and what it gives conserves charge.
 */
export function rfTables(
  fet: Fet,
  problem: RfProblem,
  base: ChargeFeatures,
  tick: () => void,
): RfTables {
  const roughness = roughnessOf(problem);
  const { scalars } = problem;
  const equationsAt = (sites: RfProblem['sites'], x?: Float64Array): EnvelopeEquations => {
    tick();
    const equations = problem.equations(sites, x);
    addPriors(equations, problem, base);
    scalars.forEach((parameter, k) => tie(equations, problem.surface.size + k, parameter, x));
    return equations;
  };
  const solved = (equations: EnvelopeEquations, smoothing: number): Float64Array => {
    tick();
    const x = equations.solveWith(roughness, smoothing);
    if (!x) throw new InputError('the S-parameters do not determine a table of charges');
    return x;
  };
  const training = problem.sites.filter(({ heldOut }) => !heldOut);
  const spared = problem.sites.filter(({ heldOut }) => heldOut);
  const rough = solved(equationsAt(training), SMOOTHINGS[1]);
  const second = equationsAt(training, rough);
  const errors = new Map(
    (spared.length > 0 ? SMOOTHINGS : [SMOOTHINGS[1]]).map((smoothing) => [
      smoothing,
      problem.error(spared.length > 0 ? spared : training, solved(second, smoothing)),
    ]),
  );
  const smoothing = smoothest([...errors.keys()], (each) => errors.get(each) ?? Infinity);
  return {
    heldOutError: errors.get(smoothing) ?? Infinity,
    finish() {
      let x = rough;
      for (let step = 0; step < ITERATIONS; step++)
        x = solved(equationsAt(problem.sites, x), smoothing);
      const moved = scalars.map(
        ({ name, value }, k) => [name, value + x[problem.surface.size + k]] as const,
      );
      return withTables(withValues(fet, Object.fromEntries(moved)), problem, x);
    },
  };
}

function roughnessOf({ surface, size }: RfProblem): EnvelopeEquations {
  const roughness = new EnvelopeEquations(size);
  for (let layer = 0; layer < surface.layers; layer++) {
    surface.addRoughness(roughness, 3, 1, layer);
    surface.addRoughness(roughness, 2, layer === LAYERS.rf ? 1 : 1e-2, layer);
    surface.addRoughness(roughness, 0, layer === LAYERS.rf ? 1e-2 : RIDGE, layer);
  }
  return roughness;
}

/** Keeps a parameter near its start; and on its bound, once a step has taken it that far. */
function tie(
  equations: EnvelopeEquations,
  column: number,
  { value, lower, upper, scale = value }: FetParameter,
  x?: Float64Array,
): void {
  const change = x?.[column] ?? 0;
  const allowed = clamp(change, lower - value, upper - value);
  const held = lower === upper || Math.abs(allowed - change) > 0;
  const row = { columns: [column], values: [1] };
  equations.addResidual(row, held ? allowed : 0, (held ? 1e6 : TIE) / scale ** 2);
}

function knots({ surface: { gate, drain } }: RfProblem): { gates: number[]; drains: number[] } {
  const of = (axis: typeof gate): number[] =>
    Array.from(linspace(0, axis.intervals, axis.intervals + 1), (knot) => axis.voltageAt(knot));
  return { gates: of(gate), drains: of(drain) };
}

function addPriors(equations: EnvelopeEquations, problem: RfProblem, base: ChargeFeatures): void {
  const { surface, coulombs } = problem;
  const { gates, drains } = knots(problem);
  const unit = coulombs / base.cgsOn;
  for (const vgs of gates) {
    for (const vds of drains) {
      const [qgs, qgd] = [LAYERS.qgs, LAYERS.qgd].map((layer) => surface.rows({ vgs, vds }, layer));
      const { Cgs, Cgd } = problem.nearest({ vgs, vds });
      const [source, drain] = [Cgs - base.cgsOn, Cgd - base.cgdSaturated].map((c) => c / coulombs);
      const weight = FAR_FROM_DATA * unit ** 2;
      equations.addResidual(qgs.byGate, source, weight);
      equations.addResidual(qgs.byDrain, 0, weight);
      equations.addResidual(qgd.byGate, drain, weight);
      equations.addResidual(qgd.byDrain, -drain, weight);
      if (vds > 0) continue;
      // With no voltage on the drain, dQg/dVd = dQd/dVg: else the transistor would have gain.
      const skew = combined([qgs.byDrain, 1], [qgd.byDrain, 1], [qgd.byGate, 1]);
      equations.addResidual(skew, 0, RECIPROCITY * unit ** 2);
    }
  }
}

function withTables(fet: Fet, problem: RfProblem, x: Float64Array): Fet {
  const { surface, coulombs } = problem;
  const { gate, drain } = surface;
  const { gates, drains } = knots(problem);
  /** Beyond each edge, a charge goes on with the mean slope that it has along that edge. */
  const charge = (layer: number): Expression => {
    const slope = (by: 'byGate' | 'byDrain', edge: Voltages[]): number =>
      mean(edge.map((point) => sparseDot(surface.rows(point, layer)[by], x)));
    const beyond = [
      ...gate.overshoots(VGS).map((past, end) =>
        past.mul(
          slope(
            'byGate',
            drains.map((vds) => ({ vgs: end ? gate.high : gate.low, vds })),
          ),
        ),
      ),
      ...drain.overshoots(VDS).map((past, end) =>
        past.mul(
          slope(
            'byDrain',
            gates.map((vgs) => ({ vgs, vds: end ? drain.high : drain.low })),
          ),
        ),
      ),
    ];
    return sumOf([surface.expression(x, VGS, VDS, layer), ...beyond]).mul(coulombs);
  };
  const { qgs, qgd, ids } = fet.equations;
  const equations = {
    ...fet.equations,
    qgs: qgs.add(charge(LAYERS.qgs)),
    qgd: qgd.add(charge(LAYERS.qgd)),
    ...(surface.layers > LAYERS.rf && {
      idsRf: ids.mul(surface.expression(x, VGS, VDS, LAYERS.rf)),
    }),
  };
  return { ...fet, equations };
}
