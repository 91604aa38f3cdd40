import { openAsBlob } from 'node:fs';
import { basename, resolve } from 'node:path';
import { type Api, reply, type Schemas } from 'pinchoff/client';
import { count, describe, InputError } from 'pinchoff/core';
import { sourcesAt } from 'pinchoff/formats';
import type { JsonFlag } from '../commands/options.js';
import { correctionsFrom } from '../labels.js';
import { print, say, warn } from '../terminal.js';
import { idempotency, server } from './server.js';

interface Destination {
  project: string;
  name?: string;
  label?: string[];
  idempotencyKey?: string;
}

export async function push(
  paths: string[],
  flags: Destination & JsonFlag & { strict?: boolean },
): Promise<void> {
  const dataset = await upload(server(), paths, flags);
  print(dataset, flags, dataset.id);
  checkUpload(dataset, flags.strict);
}

export function checkUpload({ summary }: Schemas['Upload'], strict: boolean = false): void {
  if (summary.measurements === 0) throw new InputError('no file could be read as a measurement');
  if (strict && summary.refused > 0)
    throw new InputError(`${count(summary.refused, 'file')} could not be read`);
}

export async function upload(
  api: Api,
  paths: string[],
  destination: Destination,
): Promise<Schemas['Upload']> {
  const {
    project,
    name = paths.length === 1 ? basename(resolve(paths[0])) : undefined,
    idempotencyKey: key,
  } = destination;
  const corrections = correctionsFrom(destination.label);
  const form = await formOf(paths);
  // A refusal in the middle of a large upload would show only as a broken connection.
  await api.POST('/v1/projects', { body: { name: project } });
  const params = { query: { project, name }, header: idempotency(key) };
  let dataset = await reply(
    api.POST('/v1/datasets', { params, body: { files: [] }, bodySerializer: () => form }),
  );
  if (corrections.length > 0) {
    const again = { path: { id: dataset.id }, header: idempotency(key && `${key} labels`) };
    dataset = await reply(
      api.POST('/v1/datasets/{id}/corrections', { params: again, body: { corrections } }),
    );
  }
  report(dataset);
  return dataset;
}

async function formOf(paths: string[]): Promise<FormData> {
  const form = new FormData();
  const sources = await sourcesAt(paths);
  if (sources.length === 0) throw new InputError('there are no files to push');
  let bytes = 0;
  for (const source of sources) {
    if (!('path' in source)) continue;
    const blob = await Promise.resolve(source.path)
      .then(openAsBlob)
      .catch(() => undefined);
    if (!blob) throw new InputError('it cannot be opened', { file: source.path });
    form.append('files', blob, source.name);
    bytes += blob.size;
  }
  say(`Uploading ${count(sources.length, 'file')} (${(bytes / 2 ** 20).toFixed(1)} MB)...`);
  return form;
}

function report({ files, summary }: Schemas['Upload']): void {
  warn(
    files.flatMap(({ name: file, kind, problem, warnings }) =>
      [...warnings, ...(problem && kind === 'skipped' ? [problem] : [])].map((one) => ({
        file,
        ...one,
      })),
    ),
  );
  for (const { kind, problem } of files)
    if (problem && kind === 'refused') say(`error: ${describe(problem)}`);
  const devices = summary.devices.length > 0 ? ` of ${summary.devices.join(', ')}` : '';
  say(
    `Kept ${count(summary.measurements, 'measurement')}${devices}; refused ${summary.refused}, passed over ${summary.skipped}.`,
  );
}
