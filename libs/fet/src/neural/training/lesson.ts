import type { Progress, ProgressListener } from 'pinchoff/core';
import { maxBy, Random, sum } from 'pinchoff/numerics';
import { architectureOf, type Blueprint, type NeuralNetwork } from '../network/network.js';
import { randomWeights, weightCount } from '../network/perceptron.js';
import { Learner } from './learner.js';
import { Loss } from './loss.js';
import { objectivesOf, type Observations } from './observations.js';
import { type Schedule, train, type TrainingHost, type TrainingSummary } from './train.js';

/** One network, or a few that are measured only together, with their data. Plain data. */
export interface Lesson {
  name: string;
  blueprints: readonly Blueprint[];
  trained: readonly Observations[];
  heldOut: readonly Observations[];
  /** What physics asks where nothing was measured. These are obeyed, but are no part of the error. */
  guards: readonly Observations[];
  /** The sizes of hidden layer that are worth trying, from small to large. */
  sizes: readonly number[];
  /** An error that is low enough, where the result is only a start. */
  goal?: number;
}

/** One try at a lesson. */
export interface Attempt {
  hidden: readonly number[];
  seed: number;
}

export interface Outcome extends TrainingSummary {
  networks: NeuralNetwork[];
}

/** A larger network must be this much better to be worth its weights. */
const CLEARLY_BETTER = 0.9;
/** What a trained network still misses is fine detail, so new neurons start this much steeper. */
const FINER = 2.5;

export function untrained(lesson: Lesson, { hidden, seed }: Attempt): NeuralNetwork[] {
  return lesson.blueprints.map((blueprint) => {
    const weights = randomWeights(architectureOf(blueprint, hidden), new Random(seed));
    return { ...blueprint, hidden, weights };
  });
}

/** The same function, with more neurons in its one hidden layer: the new ones have no output yet. */
export function withMoreNeurons(network: NeuralNetwork, more: number, seed: number): NeuralNetwork {
  const [size] = network.hidden;
  const hiddenWeights = (neurons: number): number => neurons * (network.ranges.length + 1);
  const fresh = randomWeights(architectureOf(network, [more]), new Random(seed))
    .slice(0, hiddenWeights(more))
    .map((weight) => FINER * weight);
  const weights = network.weights
    .toSpliced(hiddenWeights(size) + size, 0, ...new Array<number>(more).fill(0))
    .toSpliced(hiddenWeights(size), 0, ...fresh);
  return { ...network, hidden: [size + more], weights };
}

export function learn(
  lesson: Lesson,
  networks: readonly NeuralNetwork[],
  schedule: Schedule,
  host: TrainingHost,
): Outcome {
  const learner = new Learner(networks);
  const [trained, heldOut, guards] = [lesson.trained, lesson.heldOut, lesson.guards].map((all) =>
    objectivesOf(learner, all),
  );
  const loss = new Loss(learner, [...trained, ...guards]);
  const summary = train(loss, { trained, heldOut }, { goal: lesson.goal, ...schedule }, host);
  return { ...summary, networks: learner.trained() };
}

/** For a small network on which others wait: each of its sizes once, here and now. */
export function learnQuickly(
  lesson: Lesson,
  seed: number,
  progress: ProgressListener,
): NeuralNetwork[] {
  const schedule = { label: lesson.name, steps: 80, leastGain: 0.02 };
  const host = {
    progress: ({ message }: Progress): void => progress({ fraction: 0, message }),
    checkpoint: (): void => undefined,
  };
  const outcomes = supportedSizes(lesson, 1).map((hidden) =>
    learn(lesson, untrained(lesson, { hidden, seed }), schedule, host),
  );
  return bestOutcome(outcomes).networks;
}

/** The same lesson, with nothing held out. */
export function onAllData<Data extends Pick<Lesson, 'trained' | 'heldOut'>>(lesson: Data): Data {
  const trained = lesson.trained.map((own, kind) => {
    const other = lesson.heldOut[kind];
    const terms = own.terms.map((term, k) => ({
      ...term,
      at: term.at.map((values, input) => [...values, ...other.terms[k].at[input]]),
      ...(term.factors && { factors: term.factors.concat(other.terms[k].factors ?? []) }),
    }));
    const [target, weight] = [own.target.concat(other.target), own.weight.concat(other.weight)];
    return { ...own, terms, target, weight };
  });
  return { ...lesson, trained, heldOut: [] };
}

/** Those of its sizes that have fewer weights than it has measurements; at least the smallest. */
export function supportedSizes({ sizes, blueprints, trained }: Lesson, layers: number): number[][] {
  const measurements = sum(trained.map(({ target }) => target.length));
  return sizes
    .map((size) => new Array<number>(layers).fill(Math.ceil(size / layers)))
    .filter((hidden, k) => {
      const weights = blueprints.map((each) => weightCount(architectureOf(each, hidden)));
      return k === 0 || sum(weights) < measurements;
    });
}

/** The smallest network that is nearly as good as the best. */
export function bestOutcome(outcomes: readonly Outcome[]): Outcome {
  const least = maxBy(outcomes, ({ error }) => -error).error;
  const good = outcomes.filter(({ error }) => CLEARLY_BETTER * error <= least);
  const byError = good.toSorted((a, b) => a.error - b.error);
  return maxBy(byError, ({ networks }) => -networks[0].weights.length);
}
