import { extent, fitLine, maxBy, mean } from 'pinchoff/numerics';
import type { Shell } from '../small-signal/elements.js';
import type { BiasedSweep } from './data.js';
import type { Sampled } from './features.js';
import type { IntrinsicBias } from './intrinsic.js';

/** Without one of these, a thermal model would only be covering for another part's faults. */
export interface HeatingSigns {
  /** Where the power is highest, the current falls as the drain voltage rises. */
  droops: boolean;
  /** Or it rises more slowly there than the RF output conductance says. */
  lags: boolean;
}

/** In shares of the current, over the whole drain voltage. */
const LEAST_DROOP = 0.01;
const LEAST_LAG = 0.03;

export function heatingSigns(
  points: readonly Sampled[],
  sweeps: readonly BiasedSweep[],
  intrinsic: readonly IntrinsicBias[],
  { Rs, Rd }: Shell,
): HeatingSigns {
  if (points.length === 0) return { droops: false, lags: false };
  const hottest = maxBy(points, ({ vds, id }) => vds * id);
  const [low, high] = extent(points.map(({ vgs }) => vgs));
  const isNear = ({ vgs, vds }: { vgs: number; vds: number }, share: number): boolean =>
    Math.abs(vgs - hottest.vgs) <= share * (high - low) && vds >= 0.55 * hottest.vds;
  const curve = points.filter((point) => isNear(point, 2e-3));
  const drains = curve.map(({ vds }) => vds);
  if (new Set(drains).size < 2) return { droops: false, lags: false };
  const dc = fitLine(
    drains,
    curve.map(({ id }) => id),
  ).slope;
  const rf = mean(
    intrinsic.flatMap(({ gm, gds }, k) =>
      isNear(sweeps[k], 0.2) ? [gds / (1 + gm * Rs + gds * (Rs + Rd))] : [],
    ),
  );
  const unit = hottest.id / hottest.vds;
  return { droops: dc < -LEAST_DROOP * unit, lags: rf - dc > LEAST_LAG * unit };
}
