import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { depthMetric, scaleOnDepth } from './scaling.js';
import { CORES, type Platform, service } from './service.js';

const QUEUES = ['extraction', 'training'];

/** A service for each queue, so that long training never holds up an extraction. */
export function workers(parent: Construct, platform: Platform, maxWorkers: number): void {
  const scope = new Construct(parent, 'Workers');
  const logGroup = new LogGroup(scope, 'Logs', {
    retention: RetentionDays.THREE_MONTHS,
  });
  for (const queue of QUEUES) {
    const pool = new Construct(scope, queue);
    const slots = (of: string): string => String(of === queue ? CORES : 0);
    const tasks = service(pool, platform, {
      only: 'worker',
      logGroup,
      environment: {
        PINCHOFF_EXTRACTION_SLOTS: slots('extraction'),
        PINCHOFF_TRAINING_SLOTS: slots('training'),
      },
    });
    scaleOnDepth(pool, tasks, {
      depth: depthMetric(pool, logGroup, queue),
      slots: CORES,
      maxWorkers,
    });
  }
}
