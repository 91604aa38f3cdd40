import { parentPort } from 'node:worker_threads';
import { InputError } from 'pinchoff/core';
import { taskNamed } from './catalogue.js';
import { localContext } from './task.js';
import { overThreads, type ThreadReply, type ThreadRequest } from './threads.js';

const reply = (message: ThreadReply): void => parentPort?.postMessage(message);

async function answer({ task, input, limits }: ThreadRequest): Promise<void> {
  const context = localContext((progress) => reply({ progress }), limits, overThreads(limits));
  try {
    reply({ output: await taskNamed(task).run(input, context) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reply({ refusal: error.toWarning() });
  }
}

parentPort?.on('message', (request: ThreadRequest) => void answer(request));
