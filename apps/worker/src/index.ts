import { type INestApplicationContext, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PlatformModule, type Settings } from 'pinchoff/platform';
import { Consumers } from './consumers.js';
import { DepthReporter } from './depth-reporter.js';
import { Janitor } from './janitor.js';
import { JobRunner } from './job-runner.js';
import { Sweeper } from './sweeper.js';
import { WebhookSender } from './webhook-sender.js';

@Module({ providers: [Consumers, JobRunner, Sweeper, Janitor, DepthReporter, WebhookSender] })
class WorkerModule {}

export function startWorker(settings: Settings): Promise<INestApplicationContext> {
  return NestFactory.createApplicationContext(
    { module: WorkerModule, imports: [PlatformModule.with(settings)] },
    { logger: false, abortOnError: false },
  );
}
