import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage } from 'pinchoff/platform';

const PATIENCE_MS = 600_000;
const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [250, 5000];

/** Repeats a step while a service is away, so that an outage neither wastes work nor fails the queue. */
export async function despiteOutages<T>(
  step: () => Promise<T>,
  signal: AbortSignal,
  onOutage: (error: unknown) => void,
): Promise<T> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
    try {
      return await step();
    } catch (error) {
      if (!isOutage(error) || performance.now() > deadline) throw error;
      onOutage(error);
      await sleep(wait, undefined, { signal });
    }
  }
}
