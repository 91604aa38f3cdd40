import { type Conditions, type Model, type OperatingPoint, operatingPoint } from 'pinchoff/circuit';
import { InputError } from 'pinchoff/core';
import { linspace } from 'pinchoff/numerics';
import { spanOf, USUAL_BAND } from '../card.js';

export interface Voltages {
  vgs: number;
  vds: number;
}

/** Too fast for a device to heat or its traps to follow, and too slow for its reactances to count. */
export const LOW_RF_HERTZ = 1e8;

/** A nonlinear FET model, and the ranges in which it claims to be valid. */
export class Device {
  readonly gates: readonly [number, number];
  readonly drains: readonly [number, number];
  readonly band: readonly [number, number];
  private last?: OperatingPoint;

  constructor(readonly model: Model) {
    const [gates, drains] = [spanOf(model, 'vgs'), spanOf(model, 'vds')];
    if (!gates || !drains) throw new InputError(`${model.device} states no valid Vgs and Vds`);
    [this.gates, this.drains] = [gates, drains];
    this.band = spanOf(model, 'frequency') ?? USUAL_BAND;
  }

  /** The largest valid drain voltage, of either sign. */
  get reach(): number {
    return Math.max(...this.drains.map(Math.abs));
  }

  /** A share of the way through the valid gate voltages. */
  gate(share: number): number {
    return this.gates[0] + share * (this.gates[1] - this.gates[0]);
  }

  grid(gates: number, drains: number): Voltages[] {
    return Array.from(linspace(...this.gates, gates)).flatMap((vgs) =>
      Array.from(linspace(...this.drains, drains), (vds) => ({ vgs, vds })),
    );
  }

  at(bias: Voltages): OperatingPoint {
    return this.under({ bias });
  }

  under(conditions: Conditions): OperatingPoint {
    const { circuit, temperature } = this.model;
    return (this.last = operatingPoint(circuit, { temperature, ...conditions }, this.last));
  }
}
