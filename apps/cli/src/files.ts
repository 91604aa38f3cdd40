import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError, quote } from 'pinchoff/core';

/** A name from a server or a manifest never leads out of the folder. */
export function inside(folder: string, name: string): string {
  const within = relative(resolve(folder), resolve(folder, name));
  if (within === '' || within.split(/[\\/]/)[0] === '..' || isAbsolute(within)) {
    throw new InputError(`${quote(name)} is not a name inside ${folder}`);
  }
  return join(folder, within);
}

/** The file appears whole or not at all. */
export async function save(
  path: string,
  content: string | Uint8Array,
  mode?: number,
): Promise<void> {
  const partial = join(dirname(path), `.${randomUUID()}.partial`);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(partial, content, { mode });
  await rename(partial, path);
}

export async function saveAll(
  folder: string,
  files: readonly { name: string; text: string }[],
): Promise<void> {
  for (const { name, text } of files) await save(inside(folder, name), text);
}
