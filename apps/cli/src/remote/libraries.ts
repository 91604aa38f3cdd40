import { type Api, reply, type Schemas } from 'pinchoff/client';
import { InputError, quote } from 'pinchoff/core';
import type { JsonFlag } from '../commands/options.js';
import { Failure } from '../exit.js';
import { columns, print, say } from '../terminal.js';
import { LIBRARY, RELEASE, type ReleaseName, releaseNamed, RELEASES } from './names.js';
import { server } from './server.js';

type Release = Schemas['Release'];

interface PublishFlags extends JsonFlag {
  job?: string[];
  model?: string[];
  notes?: string;
  draft?: boolean;
}

export function showRelease(release: Release, flags: JsonFlag): void {
  const { library, version, status, approved, digest } = release;
  const state =
    status === 'draft' ? `${approved ? 'approved ' : ''}draft, digest ${digest}` : status;
  print(release, flags, `${library}@${version}: ${state}`);
}

export function checkUnblocked({ blockers }: Release): void {
  const faults = blockers.flatMap(({ gate, failures }) =>
    failures.map((failure) => `${gate} gate: ${failure}`),
  );
  if (faults.length > 0) throw new Failure(faults.join('\n'));
}

export function draftOf(
  api: Api,
  { version, ...path }: ReleaseName,
  contents: { jobIds?: string[]; modelIds?: string[]; notes?: string },
): Promise<Release> {
  return reply(api.POST(RELEASES, { params: { path }, body: { version, ...contents } }));
}

export async function publish(name: string, flags: PublishFlags): Promise<void> {
  const [api, path] = [server(), releaseNamed(name)];
  const { job: jobIds, model: modelIds, notes } = flags;
  const isNew = jobIds ?? modelIds ?? notes ?? flags.draft;
  const draft =
    isNew === undefined ? undefined : await draftOf(api, path, { jobIds, modelIds, notes });
  if (draft && flags.draft) {
    showRelease(draft, flags);
    checkUnblocked(draft);
    return;
  }
  showRelease(
    await reply(
      api.POST(`${RELEASE}/publish`, { params: { path }, body: { digest: draft?.digest } }),
    ),
    flags,
  );
}

export async function waive(
  name: string,
  gate: Schemas['Gate']['gate'],
  flags: JsonFlag & { reason: string },
): Promise<void> {
  const request = { params: { path: releaseNamed(name) }, body: { gate, reason: flags.reason } };
  showRelease(await reply(server().POST(`${RELEASE}/waivers`, request)), flags);
}

export async function approve(name: string, flags: JsonFlag & { digest?: string }): Promise<void> {
  const request = { params: { path: releaseNamed(name) }, body: { digest: flags.digest } };
  showRelease(await reply(server().POST(`${RELEASE}/approval`, request)), flags);
}

export function statusSetter(status: 'deprecated' | 'withdrawn') {
  return async (name: string, flags: JsonFlag & { reason: string }): Promise<void> => {
    const request = {
      params: { path: releaseNamed(name) },
      body: { status, reason: flags.reason },
    };
    showRelease(await reply(server().PATCH(RELEASE, request)), flags);
  };
}

export async function grant(
  name: string,
  grantee: string,
  flags: JsonFlag & { until?: string; revoke?: boolean },
): Promise<void> {
  const { organisation, library } = releaseNamed(name, '');
  const params = { path: { organisation, library, grantee } };
  if (flags.revoke) {
    await server().DELETE(`${LIBRARY}/grants/{grantee}`, { params });
    print({ revoked: grantee }, flags, `${grantee} can no longer pull ${name}`);
    return;
  }
  const granted = await reply(
    server().PUT(`${LIBRARY}/grants/{grantee}`, {
      params,
      body: { expiresAt: instantOf(flags.until) },
    }),
  );
  print(
    granted,
    flags,
    `${grantee} can pull ${name}${granted.expiresAt ? ` until ${granted.expiresAt}` : ''}`,
  );
}

/** Only ISO 8601: other forms of a date are read differently from place to place. */
function instantOf(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (!/^\d{4}-\d\d-\d\d(T|$)/.test(text) || Number.isNaN(Date.parse(text))) {
    throw new InputError(`${quote(text)} is not a date such as 2030-01-31`);
  }
  return new Date(text).toISOString();
}

export async function search(words: string[], flags: JsonFlag): Promise<void> {
  const [api, found] = [server(), [] as Schemas['Library'][]];
  let after: string | undefined;
  do {
    const page = await reply(
      api.GET('/v1/libraries', { params: { query: { search: words.join(' '), after } } }),
    );
    found.push(...page.items);
    after = page.next ?? undefined;
  } while (after);
  if (found.length === 0) say('No library matches.');
  print(
    found,
    flags,
    columns(
      found.map(({ path, latest, description }) => [path, latest ?? 'no release', description]),
    ),
  );
}
