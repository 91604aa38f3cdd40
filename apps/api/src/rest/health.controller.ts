import { Controller, Get, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Caller, Health, METRICS_MEDIA_TYPE, requireOperator } from 'pinchoff/platform';
import { Allow } from './access.guard.js';

@Controller()
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get('health/live')
  @Allow('anyone')
  live(): { status: string } {
    return { status: 'live' };
  }

  @Get('health/ready')
  @Allow('anyone')
  async ready(): Promise<{ status: string }> {
    await this.health.requireReady();
    return { status: 'ready' };
  }

  @Get('metrics')
  @Allow('caller')
  async metrics(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    requireOperator(request.principal as Caller);
    reply.type(METRICS_MEDIA_TYPE).send(await this.health.metrics());
  }
}
