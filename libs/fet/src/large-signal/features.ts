import { clamp, extent, maxBy, mean, median } from 'pinchoff/numerics';
import { type BASIC_INTRINSIC_NAMES, transferLag } from '../small-signal/elements.js';
import { levels } from './data.js';
import type { IntrinsicBias } from './intrinsic.js';

/** What the I-V data look like, in intrinsic voltages: every starting value comes from this. */
export interface CurrentFeatures {
  vgsLow: number;
  vgsHigh: number;
  vdsHigh: number;
  /** Where the transfer curve was read. */
  vdsSaturated: number;
  /** Where the current vanishes, and how far the transfer curve goes above that. */
  threshold: number;
  swing: number;
  /** The current at the top of the transfer curve. */
  top: number;
  /** The gate voltage, current and gm at the peak of gm. */
  vpk: number;
  ipk: number;
  gmPeak: number;
  /** Of beta u^2 / (1 + b u), and of u^exponent, through the curve's middle and top. */
  beta: number;
  b: number;
  exponent: number;
  /** Of tanh(alpha Vds) (1 + lambda Vds). */
  alpha: number;
  lambda: number;
}

export interface ChargeFeatures {
  cgsOn: number;
  cgsOff: number;
  cgdSaturated: number;
  cds: number;
  ri: number;
  tau: number;
}

export interface Sampled {
  vgs: number;
  vds: number;
  id: number;
}

const BINS = 40;

export function currentFeatures(points: readonly Sampled[]): CurrentFeatures {
  const [vgsLow, vgsHigh] = extent(points.map(({ vgs }) => vgs));
  const [, vdsHigh] = extent(points.map(({ vds }) => vds));
  const curve = transferCurve(points, vdsHigh);
  const summit = maxBy(curve, ({ id }) => id);
  const peak = peakGm(curve, summit);
  const tangentFoot = peak.vpk - peak.ipk / peak.gmPeak;
  const vanishing = crossing(curve, 0.01 * summit.id) ?? peak.vpk - (1.3 * peak.ipk) / peak.gmPeak;
  const threshold = Math.min(vanishing, tangentFoot);
  const swing = summit.vgs - threshold;
  const middle = clamp(
    (crossing(curve, summit.id / 2) ?? NaN) - threshold || 0,
    0.3 * swing,
    0.8 * swing,
  );
  // u^2 / I is a straight line in u, with intercept 1 / beta and slope b / beta.
  const [atMiddle, atTop] = [(2 * middle ** 2) / summit.id, swing ** 2 / summit.id];
  const slope = Math.max(0, (atTop - atMiddle) / (swing - middle));
  const intercept = Math.max(atTop - slope * swing, 0.1 * atTop);
  return {
    ...{ vgsLow, vgsHigh, vdsHigh, vdsSaturated: summit.vds, threshold, swing, top: summit.id },
    ...peak,
    beta: 1 / intercept,
    b: (atTop / intercept - 1) / swing,
    exponent: clamp(Math.LN2 / Math.log(swing / middle), 1, 3),
    ...outputShape(points, curve, vdsHigh),
  };
}

/** The mean of the points in each of some narrow bands of Vgs, in saturation. */
function transferCurve(points: readonly Sampled[], vdsHigh: number): Sampled[] {
  const within = (low: number, high: number): Sampled[] =>
    points.filter(({ vds }) => vds >= low * vdsHigh && vds <= high * vdsHigh);
  const choices = [within(0.45, 0.75), within(0.45, 1), within(0.01, 1)];
  const levelsIn = (some: Sampled[]): number => levels(some.map(({ vgs }) => vgs)).length;
  const chosen = choices.find((some) => levelsIn(some) >= Math.min(5, levelsIn(choices[2])));
  const slice = chosen ?? choices[2];
  const [low, high] = extent(slice.map(({ vgs }) => vgs));
  const bins = Array.from({ length: BINS + 1 }, (): Sampled[] => []);
  for (const point of slice)
    bins[Math.round((BINS * (point.vgs - low)) / (high - low || 1))].push(point);
  return bins
    .filter((bin) => bin.length > 0)
    .map((bin) => ({
      vgs: mean(bin.map(({ vgs }) => vgs)),
      vds: mean(bin.map(({ vds }) => vds)),
      id: mean(bin.map(({ id }) => id)),
    }));
}

