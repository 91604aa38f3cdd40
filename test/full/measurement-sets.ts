import type { Measurement } from 'pinchoff/formats';
import { sourcesAt } from 'pinchoff/formats';
import { methodNamed, type Run, runMethod } from 'pinchoff/methods';
import { extent, median } from 'pinchoff/numerics';
import { type Network, sAt } from 'pinchoff/rf';
import { measurementsAt, measurementsOf } from '../support/measurements.js';
import { shared } from '../support/shared.js';

// The public data sets, run as a user would run them, against the results that come with them.

/** Over the frequencies, of the worst S-parameter at each. */
export interface Miss {
  median: number;
  most: number;
}

export function missOf(
  ours: readonly Network[],
  theirs: readonly Network[],
  entries = [0, 1, 2, 3],
): Miss {
  const misses = theirs.flatMap((expected, sweep) => {
    if (ours[sweep].frequency.length !== expected.frequency.length)
      throw new Error('the grids differ');
    return Array.from(expected.frequency, (_, point) => {
      const difference = sAt(ours[sweep], point).sub(sAt(expected, point));
      return Math.max(...entries.map((entry) => difference.entries[entry].abs()));
    });
  });
  return { median: median(misses), most: extent(misses)[1] };
}

export interface Ran extends Run {
  inputs: Measurement[];
  /** The new dataset, read back. */
  outputs: Measurement[];
}

export async function runOn(method: string, folder: string, options: object = {}): Promise<Ran> {
  const inputs = await measurementsAt(shared(folder));
  const run = await runMethod(methodNamed(method), { measurements: inputs, models: [] }, options);
  const files = run.files.filter(
    ({ dataset }) => dataset !== undefined && dataset !== 'error-terms',
  );
  const outputs = await measurementsOf(
    files.map(({ name, text }) => ({ name, bytes: Buffer.from(text) })),
  );
  return { ...run, inputs, outputs };
}

function sweepsOf(measurements: readonly Measurement[], name: string): Network[] {
  const found = measurements.find(({ file }) => file.split('/').at(-1) === name);
  if (!found) throw new Error(`there is no ${name}`);
  return found.sweeps;
}

async function against(
  method: string,
  set: string,
  corrected: string,
  expected: string,
): Promise<Miss> {
  const { inputs, outputs } = await runOn(method, `measured/${set}`);
  return missOf(sweepsOf(outputs, corrected), sweepsOf(inputs, expected));
}

/** The longest line: as corrected here, and as expected. */
export async function multiline(): Promise<[Network[], Network[]]> {
  const { inputs, outputs } = await runOn('calibrate', 'measured/cal-multiline-trl');
  return [sweepsOf(outputs, 'MPI_line_5250u.s2p'), sweepsOf(inputs, 'expected.s2p')];
}

export const PUBLIC_SETS = {
  async 'cal-solt'(): Promise<Miss> {
    const { inputs, outputs } = await runOn('calibrate', 'measured/cal-solt');
    // The mismatch was measured on each port in turn.
    const [first, second] = [1, 2].map((port) =>
      missOf(
        sweepsOf(outputs, `mismatch_p${port}_S_param_001.s2p`),
        sweepsOf(inputs, 'expected.s2p'),
        [3 * (port - 1)],
      ),
    );
    return first.most > second.most ? first : second;
  },
  'cal-trl': () => against('calibrate', 'cal-trl', 'mismatched line.s2p', 'expected.s2p'),
  async 'cal-multiline-trl'(): Promise<Miss> {
    const [ours, theirs] = await multiline();
    return missOf(ours, theirs);
  },
  'gan-open-short': () => against('deembed', 'gan-open-short', 'device.s2p', 'device_OSDeemb.s2p'),
  async 'ihp-hbt'(): Promise<Miss> {
    const file = 'spar_vcb025.mdm';
    const { outputs } = await runOn('deembed', 'measured/ihp-hbt');
    const sources = await sourcesAt([shared('measured/ihp-hbt', file)]);
    const theirs = await measurementsOf(sources, { corrections: [{ file, matrix: 'S_deemb' }] });
    return missOf(sweepsOf(outputs, file), sweepsOf(theirs, file));
  },
} satisfies Record<string, () => Promise<Miss>>;
