import { readFileSync } from 'node:fs';
import type { RoutineContext } from '../sandbox/protocol.js';
import type { Staged } from '../storage/scratch.js';
import { zipOf } from '../storage/zip.js';

export function archive(
  files: { name: string; path: string }[],
  { scratch }: RoutineContext,
): Staged {
  return scratch.write([
    zipOf(files.map(({ name, path }) => ({ name, bytes: readFileSync(path) }))),
  ]);
}
