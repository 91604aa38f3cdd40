import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { reply, type Schemas, UnreachableError } from 'pinchoff/client';
import { count, InputError } from 'pinchoff/core';
import type { JsonFlag } from '../commands/options.js';
import { Failure } from '../exit.js';
import { inside, save } from '../files.js';
import { print, say } from '../terminal.js';
import { cachedOr } from './cache.js';
import { type Expected, sha256Of } from './checksums.js';
import { type Pin, readLock, writeLock } from './lock-file.js';
import { type Manifest, MANIFEST_FILE, readManifest } from './manifest.js';
import { RELEASE, type ReleaseName, releaseNamed } from './names.js';
import { server } from './server.js';

interface PullFlags extends JsonFlag {
  out: string;
  lock?: string;
  update?: boolean;
  offline?: boolean;
}

export async function pull(given: string | undefined, flags: PullFlags): Promise<void> {
  const pins = await readLock(flags.lock);
  const wanted =
    given === undefined ? [...pins].map(([path, { range }]) => `${path}@${range}`) : [given];
  if (wanted.length === 0)
    throw new InputError(
      'name a release as ORG/LIBRARY@RANGE, or give a --lock file that names some',
    );
  const pulled = [];
  for (const name of wanted.map((text) => releaseNamed(text, 'latest'))) {
    const library = `${name.organisation}/${name.library}`;
    const locked = pins.get(library);
    const pin =
      locked?.range === name.version && !flags.update
        ? await confirm(name, locked, flags)
        : await resolve(name, flags);
    const folder = given === undefined ? inside(flags.out, library) : flags.out;
    const { files } = await install({ ...name, version: pin.version }, pin, folder, flags);
    pins.set(library, pin);
    pulled.push({ library, ...pin, folder, files });
  }
  if (flags.lock) await writeLock(flags.lock, pins);
  const lines = pulled.map(
    (one) =>
      `${one.library}@${one.version}: ${count(one.files.length, 'file')} verified, in ${one.folder}`,
  );
  print(given === undefined ? pulled : pulled[0], flags, lines.join('\n'));
}

/** A release that may be pulled. */
export async function usableRelease(
  path: ReleaseName,
): Promise<Schemas['Release'] & { manifestFile: Expected }> {
  const release = await reply(server().GET(RELEASE, { params: { path } }));
  const { library, version, status, statusReason, manifestFile } = release;
  const why = statusReason ?? 'no reason was given';
  if (!manifestFile)
    throw new InputError(`${library}@${version} is a draft, and has not been published`);
  if (status === 'withdrawn') throw new Failure(`${library}@${version} was withdrawn: ${why}`);
  if (status === 'deprecated') say(`warning: ${library}@${version} is deprecated: ${why}`);
  return { ...release, manifestFile };
}

async function resolve(name: ReleaseName, { offline }: PullFlags): Promise<Pin> {
  if (offline)
    throw new InputError(
      `--offline needs a --lock file that has ${name.organisation}/${name.library}@${name.version}`,
    );
  const { version, manifestFile } = await usableRelease(name);
  return { range: name.version, version, manifestSha256: manifestFile.sha256 };
}

/** Asks the server if it can be reached, so that a withdrawal or a revocation is heard of. */
async function confirm(name: ReleaseName, pin: Pin, { offline }: PullFlags): Promise<Pin> {
  if (offline) return pin;
  try {
    const { library, manifestFile } = await usableRelease({ ...name, version: pin.version });
    if (manifestFile.sha256 === pin.manifestSha256) return pin;
    throw new Failure(
      `checksum mismatch: the server's ${library}@${pin.version} is not the one in the lock file`,
    );
  } catch (error) {
    if (!(error instanceof UnreachableError)) throw error;
    say(`warning: ${error.message}; using the local cache`);
    return pin;
  }
}

/** Nothing is written until every file has been checked. */
async function install(
  name: ReleaseName,
  pin: Pin,
  folder: string,
  { offline }: PullFlags,
): Promise<Manifest> {
  const obtain = (file: Expected): Promise<Uint8Array> =>
    cachedOr(file, async () => {
      if (offline)
        throw new Failure(`${file.name} is not in the local cache; pull it once with a connection`);
      const params = { path: { ...name, file: file.name } };
      return new Uint8Array(
        await reply(server().GET(`${RELEASE}/files/{file}`, { params, parseAs: 'arrayBuffer' })),
      );
    });
  const manifestBytes = await obtain({ name: MANIFEST_FILE, sha256: pin.manifestSha256 });
  const manifest = readManifest(manifestBytes);
  const contents = new Map<string, Uint8Array>();
  for (const file of manifest.files) contents.set(inside(folder, file.name), await obtain(file));
  await removeSuperseded(folder, manifest);
  for (const [path, bytes] of contents) await save(path, bytes);
  await save(join(folder, MANIFEST_FILE), manifestBytes);
  for (const { gate, reason } of manifest.waivers)
    say(`warning: its ${gate} gate failed, and was waived: ${reason}`);
  return manifest;
}

/** A card that the library has dropped must not linger. One that the user has edited stays. */
async function removeSuperseded(folder: string, next: Manifest): Promise<void> {
  const earlier = await readFile(join(folder, MANIFEST_FILE))
    .then(readManifest)
    .catch(() => undefined);
  if (earlier?.library !== next.library) return;
  for (const { name, sha256 } of earlier.files) {
    const bytes = await readFile(inside(folder, name)).catch(() => undefined);
    if (bytes && sha256Of(bytes) === sha256) await rm(inside(folder, name));
  }
}
