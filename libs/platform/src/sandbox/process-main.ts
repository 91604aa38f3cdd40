// The routine runs on a thread, so that this one stays free to watch its memory and its parent.
import { Worker } from 'node:worker_threads';
import type { Ending, Notice, Order } from './protocol.js';

const MEMORY_CHECK_MS = 100;

const send = (message: Notice | Ending): void => void process.send?.(message);

process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// Ctrl-C reaches the whole process group, but it is for the parent to drain or end this work.
process.on('SIGINT', () => undefined).on('SIGTERM', () => undefined);

process.once('message', (order: Order) => {
  const { jobMegabytes } = order.limits;
  new Worker(new URL('./thread-main.js', import.meta.url), {
    workerData: order,
    resourceLimits: { maxOldGenerationSizeMb: jobMegabytes, stackSizeMb: 8 },
  })
    .on('message', send)
    .on('error', (error: NodeJS.ErrnoException) =>
      send(
        error.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? { outOfMemory: true }
          : { fault: error.stack ?? error.message },
      ),
    )
    .on('exit', (code) => send({ fault: `the routine stopped with code ${code}` }));
  setInterval(() => {
    if (process.memoryUsage.rss() > jobMegabytes * 2 ** 20) send({ outOfMemory: true });
  }, MEMORY_CHECK_MS);
});
