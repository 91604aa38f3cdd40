import { clamp, extent, maxBy, median } from 'pinchoff/numerics';
import { thermalVoltage } from 'pinchoff/rf';
import { type GateFeatures, type GateModel } from './gate.js';

export interface GateSample {
  vgs: number;
  vds: number;
  ig: number;
}

const LEAST_LEAKAGE = 1e-13;
/** A current this far above the leakage's straight line is a junction that conducts. */
const CONDUCTING = 4;
const BREAKING_DOWN = 3;

/** The gate current's features, and the simplest model that has all that the data show. */
export function readGate(
  samples: readonly GateSample[],
  temperature: number,
): { features: GateFeatures; shown: GateModel } {
  const drive = ({ vgs, vds }: GateSample): number => 2 * vgs - vds;
  const reverse = samples.filter((sample) => drive(sample) < 0 && sample.vgs <= 0);
  const mild = reverse.length > 0 ? reverse : samples.filter((sample) => drive(sample) !== 0);
  const leakage = Math.max(median(mild.map((s) => Math.abs(s.ig / drive(s)))) || 0, LEAST_LEAKAGE);
  // A junction's current cannot have the wrong sign, so such readings show the noise.
  const wrong = samples.filter((s) => s.ig * s.vgs < 0 && s.ig * (s.vgs - s.vds) < 0);
  const noise = 3 * (median(wrong.map(({ ig }) => Math.abs(ig))) || 0);
  const expected = (s: GateSample): number =>
    leakage * (Math.abs(s.vgs) + Math.abs(s.vgs - s.vds)) + noise;

  const conducting = samples.filter((s) => s.vgs > 0.1 && s.ig > CONDUCTING * expected(s));
  const [, vdgHigh] = extent(samples.map(({ vgs, vds }) => vds - vgs));
  const breaking = samples.filter(
    (s) => s.vds - s.vgs > vdgHigh / 2 && -s.ig > BREAKING_DOWN * expected(s),
  );
  const [leastIg] = extent(samples.map(({ ig }) => ig));
  const voltage = Math.max(vdgHigh, 1);
  const anyCurrent = samples.some(({ ig }) => ig !== 0);
  return {
    features: {
      leakage,
      forward: forwardShape(conducting, temperature),
      reverse: { current: Math.max(-leastIg, leakage * voltage), voltage },
      temperature,
    },
    shown: {
      form: conducting.length >= 2 ? 'schottky' : anyCurrent ? 'leakage' : 'none',
      breakdown: breaking.length >= 3,
    },
  };
}

function forwardShape(conducting: readonly GateSample[], kelvin: number): GateFeatures['forward'] {
  const vt = thermalVoltage(kelvin);
  if (conducting.length === 0) return { current: 1e-4, voltage: 0.8, slope: 1.5 * vt };
  const ofOne = ({ vds, ig }: GateSample): number => ig / (1 + Math.exp(-Math.abs(vds) / vt));
  const top = maxBy(conducting, ofOne);
  // Well below the top, the series resistances do not yet bend the curve.
  const lower = conducting.filter((s) => ofOne(s) < ofOne(top) / 2 && s.vgs < top.vgs);
  const slopes = lower.map((s) => (top.vgs - s.vgs) / Math.log(ofOne(top) / ofOne(s)));
  const slope = clamp(median(slopes) || 2 * vt, Math.max(vt, top.vgs / 60), 50 * vt);
  return { current: ofOne(top), voltage: top.vgs, slope };
}
