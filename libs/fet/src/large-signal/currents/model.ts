import type { Branches } from '../equations.js';
import type { CurrentFeatures } from '../features.js';
import { type Declare, nonNegative, type ParameterSpec, positive, signed } from '../parameters.js';
import type { OfVoltages } from '../shapes.js';

export interface CurrentModel {
  name: string;
  /** Fitted to the RF gm and gds, and not to DC. */
  rfOnly?: boolean;
  /** Declares the parameters, starting from the data's features, and gives Ids for any bias. */
  build(features: CurrentFeatures, declare: Declare): OfVoltages;
  /** Of a model whose charges follow from its own physics, and which pairs with no other. */
  charges?(declare: Declare): Pick<Branches, 'qgs' | 'qgd' | 'qds'>;
}

// The parameters that several models have in common.

export function threshold({ threshold, swing }: CurrentFeatures): ParameterSpec {
  return signed(threshold, 'V', swing / 10);
}

/** The width of the turn-on, which sets the slope below threshold. */
export function softness({ swing }: CurrentFeatures): ParameterSpec {
  return positive(swing / 25, 'V', swing / 200, swing);
}

export function knee({ alpha }: CurrentFeatures): ParameterSpec {
  return positive(alpha, '1/V');
}

export function outputSlope({ lambda, vdsHigh }: CurrentFeatures): ParameterSpec {
  return nonNegative(lambda, '1/V', 0.2 / vdsHigh);
}

/** Volts of threshold for each volt on the drain. `sign` is that of a threshold that falls. */
export function drainShift({ swing, vdsHigh }: CurrentFeatures, sign: 1 | -1): ParameterSpec {
  const scale = (0.05 * swing) / vdsHigh;
  return { ...signed(sign * scale, '', scale), [sign > 0 ? 'lower' : 'upper']: 0 };
}

/** The factor and exponent of a power law through the middle and top of the transfer curve. */
export function powerLaw(features: CurrentFeatures): Record<'beta' | 'Q', ParameterSpec> {
  const { exponent, top, swing } = features;
  return { beta: positive(top / swing ** exponent, 'A/V^Q'), Q: positive(exponent, '', 0.3, 6) };
}
