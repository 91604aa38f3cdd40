import { InputError } from 'pinchoff/core';
import {
  type Attempt,
  bestOutcome,
  learn,
  type Lesson,
  type Outcome,
  type Schedule,
  supportedSizes,
  untrained,
} from 'pinchoff/fet';
import { extent, sum } from 'pinchoff/numerics';
import type { MethodContext, Task } from '../task.js';
import type { NeuralOptions } from './options.js';
import { Resumable } from './resumable.js';

interface Exercise {
  lesson: Lesson;
  attempt: Attempt;
  schedule: Schedule;
}

/** Every attempt at one lesson, and the one that was kept. */
export interface Search {
  name: string;
  outcomes: Outcome[];
  chosen: number;
}

const STEPS = 200;
const LEAST_GAIN = 0.015;
/** Of the user's budget; the rest is for what follows the search. */
export const SEARCH_SHARE = 0.6;
const MOST_WEIGHTS = 20_000;

/** One size and one start of each of a device's networks. */
export const attemptTask: Task<Exercise[], Outcome[]> = {
  name: 'neural-attempt',
  queue: () => 'training',
  run(exercises, context) {
    const inTurn = new Resumable(context, exercises.length);
    return exercises.map(({ lesson, attempt, schedule }) =>
      inTurn.next((host) => learn(lesson, untrained(lesson, attempt), schedule, host)),
    );
  },
};

/** What the options say of one training, which may take a share of their budget. */
export function limitsOf(
  { seconds, optimiser }: NeuralOptions,
  share: number,
): Pick<Schedule, 'seconds' | 'optimiser'> {
  return {
    ...(seconds !== undefined && { seconds: share * seconds }),
    ...(optimiser !== 'auto' && { optimiser }),
  };
}

/** Tries every size and start of each device's lessons, all at once, and keeps the best of each. */
export async function searchNetworks(
  devices: readonly (readonly Lesson[])[],
  options: NeuralOptions,
  { fanOut, progress }: Pick<MethodContext, 'fanOut' | 'progress'>,
): Promise<Search[][]> {
  const planned = devices.map((lessons) => lessons.map((lesson) => attemptsAt(lesson, options)));
  const share = SEARCH_SHARE / sum(planned.flat().map(({ length }) => length));
  const batches = devices.flatMap((lessons, device) => {
    const [, most] = extent(planned[device].map(({ length }) => length));
    return Array.from({ length: most }, (_, rank) =>
      lessons.flatMap((lesson, k) => {
        const attempt = planned[device][k].at(rank);
        if (!attempt) return [];
        const label = `${lesson.name} (${attempt.hidden.join('+')} neurons, start ${1 + (rank % options.restarts)})`;
        const schedule = {
          label,
          steps: STEPS,
          leastGain: LEAST_GAIN,
          ...limitsOf(options, share),
        };
        return [{ lesson, attempt, schedule }];
      }),
    );
  });
  const results = (await fanOut(attemptTask, batches, progress)).flat();
  const exercises = batches.flat();
  return devices.map((lessons) =>
    lessons.map((lesson) => {
      const outcomes = results.filter((_, k) => exercises[k].lesson === lesson);
      return { name: lesson.name, outcomes, chosen: outcomes.indexOf(bestOutcome(outcomes)) };
    }),
  );
}

/** The largest come first, so that no thread is left with a long one at the end. */
function attemptsAt(lesson: Lesson, { layers, sizes, restarts, seed }: NeuralOptions): Attempt[] {
  const shapes = sizes
    ? sizes.map((size) => new Array<number>(layers).fill(Math.ceil(size / layers)))
    : supportedSizes(lesson, layers);
  const attempts = shapes
    .sort((a, b) => b[0] - a[0])
    .flatMap((hidden) =>
      Array.from({ length: restarts }, (_, start) => ({ hidden, seed: 64 * seed + start })),
    );
  const weights = sum(untrained(lesson, attempts[0]).map((network) => network.weights.length));
  if (weights <= MOST_WEIGHTS) return attempts;
  throw new InputError(`${lesson.name} would have ${weights} weights; the most is ${MOST_WEIGHTS}`);
}
