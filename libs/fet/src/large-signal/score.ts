import { InputError } from 'pinchoff/core';
import { compile, type Compiled, extent, mean, rms, sum } from 'pinchoff/numerics';
import { describeBias, type Network, sError, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { drainPoints, type FetData, type PinBias } from './data.js';
import type { Fet } from './equations.js';
import { type CurrentFloors, logMiss, type Weights } from './fit/dc-term.js';
import { BIAS_INPUTS, BiasSolver } from './fit/operating-point.js';
import { type Linearised, linearised, Response } from './fit/response.js';
import { specialised } from './fit/unknowns.js';

const SOLVES_BETWEEN_TICKS = 200;

/** What a transistor does at its pins, worked out from its equations and not from its circuit. */
export class FetResponse {
  private readonly solver: BiasSolver;
  readonly response: Response;
  private readonly linearise: Compiled;
  private solved: number = 0;

  /**
   * `varying` names quantities to keep among the response's inputs even if they are constant.
   * `tick` is called now and then, and throws to cancel.
   */
  constructor(
    fet: Fet,
    varying: readonly (keyof Linearised)[] = [],
    private readonly tick?: () => void,
  ) {
    const equations = specialised(fet);
    const quantities = linearised(equations);
    this.solver = new BiasSolver(equations, []);
    this.response = new Response(quantities, varying);
    this.linearise = compile(
      this.response.names.map((name) => quantities[name]),
      BIAS_INPUTS,
    );
  }

  /** The currents into the pins, and the channel's rise in temperature. */
  currents(bias: PinBias): { id: number; ig: number; rise: number } {
    const { solver } = this;
    if (++this.solved % SOLVES_BETWEEN_TICKS === 0) this.tick?.();
    if (!solver.solve(bias)) {
      throw new InputError(`the model has no operating point at ${describeBias(bias)}`);
    }
    return { id: solver.id, ig: solver.ig, rise: solver.inputs[2] };
  }

  /** Fills the response's inputs for a bias, and gives the intrinsic voltages. */
  linearAt(bias: PinBias): { vgs: number; vds: number } {
    this.currents(bias);
    this.linearise(this.solver.inputs, this.response.inputs);
    return { vgs: this.solver.inputs[0], vds: this.solver.inputs[1] };
  }

  network(bias: PinBias, frequency: Float64Array): Network {
    this.linearAt(bias);
    const z0 = [STANDARD_IMPEDANCE, STANDARD_IMPEDANCE];
    return { frequency, z0, s: this.response.sweep(frequency) };
  }
}

/** All that scoring and plotting ask of a model of any kind. */
export type PinResponse = Pick<FetResponse, 'currents' | 'network'>;

/** Each is absent where the data cannot give it. */
export interface FetErrors {
  current?: number;
  /** The greatest miss at one point, over the greatest current. */
  currentWorst?: number;
  /** The RMS misses of the natural logarithms of Id and Ig, softened beyond one. */
  currentLog?: number;
  gateLog?: number;
  s?: number;
  sWorst?: number;
}

const greatest = (values: number[]): number => extent(values.map(Math.abs))[1];

export function scoreFet(model: PinResponse, data: FetData, floors: CurrentFloors): FetErrors {
  const drains = drainPoints(data);
  const measured = drains.map(({ id }) => id);
  const modelled = drains.map((point) => model.currents(point).id);
  const misses = modelled.map((id, k) => id - measured[k]);
  const gates = data.points.flatMap((point) =>
    point.ig === undefined ? [] : [logMiss(model.currents(point).ig, point.ig, floors.ig)],
  );
  const sErrors = data.sweeps.map((sweep) =>
    sError(model.network(sweep, sweep.network.frequency), sweep.network),
  );
  return {
    ...(greatest(measured) > 0 && {
      current: rms(misses) / rms(measured),
      currentWorst: greatest(misses) / greatest(measured),
      currentLog: rms(modelled.map((id, k) => logMiss(id, measured[k], floors.id))),
    }),
    ...(gates.length > 0 && { gateLog: rms(gates) }),
    ...(sErrors.length > 0 && { s: mean(sErrors), sWorst: greatest(sErrors) }),
  };
}

/** One figure to rank by: the errors in Id and S, weighted as in the fit. */
export function overallError(
  { current = 0, currentLog = 0, s = 0 }: FetErrors,
  weights: Weights,
): number {
  const parts = [weights.current * current, weights.decades * currentLog, weights.s * s];
  return Math.sqrt(sum(parts.map((part) => part * part)));
}
