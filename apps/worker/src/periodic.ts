import { setTimeout as sleep } from 'node:timers/promises';
import type { BeforeApplicationShutdown, OnApplicationBootstrap } from '@nestjs/common';

/** Work that every worker repeats while it lives, and that is safe for many to do at once. */
export abstract class Periodic implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly stopped = new AbortController();
  private loop: Promise<void> = Promise.resolve();

  constructor(
    private readonly seconds: number,
    private readonly onError: (error: unknown) => void,
  ) {}

  protected abstract tick(): Promise<void>;

  onApplicationBootstrap(): void {
    const { signal } = this.stopped;
    this.loop = (async () => {
      do await this.tick().catch(this.onError);
      while (await sleep(1000 * this.seconds, true, { signal }).catch(() => false));
    })();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopped.abort();
    await Promise.race([this.loop, sleep(2000, undefined, { ref: false })]);
  }
}
