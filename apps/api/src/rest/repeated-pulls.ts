import { Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import {
  Authenticator,
  type Download,
  Pulls,
  RateLimits,
  type ReleaseName,
} from 'pinchoff/platform';
import { bearerCredentials } from '../gatekeeper.js';
import { routeOf } from '../operation.js';
import { RELEASE_FILE } from '../operations/pulling.js';
import { patternOf } from './controllers.js';
import { sendFile } from './replies.js';

/**
 * Answers a pull that the same token has just made, from what the services remember of it, with
 * none of the promises, guards and parsing that slow it by a third. Any other goes the usual way.
 */
@Injectable()
export class RepeatedPulls {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly pulls: Pulls,
    private readonly rateLimits: RateLimits,
  ) {}

  /** Before the routes are added. */
  serveOn(server: FastifyInstance): void {
    const url = patternOf(routeOf(RELEASE_FILE).path);
    server.addHook('onRoute', (route) => {
      if (route.url !== url || route.method !== 'GET') return;
      route.onRequest = (request, reply, next) => {
        const download = this.remembered(request);
        if (download) sendFile(reply, download);
        else next();
      };
    });
  }

  private remembered({ headers, params, url }: FastifyRequest): Download | undefined {
    const credentials = bearerCredentials(headers.authorization);
    const caller = credentials && this.authenticator.rememberedCaller(credentials.secret);
    if (!caller?.scopes.includes('libraries:read') || url.includes('?')) return undefined;
    const name = params as ReleaseName & { '*': string };
    const download = this.pulls.remembered(caller, name, name['*']);
    return download && this.rateLimits.spendAtOnce('pulls', caller.organisationId)
      ? download
      : undefined;
  }
}
