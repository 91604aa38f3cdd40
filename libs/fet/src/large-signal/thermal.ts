import { AMBIENT } from 'pinchoff/circuit';
import { expression, type Expression } from 'pinchoff/numerics';
import { bandOf } from './assemble.js';
import { type Linear, RISE } from './equations.js';
import { between, type Declare, fixed, positive, signed } from './parameters.js';
import { hasSeveralTemperatures, type PreparedFet } from './prepare.js';
import type { OfVoltages } from './shapes.js';

export interface ThermalModel {
  selfHeating: boolean;
  /** Whether the currents follow the ambient temperature. */
  ambient: boolean;
  /** Whether the user gave Rth, which then sets the scale of temperature. */
  knownRth: boolean;
}

/** Phonon scattering makes currents fall about as this power of the temperature. */
const USUAL_EXPONENT = -1.3;
const USUAL_SECONDS = 1e-6;
const STARTING_RISE = 30;
/** A sweep must reach down to here for a thermal or trapping time constant to show in it. */
export const SLOW_HERTZ = 5e6;

/** A current at the channel's temperature, from that at the nominal one. */
export function heated(
  current: OfVoltages,
  { selfHeating, ambient, knownRth }: ThermalModel,
  prepared: PreparedFet,
  declare: Declare,
): { current: OfVoltages; network: Partial<Linear> } {
  if (!selfHeating && !ambient) return { current, network: {} };
  const { features, nominal } = prepared;
  const several = hasSeveralTemperatures(prepared);
  const { Tnom, TcIds, TcKnee, TcVt } = declare({
    Tnom: fixed(nominal.temperature, 'K'),
    // At one ambient temperature the data show only the product of this and Rth.
    TcIds: several || knownRth ? between(USUAL_EXPONENT, '', -6, 3) : fixed(USUAL_EXPONENT, ''),
    TcKnee: between(0, '', -3, 1),
    TcVt: several ? signed(0, 'V/K', features.swing / 5000) : fixed(0, 'V/K'),
  });
  const excess = (ambient ? AMBIENT.sub(Tnom) : expression(0)).add(selfHeating ? RISE : 0);
  const warming = excess.div(Tnom).add(1).max(0.01);
  return {
    current: (vgs, vds) =>
      current(vgs.sub(TcVt.mul(excess)), vds.mul(warming.pow(TcKnee))).mul(warming.pow(TcIds)),
    network: selfHeating ? thermalNetwork(prepared, declare) : {},
  };
}

function thermalNetwork(
  { features, data }: PreparedFet,
  declare: Declare,
): Record<'Rth' | 'Cth', Expression> {
  const rth = STARTING_RISE / (features.top * features.vdsHigh);
  const seen = bandOf(data)[0] <= SLOW_HERTZ;
  return declare({
    Rth: positive(rth, 'K/W', rth / 100, 10 * rth),
    Cth: (seen ? positive : fixed)(USUAL_SECONDS / rth, 'J/K'),
  });
}