function peakGm(
  curve: readonly Sampled[],
  summit: Sampled,
): Pick<CurrentFeatures, 'vpk' | 'ipk' | 'gmPeak'> {
  // Chords that span a tenth of the current at least, since close neighbours give noise.
  const chords = curve.flatMap((from, k) => {
    const to = curve.slice(k + 1).find(({ id }) => id - from.id >= summit.id / 10);
    if (!to) return [];
    const gmPeak = (to.id - from.id) / (to.vgs - from.vgs);
    return [{ vpk: (from.vgs + to.vgs) / 2, ipk: Math.max(from.id + to.id, to.id) / 2, gmPeak }];
  });
  const flat = { vpk: summit.vgs, ipk: summit.id, gmPeak: summit.id };
  return chords.length > 0 ? maxBy(chords, ({ gmPeak }) => gmPeak) : flat;
}

/** The highest gate voltage at which the curve rises through a current. */
function crossing(curve: readonly Sampled[], id: number): number | undefined {
  const k = curve.findLastIndex(
    (point, at) => point.id < id && curve.at(at + 1)?.id !== undefined && curve[at + 1].id >= id,
  );
  if (k < 0) return undefined;
  const [from, to] = [curve[k], curve[k + 1]];
  return from.vgs + ((id - from.id) * (to.vgs - from.vgs)) / (to.id - from.id);
}

/** The knee and the saturated slope, from each point's current over the transfer curve's. */
function outputShape(
  points: readonly Sampled[],
  curve: readonly Sampled[],
  vdsHigh: number,
): { alpha: number; lambda: number } {
  const top = extent(curve.map(({ id }) => id))[1];
  const ratios = points.flatMap(({ vgs, vds, id }) => {
    const nearest = maxBy(curve, (point) => -Math.abs(point.vgs - vgs));
    const usable = vds > 0.005 * vdsHigh && nearest.id > 0.3 * top;
    return usable ? [{ vds, beyond: vds - nearest.vds, ratio: id / nearest.id }] : [];
  });
  const knees = ratios
    .filter(({ ratio, beyond }) => ratio > 0.05 && ratio < 0.8 && beyond < -0.2 * vdsHigh)
    .map(({ vds, ratio }) => Math.atanh(ratio) / vds);
  const slopes = ratios
    .filter(({ beyond }) => beyond > 0.2 * vdsHigh)
    .map(({ ratio, beyond }) => (ratio - 1) / beyond);
  const lowest = extent(ratios.map(({ vds }) => vds))[0];
  return {
    alpha: knees.length > 0 ? median(knees) : 3 / Math.min(lowest, vdsHigh),
    lambda: slopes.length > 0 ? clamp(median(slopes), 0, 1 / vdsHigh) : 0,
  };
}

const LEAST_CAPACITANCE = 1e-17;

export function chargeFeatures(biases: readonly IntrinsicBias[]): ChargeFeatures {
  const gmHigh = extent(biases.map(({ gm }) => gm))[1];
  const active = biases.filter(({ gm }) => gm >= Math.min(gmHigh, gmHigh / 2));
  const typical = (name: (typeof BASIC_INTRINSIC_NAMES)[number]): number =>
    median(active.map((bias) => bias[name]));
  const cgsOn = Math.max(typical('Cgs'), LEAST_CAPACITANCE);
  return {
    cgsOn,
    cgsOff: clamp(maxBy(biases, ({ vgs }) => -vgs).Cgs, 0.1 * cgsOn, 0.9 * cgsOn),
    cgdSaturated: Math.max(typical('Cgd'), cgsOn / 100),
    cds: Math.max(typical('Cds'), 0),
    ri: typical('Ri'),
    tau: Math.max(median(active.map(transferLag)), 0),
  };
}
