import type { ElementValues } from '../small-signal/elements.js';
import type { BiasFit } from '../small-signal/extraction.js';
import type { MeasuredBias } from './data.js';

/** The small-signal elements of one sweep, at its intrinsic voltages. */
export type IntrinsicBias = BiasFit['intrinsic'] & { vgs: number; vds: number };

/** The voltages inside the series resistances, from the measured currents. */
export function intrinsicVoltages(
  { vgs, vds, id = 0, ig = 0 }: Pick<MeasuredBias, 'vgs' | 'vds' | 'id' | 'ig'>,
  { Rg = 0, Rd = 0, Rs = 0 }: ElementValues,
): { vgs: number; vds: number } {
  const source = Rs * (ig + id);
  return { vgs: vgs - Rg * ig - source, vds: vds - Rd * id - source };
}
