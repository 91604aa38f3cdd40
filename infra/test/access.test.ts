import assert from 'node:assert/strict';
import { test } from 'node:test';
import { api, services, workers } from './services.js';
import { all, only } from './template.js';

interface Policy {
  Roles: string[];
  PolicyDocument: { Statement: { Action: string | string[]; Resource: string | string[] }[] };
}

/** Each action that a role may take, with its resource. */
function permissions(roleArn: string): string[] {
  return all<Policy>('IAM::Policy')
    .filter(({ Roles }) => Roles.includes(roleArn.replace('.Arn', '')))
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
    .flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [Resource].flat().map((on) => `${action} ${on}`)),
    )
    .sort();
}

await test('no role has a managed or inline policy, which these tests would not see', () => {
  for (const role of all('IAM::Role'))
    assert.equal(role.ManagedPolicyArns ?? role.Policies, undefined);
});

await test('a task may use its bucket, and nothing else', () => {
  const bucket = `<${only(all('S3::Bucket')).id}.Arn>`;
  for (const { task } of services) {
    assert.deepEqual(permissions(task.TaskRoleArn), [
      `s3:DeleteObject ${bucket}/*`,
      `s3:GetObject ${bucket}/*`,
      `s3:ListBucket ${bucket}`,
      `s3:PutObject ${bucket}/*`,
    ]);
  }
});

await test('ECS may read just the secrets that a task is given', () => {
  for (const { task, secrets } of services) {
    const allowed = permissions(task.ExecutionRoleArn);
    assert.deepEqual(
      allowed.filter((line) => line.startsWith('secretsmanager:GetSecretValue')),
      Object.values(secrets)
        .map((from) => `secretsmanager:GetSecretValue ${from.replace(/:password::$/, '')}`)
        .sort(),
    );
    // This one action cannot be limited to a resource.
    assert.deepEqual(
      allowed.filter((line) => line.includes('*')),
      ['ecr:GetAuthorizationToken *'],
    );
  }
});

await test('secrets come from Secrets Manager, and sign-in secrets reach only the API', () => {
  const stores = ['PGPASSWORD', 'REDIS_URL'];
  const signIn = ['PINCHOFF_OPERATOR_PASSWORD', 'PINCHOFF_OIDC_CLIENT_SECRET'];
  assert.deepEqual(Object.keys(api.secrets), [...stores, ...signIn]);
  assert.deepEqual(
    workers.map(({ secrets }) => Object.keys(secrets)),
    [stores, stores],
  );
  for (const { environment } of services)
    assert.doesNotMatch(JSON.stringify(environment), /PASSWORD|SECRET|TOKEN|resolve:|:\/\/\w*:/);
});

await test("the template holds references to the stores' passwords, never their values", () => {
  const reference = /^{{resolve:secretsmanager:<\w+>:SecretString:\w*::}}$/;
  assert.match(only(all('RDS::DBInstance')).MasterUserPassword as string, reference);
  assert.match(only(all('ElastiCache::ReplicationGroup')).AuthToken as string, reference);
});
