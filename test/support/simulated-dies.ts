import type { Labels, Measurement } from 'pinchoff/formats';
import { linspace, mean, Random } from 'pinchoff/numerics';
import type { Result } from 'pinchoff/methods';
import { HOT, hot, pinchOff, SHELL, simulate } from './simulated-fets.js';

export const DIE_GRID = linspace(1e9, 40e9, 40);

/** gm varies by 6%, Cgs by 4% with a correlation of 0.7 to gm, gds by 10% with -0.5, and Rs by 8%. */
export function dieElements(count: number, seed: number): Record<string, number>[] {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const [a, b, c, d] = [0, 0, 0, 0].map(() => random.normal());
    return {
      ...SHELL,
      ...HOT,
      gm: HOT.gm * Math.exp(0.06 * a),
      Cgs: HOT.Cgs * Math.exp(0.04 * (0.7 * a + Math.sqrt(0.51) * b)),
      gds: HOT.gds * Math.exp(0.1 * (-0.5 * a + Math.sqrt(0.75) * c)),
      Rs: SHELL.Rs * Math.exp(0.08 * d),
    };
  });
}

/** A biased sweep of each die, and perhaps one at pinch-off, with an analyser's noise. */
export function measuredDies(
  dies: readonly Record<string, number>[],
  { cold = true, labels = (k: number): Partial<Labels> => ({ device: '4x50', die: `D${k}` }) } = {},
): Measurement[] {
  const random = new Random(99);
  return dies.flatMap((elements, k) =>
    simulate(
      { ...SHELL, Rs: elements.Rs },
      [hot(elements), ...(cold ? [pinchOff()] : [])],
      random,
      DIE_GRID,
      labels(k),
    ).map((one) => ({ ...one, file: `s${k}/${one.file}` })),
  );
}

function covariance(a: readonly number[], b: readonly number[]) {
  return (mean(a.map((x, k) => x * b[k])) - mean(a) * mean(b)) * (a.length / (a.length - 1));
}
export const sigmaOf = (a: readonly number[]) => Math.sqrt(covariance(a, a));
export const rhoOf = (a: readonly number[], b: readonly number[]) =>
  covariance(a, b) / (sigmaOf(a) * sigmaOf(b));
export const logsOf = (dies: readonly Record<string, number>[], name: string) =>
  dies.map((die) => Math.log(die[name]));

/** One cell of a result's table, by the end of its title and the labels of its row and column. */
export function cellOf({ tables }: Result, title: string, row: string, column: string) {
  const { rows, columns } = tables.find((table) => table.title.endsWith(title))!;
  return rows.find(([first]) => first === row)![columns.findIndex(({ label }) => label === column)];
}
