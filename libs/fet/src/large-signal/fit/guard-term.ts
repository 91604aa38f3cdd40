import { type Expression, extent, linspace } from 'pinchoff/numerics';
import type { PreparedFet } from '../prepare.js';
import { type Linearised, linearised } from './response.js';
import { type State, stateTerm } from './state-term.js';
import type { FreeParameters, Term } from './unknowns.js';

const GATE_STEPS = 9;
const DRAIN_SHARES = [0.02, 0.06, 0.12, 0.2, 0.35, 0.55, 0.8, 1.05];
/** How much of the non-reciprocity that the losses could hide is allowed. */
const PASSIVITY_MARGIN = 0.5;

/** Each is zero where the transistor is physical: at any bias, and with no voltage on the drain. */
function faultsOf(x: Linearised, prepared: PreparedFet): Record<'biased' | 'idle', Expression[]> {
  const { features, chargeFeatures, intrinsic } = prepared;
  const shortfall = (value: Expression, least: number, size: number): Expression =>
    value.sub(least).min(0).div(size);
  const [leastGds] = extent([0, ...intrinsic.map(({ gds }) => gds)]);
  const conductances = [
    ...[x.gds, x.gds.add(x.gdsRf)].map((gds) => shortfall(gds, leastGds, features.gmPeak / 30)),
    shortfall(x.gm, 0, features.gmPeak / 3),
  ];
  if (!chargeFeatures) return { biased: conductances, idle: [] };

  const size = chargeFeatures.cgsOn;
  const input = x.cgsByGate.add(x.c11);
  const output = x.c22.add(x.Cpd).add(x.Cpgd);
  const capacitances = [x.cgsByGate, input, output].map((c) => shortfall(c, size / 200, size / 3));
  // Y + Y^H stays positive while (c21 - c12)^2 <= 4 gds R c11^2, for R in series with the gate.
  const skew = x.c21.sub(x.c12).sub(x.cgsByDrain);
  const loss = x.gds.max(0).mul(x.Rg).add(1e-12);
  const hidden = loss.sqrt().mul(input.mul(2 * PASSIVITY_MARGIN));
  const gain = shortfall(hidden.sub(skew.max(skew.neg())), 0, size / 3);
  return { biased: [...conductances, ...capacitances], idle: [...capacitances, gain] };
}

/** The intrinsic voltages at which to look. */
function statesOf({ features, intrinsic }: PreparedFet): Record<'biased' | 'idle', State[]> {
  const { vgsLow, vgsHigh, vdsHigh, threshold, swing } = features;
  const closed = Math.min(vgsLow, threshold - swing / 10);
  const [lowest] = extent([closed, ...intrinsic.map(({ vgs }) => vgs)]);
  return {
    biased: Array.from(linspace(closed, vgsHigh, GATE_STEPS)).flatMap((vgs) =>
      DRAIN_SHARES.map((share) => ({ vgs, vds: share * vdsHigh })),
    ),
    idle: [lowest, ...linspace(closed, vgsHigh + swing / 10, 2 * GATE_STEPS)].map((vgs) => ({
      vgs,
      vds: 0,
    })),
  };
}

/**
 * Holds a fit back from what would suit the data and mislead a designer: negative conductance or
 * capacitance, or gain with no voltage on the drain.
 */
export function guardTerms(free: FreeParameters, prepared: PreparedFet, caution: number): Term[] {
  const [faults, places] = [faultsOf(linearised(free.equations), prepared), statesOf(prepared)];
  return (['biased', 'idle'] as const).map((kind) =>
    stateTerm(free, prepared.nominal, faults[kind], places[kind], caution),
  );
}
