import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { save } from '../files.js';
import { checked, type Expected, sha256Of } from './checksums.js';

function cacheFolder(): string {
  const { PINCHOFF_CACHE, XDG_CACHE_HOME } = process.env;
  return PINCHOFF_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'pinchoff');
}

/** A file by its hash: from the local cache if it is there and sound, or else fetched and kept. */
export async function cachedOr(
  file: Expected,
  fetchFile: () => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const path = join(cacheFolder(), file.sha256);
  const cached = await readFile(path).catch(() => undefined);
  if (cached && sha256Of(cached) === file.sha256) return cached;
  const bytes = checked(file, await fetchFile());
  // A home that cannot be written to costs only the cache.
  await save(path, bytes, 0o600).catch(() => undefined);
  return bytes;
}
