import { Complex } from 'pinchoff/numerics';
import { frequencyWarning } from '../frequencies.js';
import { buildNetwork, type Network } from '../network.js';
import { matrix2 } from '../two-by-two.js';
import { type ErrorTerms, PORT_TERMS } from './error-terms.js';
import { continuousPhase } from './phase.js';

/** A round trip whose phase at DC is farther than this from zero leaves the root in doubt. */
const DOUBTFUL_PHASE = (2 * Math.PI) / 3;

/**
 * The reciprocal two-port that a one-port calibration saw through: a probe, or a bias network.
 * Its port 1 faces the analyser. Only S21 S12 is measured; the root is that which is continuous
 * and has no phase at DC.
 */
export function probeNetwork(
  { frequency, points, z0 }: ErrorTerms,
  port: number,
): { network: Network; warnings: string[] } {
  const [directivity, match, tracking] = PORT_TERMS[port];
  const roundTrips = points.map((terms) => terms[tracking]);
  const { radians, atDc, jumps } = continuousPhase(frequency, roundTrips);
  const network = buildNetwork(frequency, [z0, z0], (_, point) => {
    const s21 = Complex.polar(Math.sqrt(roundTrips[point].abs()), radians[point] / 2);
    return matrix2(points[point][directivity], s21, s21, points[point][match]);
  });
  const doubt = "the sign of the probe's S21 is in doubt";
  const warnings = frequencyWarning(`${doubt}, as its phase jumps`, frequency, jumps);
  if (frequency.length < 2) warnings.push(`${doubt}: one frequency cannot be followed down to DC`);
  else if (Math.abs(atDc) > DOUBTFUL_PHASE) {
    warnings.push(
      `${doubt}: its phase extrapolates to ${((atDc * 90) / Math.PI).toFixed(0)} degrees at DC`,
    );
  }
  return { network, warnings };
}
