import assert from 'node:assert/strict';
import { test } from 'node:test';
import { type Options, optionsFrom } from '../src/options.js';
import { REQUIRED_CONTEXT } from './example.js';

function optionsWith(changes: Record<string, unknown>): Options {
  const context: Record<string, unknown> = { ...REQUIRED_CONTEXT, ...changes };
  return optionsFrom((name) => context[name]);
}

await test('three values are enough', () => {
  assert.deepEqual(optionsWith({}), {
    ...REQUIRED_CONTEXT,
    maxWorkers: 8,
    singleSignOn: undefined,
  });
});

await test('a number may come from cdk.json, or as text from the command line', () => {
  for (const maxWorkers of [3, '3']) assert.equal(optionsWith({ maxWorkers }).maxWorkers, 3);
});

await test('a missing or malformed value is refused by name', () => {
  const refused: [string, Record<string, unknown>][] = [
    ['domain', { domain: undefined }],
    ['domain', { domain: 'https://models.example.com' }],
    ['certificateArn', { certificateArn: 'example' }],
    ['operatorEmail', { operatorEmail: 'operator' }],
    ['maxWorkers', { maxWorkers: '0' }],
    ['oidcIssuer', { oidcClientId: 'pinchoff' }],
    ['oidcClientId', { oidcIssuer: 'https://id.example.com' }],
  ];
  for (const [name, changes] of refused)
    assert.throws(() => optionsWith(changes), new RegExp(`: ${name} must be`));
});
