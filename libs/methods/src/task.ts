import { type Limits, type ProgressListener, stage } from 'pinchoff/core';

/** Long work has a queue of its own, so that it never holds up the quick. */
export const QUEUES = ['extraction', 'training'] as const;
export type QueueName = (typeof QUEUES)[number];

/**
 * A part of a method that can run elsewhere: on a thread, or on another worker. Its input, output
 * and checkpoints are plain data: JSON values and typed arrays. It must be pure, because a server
 * reuses its output whenever the input comes again.
 */
export interface Task<Input = unknown, Output = unknown> {
  /** Unique among all methods. */
  name: string;
  queue(input: Input): QueueName;
  run(input: Input, context: MethodContext): Output | Promise<Output>;
}

/**
 * Runs a task on each input, at once where it can. On a server the caller stops here, and is run
 * again from its start when the outputs are ready: so await one call at a time, keep costly work
 * inside tasks, and make the same calls in the same order each time.
 */
export type FanOut = <Input, Output>(
  task: Task<Input, Output>,
  inputs: readonly Input[],
  progress: ProgressListener,
) => Promise<Output[]>;

export interface MethodContext {
  /** To be called at least every second or so: it throws to cancel. */
  progress: ProgressListener;
  limits: Limits;
  fanOut: FanOut;
  /** Saves state, which comes back as `resumed` if this work is interrupted and started again. */
  checkpoint: (state: unknown) => void;
  resumed?: unknown;
}

/** A context for work that nothing will resume. By default its tasks run one after another. */
export function localContext(
  progress: ProgressListener,
  limits: Limits,
  fanOut: FanOut = inSequence(limits),
): MethodContext {
  return { progress, limits, fanOut, checkpoint: () => undefined };
}

function inSequence(limits: Limits): FanOut {
  return async (task, inputs, progress) => {
    const outputs = [];
    for (const [index, input] of inputs.entries()) {
      const share = stage(progress, index / inputs.length, (index + 1) / inputs.length);
      outputs.push(await task.run(input, localContext(share, limits)));
    }
    return outputs;
  };
}
