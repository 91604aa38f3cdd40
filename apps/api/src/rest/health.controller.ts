import { Controller, Get } from '@nestjs/common';
import { Health, PlatformError } from 'pinchoff/platform';
import { Allow } from './access.guard.js';

@Controller('health')
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get('live')
  @Allow('anyone')
  live(): { status: string } {
    return { status: 'live' };
  }

  @Get('ready')
  @Allow('anyone')
  async ready(): Promise<{ status: string }> {
    const missing = await this.health.missing();
    if (missing.length > 0)
      throw new PlatformError('unavailable', `no answer from: ${missing.join(', ')}`);
    return { status: 'ready' };
  }
}
