import type { Expression } from 'pinchoff/numerics';
import type { ChargeFeatures, CurrentFeatures } from '../features.js';
import type { Declare } from '../parameters.js';

export interface ChargeInputs {
  vgs: Expression;
  vgd: Expression;
  vds: Expression;
  /** At the nominal temperature. */
  ids: Expression;
}

export interface ChargeModel {
  name: string;
  /** Declares the parameters, and gives the gate's charge as its source's and its drain's share. */
  build(
    features: CurrentFeatures & ChargeFeatures,
    declare: Declare,
    inputs: ChargeInputs,
  ): { qgs: Expression; qgd: Expression };
}
