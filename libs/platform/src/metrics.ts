import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const registry = new Registry();
const registers = [registry];

/** One set for the process, which may hold both an API and a worker. No label names a tenant. */
export const METRICS = {
  requestSeconds: new Histogram({
    name: 'pinchoff_request_seconds',
    help: 'Time to answer an HTTP request.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers,
  }),
  jobStepSeconds: new Histogram({
    name: 'pinchoff_job_step_seconds',
    help: 'Time for which a job, or a part of one, held a slot of this worker.',
    labelNames: ['queue', 'ending'],
    buckets: [1, 5, 15, 60, 300, 1800],
    registers,
  }),
  jobs: new Gauge({
    name: 'pinchoff_jobs',
    help: 'Unfinished jobs and parts, in the whole installation.',
    labelNames: ['queue', 'status'],
    registers,
  }),
  serviceUp: new Gauge({
    name: 'pinchoff_service_up',
    help: 'Whether a service answers this process.',
    labelNames: ['service'],
    registers,
  }),
  collectedFiles: new Counter({
    name: 'pinchoff_collected_files_total',
    help: 'Unreferenced files that this worker has removed.',
    registers,
  }),
};

export const METRICS_MEDIA_TYPE: string = registry.contentType;

let watchingProcess = false;

/** The process's own metrics start with the first scrape, so that importing this costs nothing. */
export function metricsText(): Promise<string> {
  if (!watchingProcess) collectDefaultMetrics({ register: registry });
  watchingProcess = true;
  return registry.metrics();
}
