import { Duration } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import type { ILogGroup } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import type { ContainerSettings, Store } from './store.js';

/** What the API and the workers share. */
export interface Platform {
  cluster: ecs.ICluster;
  image: ecs.ContainerImage;
  stores: Store[];
  publicUrl: string;
}

interface Role extends Partial<ContainerSettings> {
  only: 'api' | 'worker';
  logGroup: ILogGroup;
  port?: number;
}

export const CORES = 2;
/** A sandbox of 2 GB for each core, and room for the process that runs them. */
const MEMORY_MIB = 8192;
/** The longest that Fargate allows. */
const STOP_SECONDS = 120;
const DRAIN_SECONDS = 100;
const METRICS_PORT = 9464;
const WRITABLE = { data: '/data', scratch: '/tmp' };

// Liveness only: replacing a task would not mend a database, and would lose its running jobs.
const PROBE = `fetch('http://127.0.0.1:${METRICS_PORT}/health/live').then((reply) => process.exit(reply.ok ? 0 : 1))`;

/** One role of `pinchoff serve` on Fargate, let into every store. */
export function service(scope: Construct, platform: Platform, role: Role): ecs.FargateService {
  const taskDefinition = new ecs.FargateTaskDefinition(scope, 'Task', {
    cpu: 1024 * CORES,
    memoryLimitMiB: MEMORY_MIB,
    ephemeralStorageGiB: 60,
    volumes: Object.keys(WRITABLE).map((name) => ({ name })),
  });
  addContainer(taskDefinition, platform, role);
  const tasks = new ecs.FargateService(scope, 'Service', {
    cluster: platform.cluster,
    taskDefinition,
    vpcSubnets: { subnetType: ec2.SubnetType.PRIVATE_WITH_EGRESS },
    minHealthyPercent: 100,
    circuitBreaker: { rollback: true },
  });
  for (const store of platform.stores) store.admit(tasks);
  return tasks;
}

function addContainer(task: ecs.TaskDefinition, platform: Platform, role: Role): void {
  const linuxParameters = new ecs.LinuxParameters(task, 'Linux', { initProcessEnabled: true });
  linuxParameters.dropCapabilities(ecs.Capability.ALL);
  const container = task.addContainer('pinchoff', {
    image: platform.image,
    command: ['serve', '--only', role.only, '--host', '0.0.0.0'],
    environment: {
      PINCHOFF_PUBLIC_URL: platform.publicUrl,
      PINCHOFF_METRICS_PORT: String(METRICS_PORT),
      PINCHOFF_DRAIN_SECONDS: String(DRAIN_SECONDS),
      // Below this level the workers would not report the queues' depths.
      PINCHOFF_LOG_LEVEL: 'info',
    },
    portMappings: role.port ? [{ containerPort: role.port }] : undefined,
    readonlyRootFilesystem: true,
    linuxParameters,
    stopTimeout: Duration.seconds(STOP_SECONDS),
    healthCheck: {
      command: ['CMD', 'node', '-e', PROBE],
      timeout: Duration.seconds(10),
      startPeriod: Duration.minutes(5),
    },
    logging: ecs.LogDrivers.awsLogs({ logGroup: role.logGroup, streamPrefix: role.only }),
  });
  for (const { environment = {}, secrets = {} } of [...platform.stores, role]) {
    for (const [name, value] of Object.entries(environment)) container.addEnvironment(name, value);
    for (const [name, secret] of Object.entries(secrets)) container.addSecret(name, secret);
  }
  for (const [sourceVolume, containerPath] of Object.entries(WRITABLE))
    container.addMountPoints({ sourceVolume, containerPath, readOnly: false });
}
