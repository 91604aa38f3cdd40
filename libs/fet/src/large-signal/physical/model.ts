import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import { expression, type Expression, ifLess, variable } from 'pinchoff/numerics';
import { ELECTRON_CHARGE, thermalVoltage } from 'pinchoff/rf';
import { equationsOf } from '../assemble.js';
import type { CurrentModel } from '../currents/model.js';
import { type Branches, type Fet, VDS, VGS } from '../equations.js';
import { gateCurrents } from '../gate.js';
import {
  between,
  type Declare,
  declarer,
  type FetParameter,
  fixed,
  nonNegative,
  type ParameterSpec,
  positive,
  signed,
} from '../parameters.js';
import { type OfVoltages, swapping, TINY } from '../shapes.js';
import { type Gas, gasAt, partition } from './channel.js';
import { accessResistances, type Layers, offVoltage, VACUUM_PERMITTIVITY } from './layers.js';

/** m0 / (pi hbar^2), in states for each square metre and electronvolt. */
const STATES_PER_MASS = 4.1773e18;
const RICHARDSON = 1.2e6;
/** Fringing, in farads for each metre of width. */
const FRINGE = 0.15e-9;
/** Rounds off |Vds| where the drain lowers the barrier, so that the charges stay smooth. */
const ROUNDING_VOLTS = 0.1;

const SYMBOLS = [
  'Wg',
  'Lgate',
  'dBarrier',
  'epsR',
  'mEff',
  'g0',
  'Vth',
  'Voff',
  'mu',
  'vsat',
  'Nss',
  'eta',
  'lambda',
  'kSat',
] as const;
const p = Object.fromEntries(SYMBOLS.map((name) => [name, variable(name)])) as Record<
  (typeof SYMBOLS)[number],
  Expression
>;
const areal = p.epsR.mul(VACUUM_PERMITTIVITY).div(p.dBarrier);

function specsOf(
  layers: Layers,
  kelvin: number,
  threshold: number,
): Record<keyof typeof p, ParameterSpec> {
  const within = (value: number, unit: string, factor: number): ParameterSpec =>
    positive(value, unit, value / factor, value * factor);
  return {
    Wg: fixed(layers.fingers * layers.fingerWidth, 'm'),
    Lgate: fixed(layers.gateLength, 'm'),
    epsR: fixed(layers.permittivity, ''),
    mEff: fixed(layers.effectiveMass, ''),
    g0: fixed(layers.subbandFactor, 'V m^(4/3)'),
    Vth: fixed(thermalVoltage(kelvin), 'V'),
    dBarrier: within(layers.barrierThickness, 'm', 4),
    Voff: signed(threshold, 'V', 0.15),
    mu: within(layers.mobility, 'm^2/(V s)', 30),
    vsat: within(layers.saturationVelocity, 'm/s', 30),
    Nss: between(1, '', 1, 8),
    // The drain's reach under the gate goes with the square of the aspect ratio.
    eta: nonNegative((layers.barrierThickness / layers.gateLength) ** 2, '', 0.01),
    lambda: nonNegative(0, '1/V', 0.02),
    kSat: positive(3, '', 1.5, 10),
  };
}

/** For Vds >= 0: the gas at both ends, and the share of the drain voltage that falls across it. */
function channel(
  vgs: Expression,
  vds: Expression,
): { source: Gas; drain: Gas; slowing: Expression } {
  const density = areal.div(ELECTRON_CHARGE);
  const vt = p.Vth.mul(p.Nss);
  const well = {
    vt,
    degenerate: p.mEff.mul(STATES_PER_MASS).mul(vt).div(density),
    confinement: p.g0.mul(density.pow(2 / 3)),
  };
  const lowering = vds
    .square()
    .add(ROUNDING_VOLTS ** 2)
    .sqrt()
    .sub(ROUNDING_VOLTS);
  const drive = vgs.sub(p.Voff).add(p.eta.mul(lowering));
  const source = gasAt(drive, well);
  const critical = p.vsat.mul(p.Lgate).div(p.mu);
  // Where a square law with v = mu E / (1 + mu E / vsat) has its greatest current.
  const saturation = source.reach
    .mul(2)
    .div(source.reach.mul(2).div(critical).add(1).sqrt().add(1))
    .max(TINY);
  const blend = vds.div(saturation).add(TINY).pow(p.kSat).add(1).pow(expression(1).div(p.kSat));
  const across = vds.div(blend).max(-TINY);
  return {
    source,
    drain: gasAt(drive.sub(across), well),
    slowing: across.div(critical).add(1).max(0.5),
  };
}

