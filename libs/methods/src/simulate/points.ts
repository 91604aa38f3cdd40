import { ConvergenceError } from 'pinchoff/circuit';
import { count, fileStem, type ProgressListener, type Warning } from 'pinchoff/core';
import { csvOf } from '../measurement/findings.js';
import type { OutputFile } from '../method.js';
import type { ResultTable } from '../result.js';

const MOST_FAILURES_LISTED = 5;

/** A point that does not converge becomes a warning, and the others are kept. */
export function solveEach<Point, Solution>(
  what: string,
  points: readonly Point[],
  progress: ProgressListener,
  solve: (point: Point) => Solution,
): { solved: Solution[]; warnings: Warning[] } {
  const solved: Solution[] = [];
  const failures: string[] = [];
  points.forEach((point, done) => {
    progress({ fraction: done / points.length, message: what });
    try {
      solved.push(solve(point));
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      failures.push(error.message);
    }
  });
  const unlisted = failures.length - MOST_FAILURES_LISTED;
  const messages = [
    ...failures.slice(0, MOST_FAILURES_LISTED),
    ...(unlisted > 0 ? [`there is no solution at ${count(unlisted, 'more point')}`] : []),
  ];
  return { solved, warnings: messages.map((message) => ({ message: `${what}: ${message}` })) };
}

export function simulatedFile(name: string, suffix: string, text: string): OutputFile {
  return { name: `${fileStem(name)}_simulated${suffix}`, text };
}

export function simulatedCsv(name: string, what: string, table: ResultTable): OutputFile {
  return simulatedFile(name, `_${what}.csv`, csvOf(table));
}
