import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import {
  InputError,
  type Limits,
  type Progress,
  type ProgressListener,
  type Warning,
} from 'pinchoff/core';
import { sum } from 'pinchoff/numerics';
import { type FanOut, localContext, type Task } from './task.js';

export interface ThreadRequest {
  task: string;
  input: unknown;
  limits: Limits;
}

export type ThreadReply = { progress: Progress } | { output: unknown } | { refusal: Warning };

/** Fans out over threads. The tasks must belong to a method in the catalogue. */
export function overThreads(limits: Limits, threads: number = availableParallelism()): FanOut {
  const fanOut: FanOut = async <Input, Output>(
    task: Task<Input, Output>,
    inputs: readonly Input[],
    progress: ProgressListener,
  ) => {
    if (inputs.length === 1) {
      return [await task.run(inputs[0], localContext(progress, limits, fanOut))];
    }
    const fractions = inputs.map(() => 0);
    const outputs = new Array<Output>(inputs.length);
    const waiting = inputs.entries();
    const workers = inputs
      .slice(0, threads)
      .map(() => new Worker(new URL('./task-thread.js', import.meta.url)));
    const serve = async (worker: Worker): Promise<void> => {
      for (const [index, input] of waiting) {
        outputs[index] = (await ask(worker, { task: task.name, input, limits }, (step) => {
          fractions[index] = step.fraction;
          progress({ ...step, fraction: sum(fractions) / inputs.length });
        })) as Output;
        fractions[index] = 1;
      }
    };
    try {
      await Promise.all(workers.map(serve));
      return outputs;
    } finally {
      await Promise.all(workers.map((worker) => worker.terminate()));
    }
  };
  return fanOut;
}

function ask(worker: Worker, request: ThreadRequest, progress: ProgressListener): Promise<unknown> {
  return new Promise((resolve, reject: (error: Error) => void) => {
    worker.removeAllListeners('message').removeAllListeners('error').on('error', reject);
    worker.on('message', (reply: ThreadReply) => {
      try {
        if ('refusal' in reply) throw InputError.from(reply.refusal);
        if ('output' in reply) resolve(reply.output);
        else progress(reply.progress);
      } catch (refusalOrCancellation) {
        reject(refusalOrCancellation as Error);
      }
    });
    worker.postMessage(request);
  });
}
