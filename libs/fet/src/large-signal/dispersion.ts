import type { Expression } from 'pinchoff/numerics';
import { bandOf } from './assemble.js';
import { type FetEquations, VDS, VGS } from './equations.js';
import {
  between,
  type Declare,
  fixed,
  type ParameterSpec,
  positive,
  signed,
} from './parameters.js';
import type { PreparedFet } from './prepare.js';
import type { OfVoltages } from './shapes.js';
import { SLOW_HERTZ } from './thermal.js';

export const DISPERSIONS = ['none', 'source', 'branch', 'both'] as const;
export type Dispersion = (typeof DISPERSIONS)[number];

export const hasSource = (kind: Dispersion): boolean => kind === 'source' || kind === 'both';
export const hasBranch = (kind: Dispersion): boolean => kind === 'branch' || kind === 'both';

const USUAL_TRAP_SECONDS = 1e-6;

/** How slow a change must be for the DC current to apply. */
export function trapTime({ data }: PreparedFet): ParameterSpec {
  return (bandOf(data)[0] <= SLOW_HERTZ ? positive : fixed)(USUAL_TRAP_SECONDS, 's');
}

/** What makes the RF gm and gds differ from the DC ones. */
export function dispersive(
  dispersion: Dispersion,
  current: OfVoltages,
  prepared: PreparedFet,
  declare: Declare,
): Partial<FetEquations> {
  return {
    ...(hasSource(dispersion) && secondSource(current, prepared, declare)),
    ...(hasBranch(dispersion) && outputBranch(prepared, declare)),
  };
}

/** TOM's Ids(gamma_ac) - Ids(gamma_dc), where `gammaRf` is the difference, with a factor for gm. */
function secondSource(
  current: OfVoltages,
  prepared: PreparedFet,
  declare: Declare,
): Record<'idsRf' | 'tauTrap', Expression> {
  const { swing, vdsHigh } = prepared.features;
  const { gammaRf, gainRf, tauTrap } = declare({
    gammaRf: signed(0, '', (0.02 * swing) / vdsHigh),
    gainRf: between(1, '', 0.3, 2),
    tauTrap: trapTime(prepared),
  });
  // Vgd stands in for Vgs below Vds = 0, so there the shift changes sign.
  const shifted = current(VGS.add(gammaRf.mul(VDS.max(VDS.neg()))), VDS);
  return { idsRf: shifted.mul(gainRf).sub(current(VGS, VDS)), tauTrap };
}

function outputBranch(
  { features, data }: PreparedFet,
  declare: Declare,
): Record<'Rc' | 'Crf', Expression> {
  const ohms = 300 / features.gmPeak;
  const lowest = bandOf(data)[0];
  // It starts with its corner just below the sweeps, where they can still move it.
  const farads = 1 / (lowest * ohms);
  return declare({
    Rc: positive(ohms, 'ohm'),
    Crf: positive(farads, 'F', farads / 1e4, farads * 1e3),
  });
}
