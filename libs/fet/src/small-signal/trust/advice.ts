import {
  DISPERSION_NAMES,
  type ElementName,
  elementUnit,
  type ElementValues,
  isShellName,
  RESISTANCE_NAMES,
} from '../elements.js';
import type { SampleRole } from '../samples.js';

/** What was measured of a device, and which of its shell's elements that leaves open. */
export interface Situation {
  roles: ReadonlySet<SampleRole>;
  undetermined: ReadonlySet<ElementName>;
}

const PAD_BESIDE: Partial<Record<ElementName, ElementName>> = {
  Cgs: 'Cpg',
  Cds: 'Cpd',
  Cgd: 'Cpgd',
};
const HIGHER = 'a sweep to higher frequencies';
const LOWER = 'a sweep from lower frequencies';
/** Below this share of gds, or this many siemens, there is no gain to speak of. */
const LEAST_GAIN_SHARE = 0.05;
const LEAST_GM = 2e-4;

/** The measurement that would settle an element; none if it has no effect at its bias. */
export function remedyFor(
  name: ElementName,
  own: ElementValues,
  situation: Situation,
): string | undefined {
  const { roles, undetermined } = situation;
  const unit = elementUnit(name);
  if (
    (DISPERSION_NAMES as readonly string[]).includes(name) ||
    name === 'Rsub' ||
    name === 'Csub'
  ) {
    return LOWER;
  }
  if (name === 'Gfs' || name === 'Gfd') return LOWER;
  if (isShellName(name)) {
    if (unit === 'ohm') return forResistances(roles);
    if (unit === 'F') return forPads(roles);
    if (unit === 's') return 'a thru or a short in the same fixture';
    return roles.has('short') ? HIGHER : 'a short structure';
  }
  const { gm = 0, gds = 0 } = own;
  const noGain = Math.abs(gm) < Math.max(LEAST_GM, LEAST_GAIN_SHARE * gds);
  if (noGain && (name === 'tau' || name === 'gm' || name === 'Cm')) return undefined;
  const pad = PAD_BESIDE[name];
  if (pad && undetermined.has(pad)) return forPads(roles);
  if (RESISTANCE_NAMES.some((resistance) => undetermined.has(resistance)))
    return forResistances(roles);
  return unit === 'S' ? LOWER : HIGHER;
}

function forPads(roles: ReadonlySet<SampleRole>): string {
  return roles.has('open') ? HIGHER : 'an open structure';
}

function forResistances(roles: ReadonlySet<SampleRole>): string {
  if (!roles.has('pinchoff')) return 'a pinch-off sweep (Vds = 0, the gate well below threshold)';
  if (!roles.has('open')) return 'an open structure with a set of forward cold sweeps';
  return roles.has('forward') ? HIGHER : 'a set of forward cold sweeps at several gate currents';
}
