import { median } from 'pinchoff/numerics';
import { currentGain, masonU } from './gains.js';
import { type Network, sAt } from './network.js';

/** The frequency at which a gain falls to one. */
export interface Cutoff {
  frequency: number;
  /** Beyond the band, at -20 dB a decade. */
  extrapolated: boolean;
}

/** The share of the band, in frequency, from whose top an extrapolation starts. */
const EXTRAPOLATION_SHARE = 0.25;

/** fT from |h21| and fmax from Mason's U. Each is absent if its gain is not above one in the band. */
export function cutoffFrequencies(network: Network): { ft?: Cutoff; fmax?: Cutoff } {
  const matrices = Array.from(network.frequency, (_, point) => sAt(network, point));
  return {
    ft: unityGain(
      network.frequency,
      matrices.map((s) => currentGain(s, network.z0).abs2()),
    ),
    fmax: unityGain(network.frequency, matrices.map(masonU)),
  };
}

function unityGain(frequency: Float64Array, powerGain: number[]): Cutoff | undefined {
  const points = powerGain
    .map((gain, point) => ({ hertz: frequency[point], gain }))
    .filter(({ hertz, gain }) => hertz > 0 && gain > 0 && Number.isFinite(gain));
  // The split with the most gain below it and loss above it: one wild point is no crossing.
  let [split, score, best] = [0, 0, 0];
  points.forEach(({ gain }, index) => {
    score += gain > 1 + 1e-9 ? 1 : -1;
    if (score > best) [split, best] = [index + 1, score];
  });
  if (split === 0) return undefined;
  const last = points[split - 1];
  if (split < points.length) {
    const next = points[split];
    const share = Math.log(last.gain) / Math.log(last.gain / next.gain);
    return { frequency: last.hertz * (next.hertz / last.hertz) ** share, extrapolated: false };
  }
  const top = points.filter(({ hertz }) => hertz >= (1 - EXTRAPOLATION_SHARE) * last.hertz);
  const product = median(top.map(({ hertz, gain }) => hertz * Math.sqrt(gain)));
  return { frequency: Math.max(product, last.hertz), extrapolated: true };
}

/** The usual estimates from the elements of the equivalent circuit. */
export function estimateCutoffs(
  circuit: Record<'gm' | 'gds' | 'cgs' | 'cgd' | 'rg' | 'ri' | 'rs' | 'ls', number>,
): { ft: number; fmax: number } {
  const { gm, gds, cgs, cgd, rg, ri, rs, ls } = circuit;
  const ft = gm / (2 * Math.PI * (cgs + cgd));
  const lead = Math.PI * ft * ls;
  const r = rg + ri + rs + lead;
  return { ft, fmax: ft / Math.sqrt(4 * r * gds + 4 * Math.PI * ft * cgd * (r + rg + lead)) };
}
