import type { TrainingHost, TrainingState } from 'pinchoff/fet';
import { stage } from 'pinchoff/core';
import type { MethodContext } from '../task.js';

interface Checkpoint {
  done: unknown[];
  current?: TrainingState;
}

/** Some trainings in a row. Started again, it skips those that are done and resumes the next. */
export class Resumable {
  private readonly saved: Checkpoint;
  private readonly done: unknown[] = [];

  constructor(
    private readonly context: MethodContext,
    private readonly count: number,
  ) {
    this.saved = (context.resumed as Checkpoint | undefined) ?? { done: [] };
  }

  /** The outcome must be plain data. */
  next<Outcome>(training: (host: TrainingHost) => Outcome): Outcome {
    const { context, saved, done, count } = this;
    const index = done.length;
    const outcome =
      index < saved.done.length
        ? (saved.done[index] as Outcome)
        : training({
            progress: stage(context.progress, index / count, (index + 1) / count),
            checkpoint: (current) => context.checkpoint({ done: [...done], current }),
            resumed: index === saved.done.length ? saved.current : undefined,
          });
    done.push(outcome);
    return outcome;
  }
}
