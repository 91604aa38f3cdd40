import { once } from 'node:events';
import { createServer } from 'node:http';
import { InputError, messageOf } from 'pinchoff/core';
import { type Health, METRICS_MEDIA_TYPE, type Settings } from 'pinchoff/platform';

/** Metrics and health without credentials, on a port for the private network. Gives its stop. */
export async function startMonitor(
  { env }: Settings,
  health: Health,
): Promise<() => Promise<void>> {
  const port = env.PINCHOFF_METRICS_PORT;
  if (!port) return () => Promise.resolve();
  const pages = new Map([
    ['/metrics', () => health.metrics()],
    ['/health/live', () => Promise.resolve('live\n')],
    ['/health/ready', () => health.requireReady().then(() => 'ready\n')],
  ]);
  const server = createServer(({ url = '' }, response) => {
    const send = (status: number, text: string): void =>
      void response.writeHead(status, { 'content-type': METRICS_MEDIA_TYPE }).end(text);
    const page = pages.get(url.split('?')[0]);
    if (!page) send(404, 'not found\n');
    page?.().then(
      (text) => send(200, text),
      (error: unknown) => send(503, `${messageOf(error)}\n`),
    );
  });
  await once(server.listen(port, env.PINCHOFF_HOST), 'listening').catch((error: unknown) => {
    throw new InputError(`cannot listen on PINCHOFF_METRICS_PORT: ${messageOf(error)}`);
  });
  return async () => {
    server.close().closeAllConnections();
    await once(server, 'close');
  };
}
