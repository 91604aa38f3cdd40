import { type Api, followJob, reply, type Schemas } from 'pinchoff/client';
import { InputError, quote } from 'pinchoff/core';
import type { JsonFlag } from '../commands/options.js';
import { Failure } from '../exit.js';
import { inside, save } from '../files.js';
import { describeFit } from '../summary.js';
import { print, progressLine, say, warn } from '../terminal.js';
import { checked } from './checksums.js';
import { idempotency, server } from './server.js';

type Job = Schemas['Job'];

interface FollowFlags extends JsonFlag {
  wait?: boolean;
  out?: string;
}

interface SubmitFlags extends FollowFlags {
  dataset?: string[];
  model?: string[];
  project?: string;
  set?: string[];
  idempotencyKey?: string;
}

export async function submit(method: string, flags: SubmitFlags): Promise<void> {
  const api = server();
  const options = flags.set ? await optionsOf(api, method, flags.set) : {};
  const project =
    flags.project === undefined
      ? undefined
      : await reply(api.POST('/v1/projects', { body: { name: flags.project } }));
  const body = {
    method,
    options,
    datasetIds: flags.dataset,
    modelIds: flags.model,
    projectId: project?.id,
  };
  const job = await reply(
    api.POST('/v1/jobs', { body, params: { header: idempotency(flags.idempotencyKey) } }),
  );
  await conclude(api, job, flags);
}

export async function job(id: string, flags: FollowFlags & { cancel?: boolean }): Promise<void> {
  const [api, params] = [server(), { path: { id } }];
  if (flags.cancel) {
    print(await reply(api.POST('/v1/jobs/{id}/cancel', { params })), flags, id);
    return;
  }
  await conclude(api, await reply(api.GET('/v1/jobs/{id}', { params })), flags);
}

/** Shows its progress, and at the end its warnings and fits. */
export async function awaitJob(api: Api, { id, method }: Job): Promise<Job> {
  const show = progressLine();
  const ended = await followJob(api, id, ({ progress }) =>
    show({ ...progress, message: `${method}: ${progress.message}` }),
  );
  warn(ended.outcome?.warnings ?? [], ended.outcome?.warningCount);
  for (const device of ended.outcome?.devices ?? []) say(describeFit(device));
  return ended;
}

export function checkSucceeded({ id, status, error }: Job): void {
  if (status === 'failed') throw new Failure(`job ${id} failed: ${error ?? ''}`);
  if (status === 'cancelled') throw new Failure(`job ${id} was cancelled`);
}

async function conclude(api: Api, first: Job, flags: FollowFlags): Promise<void> {
  const last = flags.wait || flags.out ? await awaitJob(api, first) : first;
  if (flags.out) await download(api, last, flags.out);
  say(`Status: ${last.status}${last.status === 'running' ? ` (${last.progress.message})` : ''}`);
  print(last, flags, last.id);
  checkSucceeded(last);
  if (last.outcome?.faults.length) throw new Failure(last.outcome.faults.join('\n'));
}

async function download(api: Api, { id, outcome }: Job, folder: string): Promise<void> {
  for (const file of outcome?.files ?? []) {
    const call = api.GET('/v1/jobs/{id}/files/{file}', {
      params: { path: { id, file: file.name } },
      parseAs: 'arrayBuffer',
    });
    await save(inside(folder, file.name), checked(file, new Uint8Array(await reply(call))));
  }
}

/** By the server's schema, which may be newer than this program. */
async function optionsOf(
  api: Api,
  name: string,
  settings: string[],
): Promise<Record<string, unknown>> {
  const methods = await reply(api.GET('/v1/methods'));
  const method = methods.find((one) => one.name === name);
  if (!method)
    throw new InputError(
      `there is no method ${quote(name)}; choose from ${methods.map((one) => one.name).join(', ')}`,
    );
  const { optionsFromText } = await import('pinchoff/methods');
  return optionsFromText(method.options, settings);
}
