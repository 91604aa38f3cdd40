import pg from 'pg';
import { type Api, ApiError, connect, followJob, reply, type Schemas } from 'pinchoff/client';
import { simulatedPhemt } from '../../examples/simulated-phemt.js';
import type { Exit, Server, User } from './server.js';

export const LIBRARY = '/v1/libraries/{organisation}/{library}';
export const RELEASE = `${LIBRARY}/releases/{version}`;
export const PASSWORD = 'a long enough password';

async function accepted(server: Server, secret: string): Promise<User> {
  const call = connect({ url: server.url }).POST('/v1/invitations/accept', {
    body: { secret, password: PASSWORD },
  });
  return server.as((await reply(call)).token ?? '');
}

/** The session of its first admin. */
export async function newOrganisation(server: Server, name: string): Promise<User> {
  const body = { name, adminEmail: `admin@${name}.example` };
  return accepted(server, (await reply(server.api.POST('/v1/organisations', { body }))).secret);
}

export async function newMember(
  server: Server,
  admin: User,
  email: string,
  role: Schemas['MemberRole'],
): Promise<User> {
  return accepted(
    server,
    (await reply(admin.api.POST('/v1/invitations', { body: { email, role } }))).secret,
  );
}

/** A quick dataset: the dummies and the cold sweep of the example, and none of its large files. */
export function smallDataset(): { name: string; text: string }[] {
  return simulatedPhemt().flatMap((file) => {
    if (file.name === 'iv.csv') return [];
    if (file.name === 'manifest.csv')
      return [{ ...file, text: file.text.replace(/^iv\.csv.*\n/m, '') }];
    if (file.name !== 'biases.mdf') return [file];
    const blocks = file.text.split(/(?<=^END\n)/m);
    return [{ ...file, text: blocks.slice(28, 30).join('') }];
  });
}

export async function upload(
  api: Api,
  files = smallDataset(),
  project = 'lot 1',
): Promise<Schemas['Upload']> {
  return reply(api.POST('/v1/datasets/inline', { body: { project, files } }));
}

export async function runJob(
  api: Api,
  datasetId: string,
  method = 'small-signal',
  options = {},
): Promise<Schemas['Job']> {
  const { id } = await reply(
    api.POST('/v1/jobs', { body: { method, options, datasetIds: [datasetId] } }),
  );
  return followJob(api, id, () => undefined);
}

export function nameOf(text: string): { organisation: string; library: string; version: string } {
  const [organisation, library, version] = text.split(/[/@]/);
  return { organisation, library, version };
}

export function draft(api: Api, name: string, jobId: string): Promise<Schemas['Release']> {
  const { version, ...path } = nameOf(name);
  return reply(
    api.POST(`${LIBRARY}/releases`, { params: { path }, body: { version, jobIds: [jobId] } }),
  );
}

export async function publish(api: Api, name: string, jobId?: string): Promise<Schemas['Release']> {
  const digest = jobId && (await draft(api, name, jobId)).digest;
  return reply(
    api.POST(`${RELEASE}/publish`, { params: { path: nameOf(name) }, body: { digest } }),
  );
}

/** The problem with which a call is refused. */
export async function refusal(call: Promise<unknown>): Promise<Schemas['Problem']> {
  try {
    await call;
  } catch (error) {
    if (error instanceof ApiError) return error.problem;
    throw error;
  }
  throw new Error('the call was not refused');
}

/** What a command printed with --json, if it succeeded. */
export async function printed<Value>(command: Promise<Exit>): Promise<Value> {
  const { code, stdout, stderr } = await command;
  if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
  return JSON.parse(stdout) as Value;
}

export async function sql<Row extends object>(
  databaseUrl: string,
  ...statements: string[]
): Promise<Row[]> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  try {
    let rows: Row[] = [];
    for (const statement of statements) ({ rows } = await client.query<Row>(statement));
    return rows;
  } finally {
    await client.end();
  }
}

export interface GraphqlReply {
  data?: Record<string, unknown> | null;
  errors?: { message: string; extensions: { code: string } }[];
}

export async function graphql(
  url: string,
  token: string | undefined,
  query: string,
  variables = {},
): Promise<GraphqlReply> {
  const headers = {
    'content-type': 'application/json',
    ...(token && { authorization: `Bearer ${token}` }),
  };
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers,
    body: JSON.stringify({ query, variables }),
  });
  return (await response.json()) as GraphqlReply;
}
