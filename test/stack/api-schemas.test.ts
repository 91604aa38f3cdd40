import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from 'pinchoff/core';
import { SETTING_NAMES } from 'pinchoff/platform';
import { expect, test } from 'vitest';
import { type OpenApi, openApiDocument, type Schema } from '../../apps/api/src/rest/openapi.js';
import { openApiBreaks } from '../../scripts/openapi-breaks.js';
import { ROOT } from '../support/server.js';

const before = JSON.parse(JSON.stringify(openApiDocument())) as OpenApi;
const jobRequest = (api: OpenApi) =>
  api.paths['/v1/jobs'].post.requestBody!.content['application/json'].schema;
const member = (schema: Schema, name: string) => schema.properties![name] as Schema;
const breaksOf = (change: (api: OpenApi) => unknown) => {
  const after = structuredClone(before);
  change(after);
  return openApiBreaks(before, after);
};

test.each<[string, (api: OpenApi) => unknown]>([
  ['POST /v1/jobs is gone', (api) => delete api.paths['/v1/jobs'].post],
  ['fresh is gone', (api) => delete jobRequest(api).properties!.fresh],
  ['fresh is now required', (api) => jobRequest(api).required!.push('fresh')],
  [
    'fresh accepts less, or has another default',
    (api) => (member(jobRequest(api), 'fresh').default = true),
  ],
  ['method accepts less', (api) => (member(jobRequest(api), 'method').maxLength = 10)],
  ['startedAt is gone', (api) => delete api.components.schemas.Job.properties!.startedAt],
  ['id may now be absent', (api) => (api.components.schemas.Job.required = [])],
  [
    'method has changed its type',
    (api) => (member(api.components.schemas.Job, 'method').type = ['string', 'null']),
  ],
  ['role accepts less', (api) => (api.components.schemas.MemberRole.enum = ['admin'])],
])('the check finds: %s', (message, change) => {
  expect(breaksOf(change)).toContainEqual(expect.stringContaining(message));
});

test('additions break nothing', () => {
  const breaks = breaksOf((api) => {
    jobRequest(api).properties!.priority = { type: 'integer' };
    member(jobRequest(api), 'method').maxLength = 1000;
    api.components.schemas.Job.properties!.cost = { type: 'number' };
    api.components.schemas.Job.required!.push('cost');
  });
  expect(breaks).toEqual([]);
});

test('every setting is documented', () => {
  const page = readFileSync(join(ROOT, 'docs/operating.md'), 'utf8');
  const names = [...SETTING_NAMES, ...Object.values(LIMITS).map(({ setting }) => setting)];
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
