import {
  type BalanceSetup,
  type Circuit,
  ConvergenceError,
  HarmonicBalance,
  type SteadyState,
} from 'pinchoff/circuit';
import { type Complex, complex, sum, variable } from 'pinchoff/numerics';
import type { Bias } from 'pinchoff/rf';
import type { Learner } from '../training/learner.js';
import { type Objective, type Rows, tempered } from '../training/loss.js';
import { denseColumns } from '../training/normal-equations.js';
import { LAG_NAMES, lagParameters, type Lags, type NeuralFet, neuralFetCircuit } from './device.js';
import { lagsIn } from './sweep-objective.js';

/** Output powers at one bias and frequency, by rising drive. */
export interface DriveSweep {
  bias: Bias;
  hertz: number;
  /** Reflection coefficients at the fundamental, as real and imaginary parts; 50 ohm if absent. */
  source?: readonly [number, number];
  load?: readonly [number, number];
  /** The levels are of the fundamental and its harmonics in turn; null where one was not measured. */
  points: readonly { pinDbm: number; levelsDbm: readonly (number | null)[] }[];
}

const ORDER = 12;
const NEPERS_PER_DB = Math.LN10 / 20;
/** Of the fundamental's amplitude. Far below this, a level is noise, or the bottom of a notch. */
const FAINT = 3e-4;
/** About 0.02 dB, which is as well as powers can be measured. */
const LEAST_ERROR = 2.5e-3;

/** Distortion is what these models are for, and nothing else measures it so directly. */
const WORTH_OF_A_LEVEL = 8;

/** A trial step that moves the logarithm of a lag this far is refused: its circuit may not exist. */
const WILDEST_LAG = 15;

interface Level {
  hertz: number;
  amplitude: number;
  weight: number;
}

const amplitudeOf = (dbm: number): number => Math.exp(NEPERS_PER_DB * dbm);

/** The error in the output's harmonics, by harmonic balance, with its gradient by the adjoint. */
export function harmonicObjective(
  learner: Learner,
  fet: NeuralFet & { rf: { lags: Lags } },
  sweeps: readonly DriveSweep[],
  importance: number,
  tick: () => void,
): Objective {
  const { circuit, names } = trainableCircuit(learner, fet);
  const levels = sweeps.flatMap(({ hertz, points }) =>
    points.map(({ levelsDbm }) => levelsOf(hertz, levelsDbm)),
  );
  const count = sum(levels.map(({ length }) => length));
  let last: { weights: Float64Array; states?: SteadyState[] } | undefined;

  const values = (): number[] => {
    const lags = lagsIn(learner, fet.rf.lags);
    return [...learner.weights.subarray(0, learner.firstScalar), ...LAG_NAMES.map((n) => lags[n])];
  };

  const solve = (near?: readonly SteadyState[]): SteadyState[] | undefined => {
    const all = values();
    const parameters = Object.fromEntries(names.map((name, k) => [name, all[k]]));
    return solveAll(circuit, { parameters, onIteration: tick }, sweeps, near);
  };
  // Every solution starts from those at the first weights, so that a resumed run is the same run.
  const anchors = solve();

  function solutions(): SteadyState[] | undefined {
    if (last?.weights !== learner.weights) {
      const { weights, firstScalar } = learner;
      const sane = weights.subarray(firstScalar).every((log) => Math.abs(log) < WILDEST_LAG);
      last = { weights, states: anchors && sane ? solve(anchors) : undefined };
    }
    return last.states;
  }

  const residualsOf = (states: readonly SteadyState[]): Float64Array =>
    Float64Array.from(
      states.flatMap((state, k) =>
        levels[k].map(
          ({ hertz, amplitude, weight }) =>
            weight * (amplitudeOf(state.outputDbm(hertz)) - amplitude),
        ),
      ),
    );

  function linearise(): Rows[] {
    const states = solutions() ?? [];
    const rows = states.flatMap((state, k) => {
      tick();
      const frequencies = levels[k].map(({ hertz }) => hertz);
      return state.outputSensitivities(frequencies, names).map((perDb, line) => {
        const { hertz, weight } = levels[k][line];
        const scale = weight * NEPERS_PER_DB * amplitudeOf(state.outputDbm(hertz));
        return perDb.map((slope) => scale * slope);
      });
    });
    const misses = residualsOf(states);
    const { trust } = tempered(misses, 2 * LEAST_ERROR);
    const all = values();
    const columns = names.map((_, k) =>
      Float64Array.from(
        rows,
        (row, at) => trust[at] * row[k] * (k < learner.firstScalar ? 1 : all[k]),
      ),
    );
    const residuals = misses.map((miss, row) => miss * trust[row]);
    return [{ residuals, columns: [denseColumns(learner.space, 0, columns)] }];
  }

  function meanSquare(): number {
    const states = solutions();
    return states ? tempered(residualsOf(states), 2 * LEAST_ERROR).meanSquare : Infinity;
  }

  return {
    evidence: importance * WORTH_OF_A_LEVEL * count,
    count,
    floor: LEAST_ERROR,
    meanSquare,
    linearise,
  };
}

/** The circuit with a parameter for each of the learner's unknowns, and their names in its order. */
function trainableCircuit(learner: Learner, fet: NeuralFet): { circuit: Circuit; names: string[] } {
  const namesOf = ({ name, weights }: NeuralFet['networks'][number]): string[] =>
    weights.map((_, k) => `${name}_${k}`);
  const plain = neuralFetCircuit(fet, (network) =>
    learner.has(network.name) ? namesOf(network).map((name) => variable(name)) : network.weights,
  );
  const weights = learner.trained().flatMap(namesOf);
  const parameters = [
    ...plain.parameters,
    ...weights.map((name) => ({ name, value: 0, unit: '' })),
  ];
  const lags = lagParameters(fet).map(({ name }) => name);
  return { circuit: { ...plain, parameters }, names: [...weights, ...lags] };
}

function levelsOf(fundamental: number, levelsDbm: readonly (number | null)[]): Level[] {
  const faint = FAINT * amplitudeOf(Math.max(...levelsDbm.map((dbm) => dbm ?? -Infinity)));
  return levelsDbm.flatMap((dbm, k) => {
    if (dbm === null) return [];
    const amplitude = amplitudeOf(dbm);
    const weight = 1 / (amplitude + faint);
    return [{ hertz: (k + 1) * fundamental, amplitude, weight }];
  });
}

/** The steady state at each point of each sweep; nothing, if any has none. */
function solveAll(
  circuit: Circuit,
  common: Pick<BalanceSetup, 'parameters' | 'onIteration'>,
  sweeps: readonly DriveSweep[],
  anchors?: readonly SteadyState[],
): SteadyState[] | undefined {
  let solved = 0;
  try {
    return sweeps.flatMap(({ bias, hertz, source, load, points }) => {
      const [atSource, atLoad] = [source, load].map(
        (gamma) =>
          (at: number): Complex =>
            gamma && at === hertz ? complex(...gamma) : complex(0),
      );
      const setup = { ...common, bias, tones: [hertz], order: ORDER };
      const balance = new HarmonicBalance(circuit, { ...setup, source: atSource, load: atLoad });
      let near: SteadyState | undefined;
      return points.map(
        ({ pinDbm }) => (near = balance.solve(pinDbm, anchors?.[solved++] ?? near)),
      );
    });
  } catch (error) {
    if (error instanceof ConvergenceError) return undefined;
    throw error;
  }
}
