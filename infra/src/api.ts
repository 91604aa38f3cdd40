import { CfnOutput, Duration } from 'aws-cdk-lib';
import * as elb from 'aws-cdk-lib/aws-elasticloadbalancingv2';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import type { Options } from './options.js';
import { type Platform, service } from './service.js';
import { signIn } from './sign-in.js';

const PORT = 4680;

/** The API, behind a load balancer that ends TLS. */
export function api(parent: Construct, platform: Platform, options: Options): void {
  const scope = new Construct(parent, 'Api');
  const { environment, secrets } = signIn(scope, options);
  const tasks = service(scope, platform, {
    only: 'api',
    port: PORT,
    logGroup: new LogGroup(scope, 'Logs', { retention: RetentionDays.THREE_MONTHS }),
    environment: { ...environment, PINCHOFF_TRUSTED_PROXIES: '1' },
    secrets,
  });
  tasks
    .autoScaleTaskCount({ minCapacity: 2, maxCapacity: 6 })
    .scaleOnCpuUtilization('Cpu', { targetUtilizationPercent: 60 });

  const balancer = new elb.ApplicationLoadBalancer(scope, 'Balancer', {
    vpc: platform.cluster.vpc,
    internetFacing: true,
    dropInvalidHeaderFields: true,
    // Nothing is sent while a large upload is being read.
    idleTimeout: Duration.minutes(10),
  });
  balancer.addRedirect();
  const listener = balancer.addListener('Https', {
    port: 443,
    certificates: [elb.ListenerCertificate.fromArn(options.certificateArn)],
    sslPolicy: elb.SslPolicy.RECOMMENDED_TLS,
  });
  listener.addTargets('Tasks', {
    port: PORT,
    protocol: elb.ApplicationProtocol.HTTP,
    targets: [tasks],
    // ECS replaces a task that fails this, so it must outlast a failover of the database.
    healthCheck: {
      path: '/health/ready',
      interval: Duration.seconds(30),
      healthyThresholdCount: 2,
      unhealthyThresholdCount: 10,
    },
  });
  new CfnOutput(parent, 'LoadBalancer', { value: balancer.loadBalancerDnsName });
}
