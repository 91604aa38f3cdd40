import { SecretValue } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import * as elasticache from 'aws-cdk-lib/aws-elasticache';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import type { Store } from './store.js';

const PORT = 6379;

/** One shard that never evicts, as BullMQ needs. No snapshots: Postgres can rebuild the queue. */
export function queue(parent: Construct, vpc: ec2.IVpc): Store {
  const scope = new Construct(parent, 'Queue');
  const firewall = new ec2.SecurityGroup(scope, 'Firewall', { vpc, allowAllOutbound: false });
  const subnets = new elasticache.CfnSubnetGroup(scope, 'Subnets', {
    description: 'Pinchoff queue',
    subnetIds: vpc.isolatedSubnets.map(({ subnetId }) => subnetId),
  });
  const parameters = new elasticache.CfnParameterGroup(scope, 'Parameters', {
    description: 'Pinchoff queue',
    cacheParameterGroupFamily: 'redis7',
    properties: { 'maxmemory-policy': 'noeviction' },
  });
  // This is a reference that CloudFormation resolves: the template never holds the token.
  const token = new Secret(scope, 'Token', {
    generateSecretString: { passwordLength: 48, excludePunctuation: true },
  }).secretValue.unsafeUnwrap();
  const redis = new elasticache.CfnReplicationGroup(scope, 'Redis', {
    replicationGroupDescription: 'Pinchoff queue',
    engine: 'redis',
    engineVersion: '7.1',
    cacheNodeType: 'cache.t4g.small',
    clusterMode: 'disabled',
    numCacheClusters: 2,
    automaticFailoverEnabled: true,
    multiAzEnabled: true,
    port: PORT,
    cacheSubnetGroupName: subnets.ref,
    cacheParameterGroupName: parameters.ref,
    securityGroupIds: [firewall.securityGroupId],
    atRestEncryptionEnabled: true,
    transitEncryptionEnabled: true,
    authToken: token,
  });
  const url = new Secret(scope, 'Url', {
    secretStringValue: SecretValue.unsafePlainText(
      `rediss://:${token}@${redis.attrPrimaryEndPointAddress}:${PORT}`,
    ),
  });
  return {
    environment: {},
    secrets: { REDIS_URL: ecs.Secret.fromSecretsManager(url) },
    admit: (service) => firewall.connections.allowFrom(service, ec2.Port.tcp(PORT)),
  };
}
