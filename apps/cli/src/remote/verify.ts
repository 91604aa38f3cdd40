import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { reply, type Schemas } from 'pinchoff/client';
import { count, InputError } from 'pinchoff/core';
import type { JsonFlag } from '../commands/options.js';
import { Failure } from '../exit.js';
import { inside } from '../files.js';
import { print } from '../terminal.js';
import { sha256Of } from './checksums.js';
import { awaitJob } from './jobs.js';
import { type Manifest, MANIFEST_FILE, readManifest } from './manifest.js';
import { RELEASE, releaseNamed } from './names.js';
import { usableRelease } from './pull.js';
import { server } from './server.js';

export async function verify(
  folder: string,
  flags: JsonFlag & { online?: boolean; rerun?: boolean },
): Promise<void> {
  const bytes = await readFile(join(folder, MANIFEST_FILE)).catch(() => {
    throw new InputError(`${folder} holds no ${MANIFEST_FILE}, so it is not a pulled release`);
  });
  const manifest = readManifest(bytes);
  const label = `${manifest.library}@${manifest.version}`;
  const faults = await damagedFiles(folder, manifest);
  const passed = [`${count(manifest.files.length, 'file')} match the manifest`];
  if (flags.online || flags.rerun) {
    const release = await usableRelease(releaseNamed(label));
    if (release.manifestFile.sha256 !== sha256Of(bytes))
      faults.push(`checksum mismatch: ${MANIFEST_FILE} is not the published one`);
    passed.push('the manifest is the published one');
    if (flags.rerun) {
      faults.push(...(await unreproduced(release)));
      passed.push('a new run from the raw files gave the same bytes');
    }
  }
  const summary = faults.length > 0 ? `${label}: FAILED` : `${label}: ${passed.join('; ')}`;
  print({ release: label, passed: faults.length === 0, faults }, flags, summary);
  if (faults.length > 0) throw new Failure(faults.join('\n'));
}

async function damagedFiles(folder: string, { files }: Manifest): Promise<string[]> {
  const faults = [];
  for (const { name, sha256 } of files) {
    const bytes = await readFile(inside(folder, name)).catch(() => undefined);
    if (!bytes) faults.push(`${name} is missing`);
    else if (sha256Of(bytes) !== sha256) faults.push(`checksum mismatch: ${name} has been changed`);
  }
  return faults;
}

/** Each step of the chain gives its own outputs again, and so the whole chain does. */
async function unreproduced({ library, version, chain }: Schemas['Release']): Promise<string[]> {
  const api = server();
  const jobs = await reply(
    api.POST(`${RELEASE}/reruns`, { params: { path: releaseNamed(library, version) } }),
  );
  const faults = [];
  for (const [index, first] of chain.jobs.entries()) {
    const { outcome, error, status } = await awaitJob(api, jobs[index]);
    if (!outcome) faults.push(`${first.method} did not run again: ${error ?? status}`);
    else {
      const versions =
        outcome.version === first.version
          ? ''
          : ` (made by Pinchoff ${first.version}, run again by ${outcome.version})`;
      const differing = first.outputs.filter(
        ({ name, sha256 }) =>
          !outcome.files.some((file) => file.name === name && file.sha256 === sha256),
      );
      faults.push(
        ...differing.map(({ name }) => `${first.method} now gives another ${name}${versions}`),
      );
    }
  }
  return faults;
}
