import { Stack } from 'aws-cdk-lib';
import * as assets from 'aws-cdk-lib/aws-ecr-assets';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import type { Construct } from 'constructs';
import { api } from './api.js';
import { database } from './database.js';
import { files } from './files.js';
import { network } from './network.js';
import type { Options } from './options.js';
import { queue } from './queue.js';
import { REPOSITORY } from './repository.js';
import type { Platform } from './service.js';
import { workers } from './workers.js';

/** Bound to no account or region, so that synthesis looks nothing up. */
export class PinchoffStack extends Stack {
  constructor(scope: Construct, id: string, options: Options) {
    super(scope, id);
    const vpc = network(this);
    const image = new assets.DockerImageAsset(this, 'Image', {
      directory: REPOSITORY,
      target: 'aws',
      platform: assets.Platform.LINUX_AMD64,
    });
    const platform: Platform = {
      cluster: new ecs.Cluster(this, 'Cluster', {
        vpc,
        // The workers' scaling reads its count of running tasks.
        containerInsightsV2: ecs.ContainerInsights.ENABLED,
      }),
      image: ecs.ContainerImage.fromDockerImageAsset(image),
      stores: [database(this, vpc), queue(this, vpc), files(this)],
      publicUrl: `https://${options.domain}`,
    };
    api(this, platform, options);
    workers(this, platform, options.maxWorkers);
  }
}
