import type { NoisyPorts } from './forms.js';
import { frequencyWarning, pointsWhere, trySweep } from './frequencies.js';
import { coveredPoints, interpolateNetwork, interpolateRows } from './interpolation.js';
import { type Network, type NoiseParameters, sAt } from './network.js';
import {
  buildNoise,
  isPhysicalNoise,
  noiseAt,
  noiseOf,
  type NoisePoint,
  withNoise,
} from './noise.js';

/** Noise parameters may be this far past the physical bounds, in Fmin, from rounding in a file. */
const ROUNDING = 1e-3;

/** The frequencies at which a network has both noise parameters and, by interpolation, S. */
export function noiseGrid({ frequency, noise }: Network): Float64Array {
  if (!noise) return new Float64Array();
  return Float64Array.from(coveredPoints(noise.frequency, frequency), (k) => noise.frequency[k]);
}

/** A two-port with its noise, at each of some frequencies that its S and noise data both cover. */
export function noisyPortsOver(
  network: Network,
  noise: NoiseParameters,
  frequency: Float64Array,
): (point: number) => NoisyPorts {
  const signal = interpolateNetwork(network, frequency);
  const [nfminDb, gammaOpt, rn] = [noise.nfminDb, noise.gammaOpt, noise.rn].map((values) =>
    interpolateRows(noise.frequency, values, frequency),
  );
  const onGrid = { frequency, nfminDb, gammaOpt, rn };
  return (point) =>
    withNoise(
      { form: 'S', signal: sAt(signal, point), references: network.z0 },
      noiseAt(onGrid, point, network.z0[0]),
    );
}

export interface NoiseOutcome {
  noise?: NoiseParameters;
  warnings: string[];
}

/** Noise parameters wherever they exist, with warnings for where they do not or are unphysical. */
export function gatherNoise(
  frequency: Float64Array,
  z0: number,
  portsAt: (point: number) => NoisyPorts,
): NoiseOutcome {
  const exists = ({ fmin, rn, yOpt }: NoisePoint): boolean =>
    fmin > 0 && rn >= 0 && yOpt.isFinite() && Number.isFinite(fmin);
  const points = trySweep(frequency, (_, point) => [noiseOf(portsAt(point))].find(exists));
  const kept = points.filter((point) => point !== undefined);
  const warnings = [
    ...frequencyWarning(
      'no noise parameters exist (more noise was removed than was measured, or nothing is transmitted), so they are left out',
      frequency,
      pointsWhere(points, (point) => !point),
    ),
    ...frequencyWarning(
      'the noise parameters come out as unphysical',
      frequency,
      pointsWhere(points, (point) => point !== undefined && !isPhysicalNoise(point, ROUNDING)),
    ),
  ];
  if (kept.length === 0) return { warnings };
  return {
    noise: buildNoise(
      frequency.filter((_, k) => points[k]),
      z0,
      (_, k) => kept[k],
    ),
    warnings,
  };
}

/** The noise parameters of a network after a change, which is prepared once for their grid. */
export function transformNoise(
  network: Network,
  z0: number,
  prepare: (grid: Float64Array) => (ports: NoisyPorts, point: number) => NoisyPorts,
): NoiseOutcome {
  if (!network.noise) return { warnings: [] };
  const grid = noiseGrid(network);
  const [portsAt, change] = [noisyPortsOver(network, network.noise, grid), prepare(grid)];
  const { noise, warnings } = gatherNoise(grid, z0, (point) => change(portsAt(point), point));
  const covered = new Set(grid);
  const outside = frequencyWarning(
    'noise parameters are left out, for want of S-parameters,',
    network.noise.frequency,
    pointsWhere(network.noise.frequency, (hertz) => !covered.has(hertz)),
  );
  return { noise, warnings: [...outside, ...warnings] };
}
