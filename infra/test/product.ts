import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from '../src/repository.js';

export const source = (path: string): string => readFileSync(join(REPOSITORY, path), 'utf8');

const settingsIn = (text: string): string[] => text.match(/\bPINCHOFF_[A-Z\d_]+/g) ?? [];

const KNOWN = settingsIn(
  source('libs/platform/src/settings.ts') + source('libs/core/src/limits.ts'),
);

/** The product ignores a variable that it does not know, so a misspelling would go unseen. */
export function assertKnownSettings(text: string): void {
  const used = [...new Set(settingsIn(text))];
  assert.ok(used.length);
  assert.deepEqual(
    used.filter((name) => !KNOWN.includes(name)),
    [],
  );
}