const current: OfVoltages = swapping((vgs, vds) => {
  const { source, drain, slowing } = channel(vgs, vds);
  const gain = p.Wg.mul(p.mu).mul(areal).div(p.Lgate);
  return gain.mul(source.integral.sub(drain.integral)).div(slowing).mul(p.lambda.mul(vds).add(1));
});

function charges(layers: Layers, declare: Declare): Pick<Branches, 'qgs' | 'qgd' | 'qds'> {
  const fringe = FRINGE * layers.fingers * layers.fingerWidth;
  const { Cgsf, Cgdf, Cds } = declare({
    Cgsf: nonNegative(fringe, 'F', fringe),
    Cgdf: nonNegative(fringe, 'F', fringe),
    Cds: nonNegative(fringe, 'F', fringe),
  });
  const { source, drain } = channel(VGS.sub(VDS.min(0)), VDS.mul(ifLess(VDS, 0, -1, 1)));
  const shares = partition(source.n, drain.n);
  const gate = p.Wg.mul(p.Lgate).mul(areal);
  const atDrain = ifLess(VDS, 0, shares.total.sub(shares.drain), shares.drain);
  return {
    qgs: gate.mul(shares.total.sub(atDrain)).add(Cgsf.mul(VGS)),
    qgd: gate.mul(atDrain).add(Cgdf.mul(VGS.sub(VDS))),
    qds: Cds.mul(VDS),
  };
}

/** For calibration: it starts from the layers, but for its threshold, which is the data's. */
export function physicalModel(layers: Layers, kelvin: number): CurrentModel {
  return {
    name: 'physical',
    build(features, declare) {
      declare(specsOf(layers, kelvin, features.threshold));
      return current;
    },
    charges: (declare) => charges(layers, declare),
  };
}

/** The transistor that the layers predict, with no measurement behind it. */
export function predictedFet(layers: Layers, kelvin: number): Fet {
  const parameters: FetParameter[] = [];
  const declare = declarer(parameters, 'current');
  declare(specsOf(layers, kelvin, offVoltage(layers)));
  const ids = current(VGS, VDS);
  const vt = thermalVoltage(kelvin);
  const halfArea = (layers.fingers * layers.fingerWidth * layers.gateLength) / 2;
  // Thermionic emission: at a forward voltage of the barrier's height, the full Richardson current.
  const emitted = RICHARDSON * layers.effectiveMass * kelvin ** 2 * halfArea;
  const gate = gateCurrents(
    { form: 'schottky', breakdown: false },
    {
      forward: { current: emitted, voltage: layers.barrierHeight, slope: vt },
      reverse: { current: 0, voltage: 0 },
      ...{ leakage: 1e-12, temperature: kelvin, top: emitted / 10 },
    },
    declarer(parameters, 'gate'),
    { vgs: VGS, vgd: VGS.sub(VDS), ids },
  );
  const { Rg, Rd, Rs } = accessResistances(layers);
  const ohms = (value: number): ParameterSpec => positive(Math.max(value, LEAST_RESISTANCE), 'ohm');
  const equations = equationsOf({
    ...{ ids, ...gate, ...charges(layers, declarer(parameters, 'charge')) },
    ...declarer(parameters, 'resistance')({ Rg: ohms(Rg), Rd: ohms(Rd), Rs: ohms(Rs) }),
  });
  return { equations, parameters };
}
