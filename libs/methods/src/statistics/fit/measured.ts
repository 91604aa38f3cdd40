import { drainPoints, type FetData } from 'pinchoff/fet';
import { extent, maxBy } from 'pinchoff/numerics';
import { isSameBias, isSameVoltage } from '../dies/bias.js';
import { type Bench, type Figures, networkFigures } from '../figures.js';

/** The bench at the nearest bias that was measured, so that dies can be judged without a model. */
export function onMeasuredBias(bench: Bench, data: FetData): Bench {
  const { dc } = bench;
  if (!dc) return bench;
  const points = drainPoints(data);
  const sweeps = data.sweeps.filter(({ vds }) => vds > 0);
  const biases = sweeps.length > 0 ? sweeps : points;
  const [lowest, highest] = extent(points.map(({ vgs }) => vgs));
  const { vgs, vds } = maxBy<{ vgs: number; vds: number }>(
    biases,
    (one) => -Math.hypot((3 * (one.vgs - dc.vgs)) / (highest - lowest || 1), one.vds / dc.vds - 1),
  );
  const curve = points.filter((point) => isSameVoltage(point.vds, vds) && point.vgs >= vgs);
  const openVgs = curve.length > 0 ? extent(curve.map((point) => point.vgs))[1] : dc.openVgs;
  return { ...bench, dc: { vgs, vds, openVgs } };
}

export function measuredFigures(data: FetData, { dc, frequency }: Bench): Figures {
  if (!dc) return {};
  const { vds } = dc;
  const readings = [...drainPoints(data), ...data.sweeps];
  const [Id, Imax] = [dc.vgs, dc.openVgs].map(
    (vgs) => readings.find((reading) => isSameBias(reading, { vgs, vds }))?.id,
  );
  const network = data.sweeps.find((sweep) => isSameBias(sweep, dc))?.sound;
  return {
    ...(Id !== undefined && { Id }),
    ...(Imax !== undefined && { Imax }),
    ...(network && frequency && networkFigures(network, frequency)),
  };
}
