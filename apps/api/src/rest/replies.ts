import { once } from 'node:events';
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Download } from 'pinchoff/platform';
import { problemOf } from '../problem.js';

const MEDIA_TYPES: Partial<Record<string, string>> = {
  html: 'text/html; charset=utf-8',
  json: 'application/json',
  zip: 'application/zip',
  gz: 'application/gzip',
  csv: 'text/csv; charset=utf-8',
  ...Object.fromEntries(
    ['lib', 'inc', 'va', 'mdf', 's2p'].map((suffix) => [suffix, 'text/plain; charset=utf-8']),
  ),
};
// A page among the files may be a user's own: it runs no script, and has no origin.
const FILE_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'";
const KEEP_ALIVE_MS = 15_000;

export function sendFile(
  reply: FastifyReply,
  { name, sha256, size, body, immutable }: Download,
): void {
  const etag = sha256 && `"${sha256}"`;
  if (etag) reply.header('etag', etag);
  reply.header(
    'cache-control',
    immutable ? 'private, max-age=31536000, immutable' : 'private, no-cache',
  );
  if (etag && reply.request.headers['if-none-match']?.includes(etag)) {
    if (!Buffer.isBuffer(body)) body.destroy();
    reply.status(304).send();
    return;
  }
  const base = name.slice(name.lastIndexOf('/') + 1);
  const encoded = encodeURIComponent(base).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  const suffix = base.slice(base.lastIndexOf('.') + 1);
  reply.headers({
    'content-type':
      (Object.hasOwn(MEDIA_TYPES, suffix) && MEDIA_TYPES[suffix]) || 'application/octet-stream',
    'content-disposition': `inline; filename*=UTF-8''${encoded}`,
    'content-security-policy': FILE_POLICY,
  });
  if (size !== undefined) reply.header('content-length', size);
  if (reply.request.method === 'HEAD' && !Buffer.isBuffer(body)) {
    // Fastify would read it to its end for nothing.
    body.destroy();
    reply.send(Readable.from([]));
  } else reply.send(body);
}

/** Server-sent events: `message` for each value, then `end`, or `problem`. */
export async function sendEvents(
  reply: FastifyReply,
  events: AsyncIterable<unknown>,
): Promise<void> {
  const { raw } = reply.hijack();
  raw.writeHead(200, {
    'content-type': 'text/event-stream',
    'cache-control': 'no-store',
    'x-accel-buffering': 'no',
    connection: 'close',
  });
  const keepAlive = setInterval(() => raw.write(':\n\n'), KEEP_ALIVE_MS);
  const closed = once(raw, 'close').catch(() => undefined);
  try {
    for await (const event of events) {
      if (!raw.write(`data: ${JSON.stringify(event)}\n\n`))
        await Promise.race([once(raw, 'drain'), closed]);
    }
    raw.write('event: end\ndata: {}\n\n');
  } catch (error) {
    raw.write(`event: problem\ndata: ${JSON.stringify(problemOf(error))}\n\n`);
  } finally {
    clearInterval(keepAlive);
    raw.end();
  }
}
