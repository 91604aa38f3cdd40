import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { REPOSITORY } from '../src/repository.js';
import { CONTEXT } from './example.js';
import { source } from './product.js';
import { workers } from './services.js';
import { all, assertHas, only } from './template.js';

interface Filter {
  FilterPattern: string;
  LogGroupName: string;
  MetricTransformations: { MetricNamespace: string; MetricName: string; MetricValue: string }[];
}

const JOB_MEGABYTES = 2048;
const cluster = only(all('ECS::Cluster'));
// From the product, so that a new queue cannot be left without workers.
const queues = [...source('libs/platform/src/settings.ts').matchAll(/PINCHOFF_(\w+)_SLOTS:/g)].map(
  ([, name]) => name.toLowerCase(),
);

await test('each queue has one service of workers, whose tasks are counted', () => {
  assert.equal(workers.length, queues.length);
  assertHas(cluster, { ClusterSettings: [{ Name: 'containerInsights', Value: 'enabled' }] });
});

await test('the worker still logs the message that the filters look for', () => {
  const folder = 'apps/worker/src';
  const files = readdirSync(join(REPOSITORY, folder)).filter((file) => file.endsWith('.ts'));
  assert.ok(files.some((file) => source(join(folder, file)).includes("'queue depth'")));
});

for (const queue of queues) {
  await test(`the ${queue} workers follow the depth of their own queue`, () => {
    const setting = `PINCHOFF_${queue.toUpperCase()}_SLOTS`;
    const { id, environment, container, task } = only(
      workers.filter((worker) => worker.environment[setting] !== '0'),
    );
    const slots = Number(environment[setting]);
    assert.ok(Number(task.Memory) > slots * JOB_MEGABYTES);
    assert.equal(environment.PINCHOFF_LOG_LEVEL, 'info');

    const pattern = `{ ($.msg = "queue depth") && ($.queue = "${queue}") }`;
    const filter = only(
      all<Filter>('Logs::MetricFilter').filter((each) => each.FilterPattern === pattern),
    );
    const { MetricNamespace, MetricName, MetricValue } = only(filter.MetricTransformations);
    assert.equal(filter.LogGroupName, container.LogConfiguration.Options['awslogs-group']);
    assert.equal(MetricValue, '$.unfinished');

    const target = only(
      all('ApplicationAutoScaling::ScalableTarget').filter(
        ({ ResourceId }) => ResourceId === `service/<${cluster.id}>/<${id}.Name>`,
      ),
    );
    assertHas(target, { MinCapacity: 1, MaxCapacity: Number(CONTEXT.maxWorkers) });

    const policy = only(
      all('ApplicationAutoScaling::ScalingPolicy').filter(
        ({ ScalingTargetId }) => ScalingTargetId === `<${target.id}>`,
      ),
    );
    const depth = { Namespace: MetricNamespace, MetricName };
    const running = {
      Namespace: 'ECS/ContainerInsights',
      MetricName: 'RunningTaskCount',
      Dimensions: [
        { Name: 'ClusterName', Value: `<${cluster.id}>` },
        { Name: 'ServiceName', Value: `<${id}.Name>` },
      ],
    };
    assertHas(policy.TargetTrackingScalingPolicyConfiguration as object, {
      TargetValue: slots,
      CustomizedMetricSpecification: {
        Metrics: [
          { Id: 'depth', MetricStat: { Metric: depth, Stat: 'Maximum' }, ReturnData: false },
          { Id: 'workers', MetricStat: { Metric: running, Stat: 'Average' }, ReturnData: false },
          { Id: 'load', Expression: 'depth / workers', ReturnData: true },
        ],
      },
    });
  });
}
