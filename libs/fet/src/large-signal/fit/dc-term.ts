import { extent, mean, median } from 'pinchoff/numerics';
import type { DcPoint, FetData } from '../data.js';
import { pinCurrents, Sensitivity } from './operating-point.js';
import { addRow, type FreeParameters, type Term } from './unknowns.js';

/** How much each kind of error counts. The cost is the sum of the weighted errors' squares. */
export interface Weights {
  /** Of the current error, which the milliamperes decide. */
  current: number;
  /** Of the RMS error in the logarithm of Id, in which the microamperes count as much. */
  decades: number;
  /** Of the RMS error in the logarithm of Ig. */
  gate: number;
  /** Of the S error. */
  s: number;
}

/** The currents below which a logarithm turns into a straight line, since they are noise. */
export interface CurrentFloors {
  id: number;
  ig: number;
}

export function currentFloors({ points }: FetData): CurrentFloors {
  const sizes = (values: (number | undefined)[]): number[] =>
    values.flatMap((value) => (value ? [Math.abs(value)] : []));
  const [, top] = extent(sizes(points.map(({ id }) => id)));
  // What flows at Vds = 0 and does not come from the gate is the meter's offset.
  const idle = points.filter(({ vds, id }) => vds === 0 && id !== undefined);
  const offset = median(idle.map(({ id = 0, ig = 0 }) => Math.abs(id + ig / 2))) || 0;
  return {
    id: Math.max(1e-5 * top, Math.min(offset, 1e-2 * top), 1e-15),
    ig: Math.max((median(sizes(points.map(({ ig }) => ig))) || 0) / 2, 1e-12),
  };
}

/** The difference of the logarithms; itself softened, as no model holds over every decade. */
export function logMiss(model: number, measured: number, floor: number): number {
  return Math.asinh(Math.asinh(model / floor) - Math.asinh(measured / floor));
}

function logMissSlope(model: number, miss: number, floor: number): number {
  return 1 / (Math.cosh(miss) * Math.sqrt(model * model + floor * floor));
}

/** The misfit of Id and Ig at the pins. */
export function dcTerm(
  free: FreeParameters,
  points: readonly DcPoint[],
  weights: Weights,
  floors: CurrentFloors,
  share: number,
): Term {
  const { solver } = free;
  const { id, ig } = pinCurrents(free.equations);
  const sensitivity = new Sensitivity(free.equations, [id, ig], free.names);
  const drains = points.flatMap((point) => point.id ?? []);
  const gateCount = weights.gate > 0 ? points.filter(({ ig }) => ig !== undefined).length : 0;
  const linear =
    (share * weights.current ** 2) / (drains.length * mean(drains.map((i) => i * i)) || 1);
  const decades = (share * weights.decades ** 2) / drains.length;
  const gate = (share * weights.gate ** 2) / gateCount;

  /** The cost; `row` is told the weight and the pull of each current's slopes. */
  const visit = (row?: (current: 0 | 1, weight: number, pull: number) => void): number => {
    let cost = 0;
    for (const point of points) {
      if (!solver.solve(point)) return Infinity;
      if (row) sensitivity.differentiate(solver.inputs);
      if (point.id !== undefined) {
        const [miss, log] = [solver.id - point.id, logMiss(solver.id, point.id, floors.id)];
        cost += linear * miss * miss + decades * log * log;
        const slope = row ? logMissSlope(solver.id, log, floors.id) : 0;
        row?.(0, linear + decades * slope * slope, linear * miss + decades * log * slope);
      }
      if (point.ig !== undefined && gateCount > 0) {
        const log = logMiss(solver.ig, point.ig, floors.ig);
        cost += gate * log * log;
        const slope = row ? logMissSlope(solver.ig, log, floors.ig) : 0;
        row?.(1, gate * slope * slope, gate * log * slope);
      }
    }
    return cost;
  };
  return {
    residualCount: drains.length + gateCount,
    cost: () => visit(),
    add: (hessian, gradient) =>
      void visit((current, weight, pull) =>
        addRow(hessian, gradient, sensitivity.slopes, current * gradient.length, weight, pull),
      ),
  };
}
