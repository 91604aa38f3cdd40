import { type Api, ApiError, reply, type Schemas, UnreachableError } from './client.js';

type Job = Schemas['Job'];

const RETRY_MS = 1000;
const MOST_RETRIES = 60;

export function hasEnded({ status }: Pick<Job, 'status'>): boolean {
  return status === 'succeeded' || status === 'failed' || status === 'cancelled';
}

/** Reports each state of a job, and gives the last. It outlasts a restart of the server. */
export async function followJob(
  api: Api,
  id: string,
  onState: (job: Job) => void,
  signal?: AbortSignal,
): Promise<Job> {
  for (let retries = 0; ; retries++) {
    try {
      const call = api.GET('/v1/jobs/{id}/events', {
        params: { path: { id } },
        parseAs: 'stream',
        signal,
      });
      for await (const job of eventsIn(await reply(call))) {
        retries = 0;
        onState(job);
        if (hasEnded(job)) return job;
      }
    } catch (error) {
      const passing =
        error instanceof UnreachableError ||
        (error instanceof ApiError && error.problem.code === 'unavailable');
      if (!passing || retries >= MOST_RETRIES) throw error;
    }
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}

async function* eventsIn(body: ReadableStream<Uint8Array> | null): AsyncGenerator<Job> {
  if (!body) return;
  const [reader, decoder] = [body.getReader(), new TextDecoder()];
  let pending = '';
  try {
    for (;;) {
      // A connection that breaks is a stream that ended early.
      const { value } = await reader.read().catch(() => ({ value: undefined }));
      if (!value) return;
      const events = (pending + decoder.decode(value, { stream: true })).split('\n\n');
      pending = events.pop() ?? '';
      for (const event of events) {
        const data: unknown = JSON.parse(/(?:^|\n)data: ([^\n]*)/.exec(event)?.[1] ?? 'null');
        if (event.startsWith('event: problem')) throw new ApiError(data as Schemas['Problem']);
        if (event.startsWith('data: ')) yield data as Job;
      }
    }
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
