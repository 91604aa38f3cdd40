import { compile, differentiator, type Expression } from 'pinchoff/numerics';
import { thermalVoltage } from 'pinchoff/rf';
import { type Fet, STATE_NAMES } from './equations.js';
import { specialised } from './fit/unknowns.js';
import { valuesOf } from './parameters.js';
import type { PreparedFet } from './prepare.js';

/** The forward current of one junction at which the native diode is matched, over the greatest Id. */
const MATCHED_AT = 0.01;
const NO_DIODE = 1e-30;

/**
 * The parameters of SPICE's own MESFET for a fitted `statz` model. Its drain current is the same.
 * Its diodes have no ideality factor, and its capacitances are junctions', so those are only matched
 * at one bias.
 */
export function nativeStatz(fet: Fet, { features, nominal }: PreparedFet): Record<string, number> {
  const values: Partial<Record<string, number>> = valuesOf(fet.parameters);
  const { Vto = 0, beta = 0, b = 0, lambda = 0, alpha = 0, Rd = 0, Rs = 0, Is, N = 1 } = values;
  const matched = MATCHED_AT * features.top;
  const is = Is === undefined ? NO_DIODE : Math.max(matched * (Is / matched) ** N, NO_DIODE);

  const vgs = features.threshold + features.swing / 2;
  const pb = Math.max(1, 2 * features.vgsHigh + 10 * thermalVoltage(nominal.temperature));
  const { qgs, qgd } = specialised(fet);
  const gate: Expression = qgs.add(qgd);
  const slopes = new Float64Array(2);
  const names = STATE_NAMES.slice(0, 2);
  compile(
    names.map((name) => differentiator(name)(gate)),
    names,
  )([vgs, features.vdsSaturated], slopes);
  const cgd = Math.max(-slopes[1], 0);
  const cgs = Math.max(slopes[0] - cgd, 0) * Math.sqrt(1 - vgs / pb);
  return { vto: Vto, beta, b, lambda, alpha, rd: Rd, rs: Rs, is, cgs, cgd, pb };
}
