import { parentPort, workerData } from 'node:worker_threads';
import { InputError, LimitError } from 'pinchoff/core';
import { Scratch } from '../storage/scratch.js';
import type { Ending, Notice, Order } from './protocol.js';
import { type RoutineName, ROUTINES } from './routines.js';

const { routine, request, limits, folder } = workerData as Order;
const post = (message: Notice | Ending): void => parentPort?.postMessage(message);

try {
  const run = await ROUTINES[routine as RoutineName]();
  post({
    reply: await run(request as never, { limits, scratch: new Scratch(folder), notify: post }),
  });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ refusal: error.toWarning(), overLimit: error instanceof LimitError });
}
