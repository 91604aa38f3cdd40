import { Injectable } from '@nestjs/common';
import { QUEUES } from 'pinchoff/methods';
import { Health, Log } from 'pinchoff/platform';
import { Periodic } from './periodic.js';

/** Logs the depth of each queue, for an autoscaler that reads logs and not Prometheus. */
@Injectable()
export class DepthReporter extends Periodic {
  constructor(
    private readonly health: Health,
    private readonly log: Log,
  ) {
    super(30, log.survives('counting the jobs failed'));
  }

  protected async tick(): Promise<void> {
    // A job that waits for its parts needs no worker.
    const depths = (await this.health.depths()).filter(({ status }) => status !== 'waiting');
    for (const queue of QUEUES) {
      const unfinished = depths.reduce(
        (sum, one) => sum + (one.queue === queue ? one.count : 0),
        0,
      );
      this.log.logger.info({ queue, unfinished }, 'queue depth');
    }
  }
}
