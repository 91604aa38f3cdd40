import { join } from 'node:path';
import files from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { PACKAGE_ROOT } from 'pinchoff/platform';

const API_PATH = /^\/(v\d+|graphql|health|docs|metrics)([/?]|$)/;

const PAGE_HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

/** npm gives every file one date, so a tag of its date and size would outlive an upgrade. */
const UNCACHED = { cacheControl: false, etag: false, lastModified: false };

/** The portal's files, and its one page for every path that is not the API's. */
export async function servePortal(server: FastifyInstance): Promise<void> {
  await server.register(async (scope) => {
    const root = join(PACKAGE_ROOT, 'dist/portal');
    await scope.register(files, { root, serve: false, preCompressed: true });
    scope.get('/assets/*', sendAsset);
    scope.get('/*', sendPage);
  });
}

/** Their names hold their hashes. */
function sendAsset(request: FastifyRequest, reply: FastifyReply): void {
  const { '*': name } = request.params as { '*': string };
  if (!/^[\w-]+\.\w+$/.test(name)) reply.callNotFound();
  else reply.sendFile(`assets/${name}`, { maxAge: '365d', immutable: true });
}

function sendPage({ url }: FastifyRequest, reply: FastifyReply): void {
  if (API_PATH.test(url)) reply.callNotFound();
  else reply.headers(PAGE_HEADERS).sendFile('index.html', UNCACHED);
}
