import { learn, type Lesson, type NeuralNetwork, onAllData } from 'pinchoff/fet';
import type { FitStatus } from 'pinchoff/numerics';
import type { MethodContext } from '../task.js';
import type { Job } from './pipeline.js';
import { Resumable } from './resumable.js';
import { limitsOf, SEARCH_SHARE } from './search.js';

/** The networks of a model whose lessons are independent of one another. */
export interface Refitted {
  /** They have not seen the held-out biases. */
  judged: NeuralNetwork[];
  shipped: NeuralNetwork[];
  status: FitStatus;
}

/** Carries on with each lesson, now on every bias, unless the user said otherwise. */
export function refitEach(
  { lessons }: { lessons: readonly Lesson[] },
  chosen: NeuralNetwork[][],
  { options, share }: Job,
  context: MethodContext,
): Refitted {
  const judged = chosen.flat();
  if (!options.refit) return { judged, shipped: judged, status: 'converged' };
  const inTurn = new Resumable(context, lessons.length);
  const limits = limitsOf(options, (share * (1 - SEARCH_SHARE)) / lessons.length);
  const outcomes = lessons.map((lesson, k) => {
    const schedule = {
      label: `${lesson.name} on every bias`,
      steps: 60,
      leastGain: 0.01,
      polishing: true,
      ...limits,
    };
    return inTurn.next((host) => learn(onAllData(lesson), chosen[k], schedule, host));
  });
  const status = outcomes.find((each) => each.status !== 'converged')?.status ?? 'converged';
  return { judged, shipped: outcomes.flatMap(({ networks }) => networks), status };
}
