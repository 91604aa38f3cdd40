import { ConvergenceError, type SteadyState } from 'pinchoff/circuit';
import { count, engineering, InputError, type ProgressListener, stage } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { gammaToAdmittance, type PullOptimum } from 'pinchoff/rf';
import { columnsOf, fullTable } from '../measurement/findings.js';
import type { MethodOutput } from '../method.js';
import type { ResultTable } from '../result.js';
import { type Amplifier, mayOscillate, type Reading, readingOf } from './amplifier.js';
import { contourPlot } from './contours.js';
import { simulatedCsv, solveEach } from './points.js';
import { READING_COLUMNS } from './power-sweep.js';

type Side = 'source' | 'load';
type Row = Reading & { gamma: Complex };

type Goal = (typeof GOALS)[number];
type Contours = Goal & ReturnType<typeof contourPlot>;

const BACK_OFF = 3;
const GOALS = [
  { name: 'Output power', unit: 'dBm', step: 1, of: ({ poutDbm }: Row) => poutDbm },
  { name: 'Gain', unit: 'dB', step: 1, of: ({ gainDb }: Row) => gainDb },
  { name: 'PAE', unit: '%', step: 5, of: ({ pae = NaN }: Row) => 100 * pae },
];

/** Moves one termination at the fundamental; those at the harmonics stay as they were given. */
export function simulatePull(
  side: Side,
  amplifier: Amplifier,
  progress: ProgressListener,
): MethodOutput {
  const { subject, hertz } = amplifier;
  const { pullRadius, pullRings, pullPower = amplifier.compressedDbm - BACK_OFF } = subject.options;
  const section = `${subject.name}: ${side}-pull`;
  const solve = puller(side, amplifier, pullPower);
  const isStable = stabilityTest(side, amplifier);
  const grid = rings(pullRadius, pullRings);
  const stable = grid.filter(isStable);
  const coarse = solveEach(section, stable, stage(progress, 0, 0.7), solve);
  // Finer rings about each peak pin it down, where the coarse ones could only suggest it.
  const patches = peaksOf(coarse.solved)
    .flatMap((peak) => rings(pullRadius / pullRings / 3, 2).map((offset) => peak.add(offset)))
    .filter((gamma) => gamma.abs() <= pullRadius && isStable(gamma));
  const fine = solveEach(section, patches, stage(progress, 0.7, 1), solve);
  const solved = [...coarse.solved, ...fine.solved];
  const warnings = [...coarse.warnings, ...fine.warnings];
  if (stable.length < grid.length) {
    const left = count(grid.length - stable.length, side);
    warnings.push({
      message: `${section}: it may oscillate with ${left}, which the contours leave out`,
    });
  }
  const columns = columnsOf(solved, [
    ['Frequency', 'Hz', () => hertz],
    [`${side} gamma re`, '', ({ gamma }) => gamma.re],
    [`${side} gamma im`, '', ({ gamma }) => gamma.im],
    ...READING_COLUMNS,
  ]);
  const files = [simulatedCsv(subject.name, `${side}-pull`, fullTable('Points', section, columns))];
  const drawn = GOALS.flatMap((goal) => contoursOf(goal, solved) ?? []);
  if (drawn.length === 0)
    warnings.push({ message: `${section}: too few points are left for contours` });
  return {
    warnings,
    files,
    tables: drawn.length > 0 ? [optimaTable(section, drawn, pullPower)] : [],
    plots: drawn.map(({ plot }) => ({ ...plot, section })),
  };
}

/** Each point starts from the last. */
function puller(side: Side, amplifier: Amplifier, pinDbm: number): (gamma: Complex) => Row {
  const { hertz, setup } = amplifier;
  let near: SteadyState | undefined;
  return (gamma) => {
    try {
      const moved = (at: number): Complex => (at === hertz ? gamma : setup[side](at));
      near = amplifier.balance({ [side]: moved }).solve(pinDbm, near);
      return { ...readingOf(near), gamma };
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      throw new ConvergenceError(`${error.message}, with a ${side} of ${polar(gamma)}`);
    }
  };
}

function stabilityTest(side: Side, { hertz, setup, s }: Amplifier): (gamma: Complex) => boolean {
  const [source, load] = [setup.source(hertz), setup.load(hertz)];
  return (gamma) =>
    !(side === 'source' ? mayOscillate(s, gamma, load) : mayOscillate(s, source, gamma));
}

/** Undefined if the points at which it has a value span no area. */
function contoursOf(goal: Goal, rows: readonly Row[]): Contours | undefined {
  const points = rows.map((row) => ({ gamma: row.gamma, value: goal.of(row) }));
  const known = points.filter(({ value }) => Number.isFinite(value));
  try {
    return { ...goal, ...contourPlot(goal.name, known, goal.step, goal.unit) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The gain peaks where the power does. */
function peaksOf(rows: readonly Row[]): Complex[] {
  return GOALS.filter(({ name }) => name !== 'Gain').flatMap((goal) => {
    const optimum = contoursOf(goal, rows)?.optimum;
    return optimum && !optimum.atEdge ? [optimum.gamma] : [];
  });
}

function optimaTable(section: string, drawn: readonly Contours[], pinDbm: number): ResultTable {
  const ohms = ({ gamma }: PullOptimum): Complex => gammaToAdmittance(gamma).inverse();
  const columns = columnsOf<Contours, number | string>(drawn, [
    ['For', '', ({ name }) => name],
    ['Best', '', ({ optimum, unit }) => engineering(optimum.value, unit)],
    ['Reflection', '', ({ optimum }) => polar(optimum.gamma)],
    ['Resistance', 'ohm', ({ optimum }) => ohms(optimum).re],
    ['Reactance', 'ohm', ({ optimum }) => ohms(optimum).im],
    [
      'Where',
      '',
      ({ optimum }) => (optimum.atEdge ? 'at the rim of the points' : 'among the points'),
    ],
  ]);
  return fullTable(`Optima, with ${engineering(pinDbm, 'dBm')} available`, section, columns);
}

/** From the centre outwards, so that each point is near the last. */
function rings(radius: number, number: number): Complex[] {
  const around = (ring: number): Complex[] =>
    Array.from({ length: 6 * ring }, (_, k) =>
      Complex.polar((radius * ring) / number, (Math.PI * k) / (3 * ring)),
    );
  return [Complex.ZERO, ...Array.from({ length: number }, (_, k) => around(k + 1)).flat()];
}

/** As the options take it. */
function polar(gamma: Complex): string {
  return `${gamma.abs().toFixed(3)}@${((gamma.arg() * 180) / Math.PI).toFixed(1)}`;
}
