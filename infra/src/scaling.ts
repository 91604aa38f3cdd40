import { Stack } from 'aws-cdk-lib';
import * as autoscaling from 'aws-cdk-lib/aws-applicationautoscaling';
import type { FargateService } from 'aws-cdk-lib/aws-ecs';
import { FilterPattern, type ILogGroup, MetricFilter } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';

type Metric = autoscaling.CfnScalingPolicy.TargetTrackingMetricProperty;

interface Demand {
  depth: Metric;
  slots: number;
  maxWorkers: number;
}

/** The count of a queue's unfinished jobs, taken from the workers' logs. */
export function depthMetric(scope: Construct, logGroup: ILogGroup, queue: string): Metric {
  const namespace = `Pinchoff/${Stack.of(scope).stackName}`;
  const metricName = `${queue}-unfinished`;
  new MetricFilter(scope, 'Depth', {
    logGroup,
    filterPattern: FilterPattern.all(
      FilterPattern.stringValue('$.msg', '=', 'queue depth'),
      FilterPattern.stringValue('$.queue', '=', queue),
    ),
    metricNamespace: namespace,
    metricName,
    metricValue: '$.unfinished',
  });
  return { namespace, metricName };
}

/** Aims at a slot for each unfinished job. */
export function scaleOnDepth(scope: Construct, tasks: FargateService, demand: Demand): void {
  const { clusterName } = tasks.cluster;
  const target = new autoscaling.CfnScalableTarget(scope, 'Count', {
    serviceNamespace: 'ecs',
    scalableDimension: 'ecs:service:DesiredCount',
    resourceId: `service/${clusterName}/${tasks.serviceName}`,
    // With no worker there would be nothing to divide by.
    minCapacity: 1,
    maxCapacity: demand.maxWorkers,
  });
  const running: Metric = {
    namespace: 'ECS/ContainerInsights',
    metricName: 'RunningTaskCount',
    dimensions: [
      { name: 'ClusterName', value: clusterName },
      { name: 'ServiceName', value: tasks.serviceName },
    ],
  };
  // The CDK's own target tracking takes no expressions.
  new autoscaling.CfnScalingPolicy(scope, 'Policy', {
    policyName: 'unfinished-jobs-per-worker',
    policyType: 'TargetTrackingScaling',
    scalingTargetId: target.ref,
    targetTrackingScalingPolicyConfiguration: {
      targetValue: demand.slots,
      scaleOutCooldown: 60,
      scaleInCooldown: 300,
      customizedMetricSpecification: {
        metrics: [
          // Every worker reports the whole installation's count, so a sum would multiply it.
          { id: 'depth', metricStat: { metric: demand.depth, stat: 'Maximum' }, returnData: false },
          { id: 'workers', metricStat: { metric: running, stat: 'Average' }, returnData: false },
          { id: 'load', expression: 'depth / workers', returnData: true },
        ],
      },
    },
  });
}
