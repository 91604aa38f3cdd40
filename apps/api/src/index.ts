import { randomUUID } from 'node:crypto';
import cookie from '@fastify/cookie';
import multipart from '@fastify/multipart';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Log, METRICS, PlatformModule, type Settings } from 'pinchoff/platform';
import { ApiModule } from './api.module.js';
import { servePortal } from './portal.js';
import { openApiDocument } from './rest/openapi.js';
import { sendProblem } from './rest/problem.filter.js';
import { RepeatedPulls } from './rest/repeated-pulls.js';

const LARGEST_JSON_BODY = 16 * 2 ** 20;
// Longer than a load balancer keeps an idle connection, so that it never uses one that is closing.
const KEEP_ALIVE_MS = 620_000;

/** The gateway, ready to listen. */
export async function createApi(settings: Settings): Promise<NestFastifyApplication> {
  const hops = settings.env.PINCHOFF_TRUSTED_PROXIES;
  const adapter = new FastifyAdapter({
    loggerInstance: new Log(settings).logger,
    genReqId: () => randomUUID(),
    bodyLimit: LARGEST_JSON_BODY,
    keepAliveTimeout: KEEP_ALIVE_MS,
    trustProxy: hops > 0 && ((_: string, hop: number) => hop < hops),
    routerOptions: { maxParamLength: 600 },
    frameworkErrors: (error: Error, _: unknown, reply: FastifyReply) => sendProblem(reply, error),
  });
  const app = await NestFactory.create<NestFastifyApplication>(
    { module: ApiModule, imports: [PlatformModule.with(settings)] },
    adapter,
    { logger: false, abortOnError: false, bodyParser: false },
  );
  const server = adapter.getInstance();
  server.decorateRequest('principal');
  server.addHook('onRequest', (request, reply, next) => {
    reply.headers({ 'x-request-id': request.id, 'x-content-type-options': 'nosniff' });
    next();
  });
  server.addHook('onResponse', ({ method, routeOptions }, reply, next) => {
    const labels = { method, route: routeOptions.url ?? 'none', status: reply.statusCode };
    METRICS.requestSeconds.observe(labels, reply.elapsedTime / 1000);
    // A connection that was busy when the server began to close would otherwise be kept alive.
    if (!server.server.listening) server.server.closeIdleConnections();
    next();
  });
  app.get(RepeatedPulls).serveOn(server);
  await app.register(cookie, { hook: false });
  await app.register(multipart);
  SwaggerModule.setup('docs', app, openApiDocument() as unknown as OpenAPIObject, {
    jsonDocumentUrl: 'v1/openapi.json',
    raw: ['json'],
    customSiteTitle: 'Pinchoff API',
    // Otherwise the page would send its address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
  await servePortal(server);
  return app;
}

/** Takes no more connections, and gives the requests in hand a while to finish. */
export async function closeApi(app: NestFastifyApplication, drainSeconds: number): Promise<void> {
  const cutOff = setTimeout(() => app.getHttpServer().closeAllConnections(), 1000 * drainSeconds);
  await app.close().finally(() => clearTimeout(cutOff));
}
