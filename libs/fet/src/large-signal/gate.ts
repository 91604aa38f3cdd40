import { expression, type Expression, limitedExp } from 'pinchoff/numerics';
import { thermalVoltage } from 'pinchoff/rf';
import type { CurrentFeatures } from './features.js';
import { between, type Declare, fixed, nonNegative, positive, signed } from './parameters.js';
import { above } from './shapes.js';

export const GATE_FORMS = ['schottky', 'curtice', 'leakage', 'none'] as const;

export interface GateModel {
  form: (typeof GATE_FORMS)[number];
  breakdown: boolean;
}

/** What the gate current looks like, in intrinsic voltages. */
export interface GateFeatures {
  /** The conductance of each junction in reverse. */
  leakage: number;
  /** The greatest forward current of one junction, its voltage, and the volts for each e-fold. */
  forward: { current: number; voltage: number; slope: number };
  /** The greatest reverse current, and the greatest voltage from drain to gate. */
  reverse: { current: number; voltage: number };
  temperature: number;
}

export interface GateInputs {
  vgs: Expression;
  vgd: Expression;
  ids: Expression;
  /** The ambient temperature over the nominal one, if several were measured. */
  warming?: Expression;
}

type Features = GateFeatures & Pick<CurrentFeatures, 'top'>;
type GateCurrents = { igs: Expression; igd: Expression };

/** An exponential turns into a straight line at this many times the greatest drain current. */
const LINEAR_FROM = 10;

export function gateCurrents(
  { form, breakdown }: GateModel,
  features: Features,
  declare: Declare,
  inputs: GateInputs,
): GateCurrents {
  const zero = expression(0);
  if (form === 'none') return { igs: zero, igd: zero };
  const { Ggs, Ggd } = declare({
    Ggs: positive(features.leakage, 'S'),
    Ggd: positive(features.leakage, 'S'),
  });
  const conduction = { schottky, curtice, leakage: () => ({ igs: zero, igd: zero }) }[form];
  const { igs, igd } = conduction(features, declare, inputs);
  const avalanche = form === 'curtice' ? straightBreakdown : exponentialBreakdown;
  return {
    igs: igs.add(Ggs.mul(inputs.vgs)),
    igd: igd.add(Ggd.mul(inputs.vgd)).sub(breakdown ? avalanche(features, declare, inputs) : 0),
  };
}

function schottky(features: Features, declare: Declare, inputs: GateInputs): GateCurrents {
  const { current, voltage, slope } = features.forward;
  const vt = thermalVoltage(features.temperature);

  const { Is, kIsd, N } = declare({
    Is: positive(current / Math.expm1(voltage / slope), 'A', 1e-40, features.top),
    // The drain's junction over the source's. They are halves of one contact, so never far apart.
    kIsd: positive(1, '', 0.1, 10),
    N: positive(slope / vt, '', 0.8, 100),
  });
  const { warming = expression(1) } = inputs;
  // Thermionic emission over a barrier of Eb volts.
  const barrier = inputs.warming ? declare({ Eb: between(0.7, 'V', 0, 3) }).Eb : expression(0);
  const emission = barrier.div(vt).mul(warming.sub(1).div(warming)).exp();
  const diode = (v: Expression, nominal: Expression): Expression => {
    const is = nominal.mul(emission);
    const limit = expression(LINEAR_FROM * Math.max(features.top, current))
      .div(is)
      .ln();
    return limitedExp(v.div(N.mul(vt).mul(warming)), limit)
      .sub(1)
      .mul(is);
  };
  return { igs: diode(inputs.vgs, Is), igd: diode(inputs.vgd, Is.mul(kIsd)) };
}

function curtice(features: Features, declare: Declare, { vgs, vgd }: GateInputs): GateCurrents {
  const { current, voltage, slope } = features.forward;
  const { VbiG, Rf, Vsf } = declare({
    VbiG: signed(voltage - slope, 'V', slope),
    Rf: positive(slope / current, 'ohm'),
    Vsf: positive(slope, 'V', 0.01, 1),
  });
  const line = (v: Expression): Expression =>
    above(v.sub(VbiG), Vsf).sub(above(VbiG.neg(), Vsf)).div(Rf);
  return { igs: line(vgs), igd: line(vgd) };
}

/** From drain to gate: Ibd at Vbd, and an e-fold more for each Vsb. */
function exponentialBreakdown(
  { reverse, top }: Features,
  declare: Declare,
  { vgd }: GateInputs,
): Expression {
  const { Ibd, Vbd, Vsb } = declare({
    Ibd: positive(reverse.current / 2, 'A', reverse.current / 1e6, 10 * reverse.current),
    Vbd: fixed(reverse.voltage, 'V'),
    Vsb: positive(reverse.voltage / 10, 'V', reverse.voltage / 200, reverse.voltage),
  });
  const limit = expression(Math.max(top, 10 * reverse.current))
    .div(Ibd)
    .ln();
  const at = (vdg: Expression): Expression => limitedExp(vdg.sub(Vbd).div(Vsb), limit).mul(Ibd);
  return at(vgd.neg()).sub(at(expression(0)));
}

function straightBreakdown(
  { reverse, top }: Features,
  declare: Declare,
  { vgd, ids }: GateInputs,
): Expression {
  const { Vb0, R1, R2, Vsb } = declare({
    Vb0: positive(0.8 * reverse.voltage, 'V', reverse.voltage / 10, 2 * reverse.voltage),
    R1: positive((0.2 * reverse.voltage) / reverse.current, 'ohm'),
    R2: nonNegative(0, 'ohm', (0.05 * reverse.voltage) / top),
    Vsb: positive(reverse.voltage / 50, 'V', reverse.voltage / 500, reverse.voltage / 20),
  });
  const onset = Vb0.add(R2.mul(ids));
  return above(vgd.neg().sub(onset), Vsb).sub(above(Vb0.neg(), Vsb)).div(R1);
}
