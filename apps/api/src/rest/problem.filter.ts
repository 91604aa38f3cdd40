import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { TooManyRequests } from 'pinchoff/platform';
import { problemOf } from '../problem.js';

export function sendProblem(reply: FastifyReply, error: unknown): void {
  const problem = { ...problemOf(error), requestId: reply.request.id };
  if (problem.status >= 500) reply.log.error({ err: error }, 'request failed');
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (error instanceof TooManyRequests) reply.header('retry-after', error.retrySeconds);
  for (const header of ['etag', 'content-disposition', 'content-length'])
    reply.removeHeader(header);
  reply
    .status(problem.status)
    .header('cache-control', 'no-store')
    .type('application/problem+json')
    .send(JSON.stringify(problem));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse(), error);
  }
}
