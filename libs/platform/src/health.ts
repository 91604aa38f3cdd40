import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Database } from './database/database.js';
import { JobQueue } from './jobs/job-queue.js';
import { Blobs } from './storage/blobs.js';

const PATIENCE_MS = 3000;

@Injectable()
export class Health {
  constructor(
    private readonly database: Database,
    private readonly queue: JobQueue,
    private readonly blobs: Blobs,
  ) {}

  /** The services that do not answer. */
  async missing(): Promise<string[]> {
    const checks = {
      database: this.database.system.$queryRaw`SELECT 1`,
      queue: this.queue.check(),
      files: this.blobs.check(),
    };
    const late = sleep(PATIENCE_MS, false, { ref: false });
    const answers = await Promise.all(
      Object.values(checks).map((check: Promise<unknown>) =>
        Promise.race([
          check.then(
            () => true,
            () => false,
          ),
          late,
        ]),
      ),
    );
    return Object.keys(checks).filter((_, index) => !answers[index]);
  }
}
