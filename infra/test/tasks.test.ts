import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertKnownSettings } from './product.js';
import { services } from './services.js';
import { argumentsOf, stage } from './stages.js';
import { all, assertHas, only } from './template.js';

await test("a container has no capabilities, and can write only to the image's volumes", () => {
  const volumes: unknown = JSON.parse(only(argumentsOf(stage('aws'), 'VOLUME')));
  for (const { container } of services) {
    assertHas(container, {
      ReadonlyRootFilesystem: true,
      LinuxParameters: { Capabilities: { Drop: ['ALL'] }, InitProcessEnabled: true },
    });
    assert.deepEqual(
      container.MountPoints.map(({ ContainerPath }) => ContainerPath),
      volumes,
    );
  }
});

await test('ECS checks that a task lives, and the balancer that it is ready', () => {
  for (const { container, environment } of services) {
    const url = `'http://127.0.0.1:${environment.PINCHOFF_METRICS_PORT}/health/live'`;
    assert.ok(container.HealthCheck.Command.join().includes(url));
  }
  assertHas(only(all('ElasticLoadBalancingV2::TargetGroup')), { HealthCheckPath: '/health/ready' });
});

await test("a task has time to drain and to hand its jobs back, within Fargate's limit", () => {
  for (const { container, environment } of services) {
    assert.ok(container.StopTimeout >= Number(environment.PINCHOFF_DRAIN_SECONDS) + 10);
    assert.ok(container.StopTimeout <= 120);
  }
});

await test('the tasks are given only settings that the product has', () => {
  assertKnownSettings(JSON.stringify(services));
});
