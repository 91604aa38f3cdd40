import { execFileSync } from 'node:child_process';
import { median } from 'pinchoff/numerics';
import { shared } from '../test/support/shared.js';

/** One measured figure, and the target that it is held to. */
export interface Figure {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** The times or sizes behind a ratio. */
  detail?: string;
}

/** The default export of each `*.bench.ts`. Every suite runs in a process of its own. */
export type Suite = () => Promise<Figure[]>;

/** The median seconds of some runs, after one that warms the compiler up. */
export async function medianSeconds(work: () => unknown, runs: number = 3): Promise<number> {
  await work();
  const seconds: number[] = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    seconds.push((performance.now() - start) / 1000);
  }
  return median(seconds);
}

/** Of three rounds, the one of median ratio. A shared machine's speed drifts, so the two alternate. */
export async function medianPair<Cost extends { seconds: number }>(
  small: () => Cost | Promise<Cost>,
  large: () => Cost | Promise<Cost>,
): Promise<[Cost, Cost]> {
  const rounds: [Cost, Cost][] = [];
  while (rounds.length < 3) rounds.push([await small(), await large()]);
  return rounds.sort(([a, b], [c, d]) => b.seconds / a.seconds - d.seconds / c.seconds)[1];
}

/** Runs Python on one thread, and parses the last line that it prints as JSON. */
export function python(...args: string[]): unknown {
  const output = execFileSync(process.env.PINCHOFF_PYTHON ?? '/usr/bin/python3', ['-B', ...args], {
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' },
    encoding: 'utf8',
  });
  return JSON.parse(output.trim().split('\n').at(-1) ?? '');
}

export function scipyPeer(task: string): unknown {
  return python(shared('peers/scipy_peer.py'), shared('reference/phemt-large-signal'), task);
}

export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}
