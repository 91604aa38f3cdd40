import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { toUtf8 } from 'pinchoff/formats';
import { z } from 'zod';
import { save } from '../files.js';
import { parseJson, sha256 } from './manifest.js';

const pin = z.object({ range: z.string(), version: z.string(), manifestSha256: sha256 });
const lockFile = z.object({ formatVersion: z.literal(1), libraries: z.record(z.string(), pin) });

/** The manifest's hash fixes every byte of a release. */
export type Pin = z.output<typeof pin>;
export type Pins = Map<string, Pin>;

export async function readLock(file: string | undefined): Promise<Pins> {
  if (file === undefined || !existsSync(file)) return new Map();
  return new Map(
    Object.entries(parseJson(lockFile, toUtf8(await readFile(file)).toString(), file).libraries),
  );
}

export function writeLock(file: string, pins: Pins): Promise<void> {
  const libraries = Object.fromEntries([...pins].sort(([a], [b]) => (a < b ? -1 : 1)));
  return save(file, `${JSON.stringify({ formatVersion: 1, libraries }, null, 2)}\n`);
}
