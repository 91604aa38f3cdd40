import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CONTEXT } from './example.js';
import { api, services } from './services.js';
import { all, assemblyFile, assertHas, only } from './template.js';

interface Rule {
  GroupId: string;
  SourceSecurityGroupId?: string;
  FromPort: number;
}

/** By its routes, whatever the subnet is called. */
function waysOut(subnet: string): string[] {
  const { RouteTableId } = only(
    all('EC2::SubnetRouteTableAssociation').filter(({ SubnetId }) => SubnetId === subnet),
  );
  return all('EC2::Route')
    .filter((route) => route.RouteTableId === RouteTableId)
    .map((route) => (route.NatGatewayId ? 'nat' : 'internet'));
}

const rulesOf = (group: string): Rule[] =>
  all<Rule>('EC2::SecurityGroupIngress').filter(({ GroupId }) => GroupId === group);

const sourcesOf = (group: string): unknown[] =>
  rulesOf(group)
    .map((rule) => rule.SourceSecurityGroupId)
    .sort();

const balancer = only(all<{ SecurityGroups: string[] }>('ElasticLoadBalancingV2::LoadBalancer'));

await test('synthesis is bound to no account, and asks for no lookup', () => {
  const manifest = assemblyFile('manifest.json') as {
    missing?: unknown;
    artifacts: Record<string, { environment?: string }>;
  };
  assert.equal(manifest.missing, undefined);
  assert.equal(manifest.artifacts.Pinchoff.environment, 'aws://unknown-account/unknown-region');
});

await test('the stores have no route out, and the tasks have one only through NAT', () => {
  for (const type of ['RDS::DBSubnetGroup', 'ElastiCache::SubnetGroup'])
    assert.deepEqual(only(all<{ SubnetIds: string[] }>(type)).SubnetIds.map(waysOut), [[], []]);
  for (const { network } of services) {
    assert.equal(network.AssignPublicIp, 'DISABLED');
    assert.deepEqual(network.Subnets.map(waysOut), [['nat'], ['nat']]);
  }
});

await test('the stores let in the tasks, and nothing else', () => {
  const tasks = services.flatMap(({ network }) => network.SecurityGroups).sort();
  const postgres = only(all<{ VPCSecurityGroups: string[] }>('RDS::DBInstance'));
  const redis = only(all<{ SecurityGroupIds: string[] }>('ElastiCache::ReplicationGroup'));
  assert.deepEqual(sourcesOf(only(postgres.VPCSecurityGroups)), tasks);
  assert.deepEqual(sourcesOf(only(redis.SecurityGroupIds)), tasks);
});

await test("only the balancer is open, and it reaches only the API's main port", () => {
  const open = only(all('EC2::SecurityGroup').filter((group) => group.SecurityGroupIngress));
  assert.deepEqual(balancer.SecurityGroups, [`<${open.id}.GroupId>`]);
  const intoTasks = services.flatMap(({ network }) => network.SecurityGroups.flatMap(rulesOf));
  assertHas(only(intoTasks), {
    GroupId: only(api.network.SecurityGroups),
    SourceSecurityGroupId: only(balancer.SecurityGroups),
    FromPort: 4680,
    ToPort: 4680,
  });
});

await test('the balancer serves only HTTPS, and the API knows that it is there', () => {
  const listeners = all<{ Protocol: string; DefaultActions: { Type: string }[] }>(
    'ElasticLoadBalancingV2::Listener',
  );
  assert.deepEqual(
    listeners.map((each) => `${each.Protocol} ${only(each.DefaultActions).Type}`).sort(),
    ['HTTP redirect', 'HTTPS forward'],
  );
  assertHas(api.environment, {
    PINCHOFF_PUBLIC_URL: `https://${CONTEXT.domain}`,
    PINCHOFF_TRUSTED_PROXIES: '1',
  });
});
