import { Controller, Req, RequestMapping, RequestMethod, Res, type Type } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { InputError } from 'pinchoff/core';
import type { Download } from 'pinchoff/platform';
import { Dispatcher } from '../dispatcher.js';
import { FILE, hasJsonBody, isIdempotent, type Operation, routeOf } from '../operation.js';
import { Allow } from './access.guard.js';
import { Exchanges } from './exchanges.js';
import { sendEvents, sendFile } from './replies.js';

/** The last parameter of a path, if it has this name, may hold slashes. */
const FILE_PARAMETER = 'file';

/** A path in the router's notation. */
export function patternOf(path: string): string {
  return path.replace(`{${FILE_PARAMETER}}`, '*').replace(/\{(\w+)\}/g, ':$1');
}

export function controllerFor(operation: Operation): Type {
  const { verb, path } = routeOf(operation);
  const pattern = patternOf(path);
  const fromBody = hasJsonBody(operation);

  @Controller()
  class OperationController {
    constructor(
      private readonly dispatcher: Dispatcher,
      private readonly exchanges: Exchanges,
    ) {}

    @RequestMapping({ method: RequestMethod[verb as keyof typeof RequestMethod], path: pattern })
    @Allow(operation.access)
    async handle(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
      const call = [
        operation,
        request.principal,
        inputOf(request, fromBody),
        this.exchanges.of(request, reply),
      ] as const;
      if (operation.kind === 'stream')
        return sendEvents(reply, await this.dispatcher.stream(...call));
      const answer = await this.dispatcher.call(...call);
      reply.status(statusOf(operation));
      if (operation.output === FILE) sendFile(reply, answer as Download);
      else reply.header('cache-control', 'no-store').send(answer);
    }
  }
  return OperationController;
}

export function statusOf(operation: Operation): number {
  if (operation.output !== FILE && operation.output.def.type === 'void') return 204;
  return isIdempotent(operation) ? 201 : 200;
}

function inputOf({ params, query, body = {} }: FastifyRequest, fromBody: boolean): object {
  const { '*': file, ...named } = params as Record<string, string | undefined>;
  const rest = fromBody ? body : query;
  if (typeof rest !== 'object' || Array.isArray(rest))
    throw new InputError('the body must be a JSON object');
  return { ...rest, ...named, ...(file !== undefined && { [FILE_PARAMETER]: file }) };
}
