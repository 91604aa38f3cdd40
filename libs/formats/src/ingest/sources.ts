import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, uniqueNamer } from 'pinchoff/core';
import type { Source } from './events.js';

/**
 * The files at some paths. Those in a folder are named relative to it; if two paths hold the same
 * name, each name also gets its path's folder in front.
 */
export async function sourcesAt(paths: readonly string[]): Promise<Source[]> {
  const seen = new Set<string>();
  const groups: { folder: string; files: { name: string; path: string }[] }[] = [];
  for (const path of paths.map((given) => resolve(given))) {
    const found = await stat(path).catch(() => undefined);
    if (!found) throw new InputError('there is no such file or folder', { file: path });
    const files = await walk(path, found.isDirectory() ? '' : basename(path), seen);
    groups.push({ folder: found.isDirectory() ? path : dirname(path), files });
  }
  const all = groups.flatMap(({ files }) => files);
  if (new Set(all.map(({ name }) => name)).size === all.length) return all;
  const unique = uniqueNamer();
  const folders = new Set(groups.map(({ folder }) => folder));
  const prefixes = new Map(
    [...folders].map((folder) => [folder, unique(basename(folder) || 'root')]),
  );
  return groups.flatMap(({ folder, files }) =>
    files.map(({ name, path }) => ({ name: `${prefixes.get(folder) ?? ''}/${name}`, path })),
  );
}

async function walk(
  path: string,
  name: string,
  seen: Set<string>,
): Promise<{ name: string; path: string }[]> {
  const found = await stat(path).catch(() => undefined);
  // A link that leads nowhere is listed, so that it is refused by name.
  if (!found) return [{ name, path }];
  const identity = found.isDirectory() ? await realpath(path) : path;
  if (seen.has(identity)) return [];
  seen.add(identity);
  if (!found.isDirectory()) return found.isFile() ? [{ name, path }] : [];
  const children = await readdir(path).catch(() => {
    throw new InputError('the folder cannot be read', { file: path });
  });
  const files = [];
  for (const child of children.sort().filter((entry) => !/^\.(git|svn|hg)$/.test(entry))) {
    files.push(await walk(join(path, child), name ? `${name}/${child}` : child, seen));
  }
  return files.flat();
}
