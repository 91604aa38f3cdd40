import { oneLine } from 'pinchoff/core';
import type { NoiseParameters } from 'pinchoff/rf';
import type { Sweep } from '../contents.js';
import { variableLines } from '../write/variables.js';

const PAIRS_PER_LINE = 4;

/**
 * Touchstone 1.1, which every tool reads; or 2.0 where 1.1 cannot hold the data. The bias and the
 * variables go in comments, from which they are read back.
 */
export function writeTouchstone(sweep: Sweep, comments: readonly string[] = []): string {
  const { frequency, z0, noise } = sweep;
  const header = [...comments.map(oneLine), ...variableLines(sweep)].map((text) => `! ${text}`);
  const options = `# Hz S RI R ${z0[0]}`;
  const rows = Array.from(frequency, (_, point) => record(sweep, point)).join('\n');
  const body = needsVersion2(sweep)
    ? [
        '[Version] 2.0',
        options,
        `[Number of Ports] ${z0.length}`,
        ...(z0.length === 2 ? ['[Two-Port Data Order] 21_12'] : []),
        `[Number of Frequencies] ${frequency.length}`,
        ...(noise ? [`[Number of Noise Frequencies] ${noise.frequency.length}`] : []),
        `[Reference] ${z0.join(' ')}`,
        '[Network Data]',
        rows,
        ...(noise ? ['[Noise Data]', noiseRows(noise, 1)] : []),
        '[End]',
      ]
    : [options, rows, ...(noise ? ['! Noise parameters', noiseRows(noise, z0[0])] : [])];
  return `${[...header, ...body].join('\n')}\n`;
}

/** Frequency, NFmin, the magnitude and angle of Gamma_opt, and Rn over `ohms`. */
export function noiseRows(noise: NoiseParameters, ohms: number): string {
  return Array.from(noise.frequency, (hertz, point) => {
    const [re, im] = noise.gammaOpt.subarray(2 * point, 2 * point + 2);
    const degrees = (Math.atan2(im, re) * 180) / Math.PI;
    return [hertz, noise.nfminDb[point], Math.hypot(re, im), degrees, noise.rn[point] / ohms].join(
      ' ',
    );
  }).join('\n');
}

/** Version 1 has one reference, and marks the start of noise data only by a fall in frequency. */
function needsVersion2({ frequency, z0, noise }: Sweep): boolean {
  const noiseIsMarked = !noise || noise.frequency[0] < frequency[frequency.length - 1];
  return !noiseIsMarked || z0.some((ohms) => ohms !== z0[0]);
}

function record({ frequency, z0, s }: Sweep, point: number): string {
  const ports = z0.length;
  const start = 2 * point * ports ** 2;
  const pairs = Array.from(
    { length: ports ** 2 },
    (_, k) => `${s[start + 2 * k]} ${s[start + 2 * k + 1]}`,
  );
  if (ports === 2) return [frequency[point], pairs[0], pairs[2], pairs[1], pairs[3]].join(' ');
  const breaks = pairs.map((pair, k) =>
    k > 0 && (k % ports) % PAIRS_PER_LINE === 0 ? `\n  ${pair}` : ` ${pair}`,
  );
  return `${frequency[point]}${breaks.join('')}`;
}
