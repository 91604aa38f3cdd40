import assert from 'node:assert/strict';
import { test } from 'node:test';
import { services } from './services.js';
import { argumentsOf, stage } from './stages.js';
import { all, assemblyFile, assertHas, only, referredTo } from './template.js';

await test('Postgres is encrypted, takes only TLS, and outlives the stack', () => {
  const postgres = only(all('RDS::DBInstance'));
  assertHas(postgres, {
    StorageEncrypted: true,
    PubliclyAccessible: false,
    MultiAZ: true,
    DeletionProtection: true,
    DeletionPolicy: 'Snapshot',
  });
  assert.ok(parseInt(postgres.EngineVersion as string) >= 16);
  assertHas(referredTo('RDS::DBParameterGroup', postgres.DBParameterGroupName), {
    Parameters: { 'rds.force_ssl': '1' },
  });
});

await test('tasks verify Postgres against a bundle that their image holds', () => {
  const { dockerImages } = assemblyFile('Pinchoff.assets.json') as {
    dockerImages: Record<string, { source: { dockerBuildTarget: string } }>;
  };
  const image = stage(only(Object.values(dockerImages)).source.dockerBuildTarget);
  const bundle = only(argumentsOf(image, 'ADD')).split(' ')[1];
  for (const { environment } of services)
    assert.equal(
      environment.DATABASE_URL.split('?')[1],
      `sslmode=verify-full&sslrootcert=${bundle}`,
    );
});

await test('Redis is encrypted, has one shard, and never evicts', () => {
  const redis = only(all('ElastiCache::ReplicationGroup'));
  assertHas(redis, {
    AtRestEncryptionEnabled: true,
    TransitEncryptionEnabled: true,
    ClusterMode: 'disabled',
  });
  assertHas(referredTo('ElastiCache::ParameterGroup', redis.CacheParameterGroupName), {
    Properties: { 'maxmemory-policy': 'noeviction' },
  });
  for (const { secrets } of services) {
    assertHas(referredTo('SecretsManager::Secret', secrets.REDIS_URL), {
      SecretString: `rediss://:${redis.AuthToken as string}@<${redis.id}.PrimaryEndPoint.Address>:6379`,
    });
  }
});

await test('the bucket is encrypted, private, takes only TLS, and outlives the stack', () => {
  const bucket = only(all('S3::Bucket'));
  assertHas(bucket, {
    BucketEncryption: {
      ServerSideEncryptionConfiguration: [
        { ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } },
      ],
    },
    PublicAccessBlockConfiguration: {
      BlockPublicAcls: true,
      BlockPublicPolicy: true,
      IgnorePublicAcls: true,
      RestrictPublicBuckets: true,
    },
    VersioningConfiguration: { Status: 'Enabled' },
    DeletionPolicy: 'Retain',
  });
  const policy = only(all<{ PolicyDocument: { Statement: object[] } }>('S3::BucketPolicy'));
  assertHas(only(policy.PolicyDocument.Statement), {
    Effect: 'Deny',
    Condition: { Bool: { 'aws:SecureTransport': 'false' } },
  });
  for (const { environment } of services)
    assert.equal(environment.PINCHOFF_S3_BUCKET, `<${bucket.id}>`);
});
