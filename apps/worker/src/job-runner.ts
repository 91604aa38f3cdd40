import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { InputError, messageOf } from 'pinchoff/core';
import {
  advance,
  Blobs,
  type Job,
  JobInputs,
  JobLedger,
  Log,
  METRICS,
  type Notice,
  PlatformError,
  RoutineFault,
  Sandbox,
  Scratch,
  type Staged,
  type Ticket,
  type WorkReply,
} from 'pinchoff/platform';
import { despiteOutages } from './outages.js';

const HEARTBEAT_MS = 300;

/** Takes one job from its claim to its end. */
@Injectable()
export class JobRunner {
  constructor(
    private readonly ledger: JobLedger,
    private readonly inputs: JobInputs,
    private readonly sandbox: Sandbox,
    private readonly blobs: Blobs,
    private readonly log: Log,
  ) {}

  /** When `shutdown` aborts, the job is handed back for another worker. */
  async run(ticket: Ticket, shutdown: AbortSignal): Promise<void> {
    const job = shutdown.aborted ? undefined : await this.ledger.claim(ticket);
    if (!job) return;
    const logger = this.log.logger.child({
      jobId: job.rootId ?? job.id,
      partId: job.rootId ? job.id : undefined,
      method: job.method,
    });
    logger.info('job started');
    const stop = new AbortController();
    const onShutdown = (): void => stop.abort();
    shutdown.addEventListener('abort', onShutdown);
    const stopTimer = METRICS.jobStepSeconds.startTimer({ queue: job.queue });
    try {
      await Scratch.during((scratch) => this.supervise(job, scratch, stop));
      stopTimer({ ending: 'done' });
      logger.info('job step done');
    } catch (error) {
      stopTimer({ ending: 'stopped' });
      logger.info({ reason: messageOf(error) }, 'job step stopped');
      if (shutdown.aborted) await this.ledger.handBack(job);
      else await this.settle(job, error, (what) => logger.error({ err: error }, what));
    } finally {
      shutdown.removeEventListener('abort', onShutdown);
    }
  }

  /** Only a fault that another try could escape is tried again. */
  private async settle(job: Job, error: unknown, report: (what: string) => void): Promise<void> {
    if (
      error instanceof InputError ||
      (error instanceof PlatformError && error.code !== 'unavailable')
    ) {
      await this.ledger.fail(job, error.message);
    } else if (error instanceof RoutineFault) {
      report('job met a defect');
      await this.ledger.fail(
        job,
        `Pinchoff met a defect of its own, which is in the server's log: ${error.message.split('\n')[0]}`,
      );
    } else if (error instanceof Error && error.name === 'AbortError') {
      await this.ledger.abandon(job);
    } else {
      report('job was interrupted');
      await this.ledger.interrupt(job, 'its worker lost a process or a service');
    }
  }

  private async supervise(job: Job, scratch: Scratch, stop: AbortController): Promise<void> {
    let checkpoint: Staged | undefined;
    const onNotice = (notice: Notice): void => {
      if ('progress' in notice) advance(job.progress, notice.progress);
      else checkpoint = notice.checkpoint;
    };
    const repeat = async (step: () => Promise<void>, failure: string): Promise<void> => {
      while (await sleep(HEARTBEAT_MS, true, { signal: stop.signal }).catch(() => false)) {
        await step().catch(this.log.survives(failure, { jobId: job.id }));
      }
    };
    let storedSha: string | undefined;
    const beating = repeat(async () => {
      if (!(await this.ledger.heartbeat(job, job.progress, storedSha))) stop.abort();
    }, 'a heartbeat failed');
    // Apart, and not waited for: a store that hangs must neither silence the job nor hold its slot.
    void repeat(async () => {
      const saving = checkpoint;
      checkpoint = undefined;
      if (!saving) return;
      await this.blobs.put(job, [saving]).finally(() => rm(saving.path, { force: true }));
      storedSha = saving.sha256;
    }, 'a checkpoint was not saved');
    try {
      job.progress.message = 'starting';
      await this.execute(job, scratch, stop.signal, onNotice);
    } finally {
      stop.abort();
      await beating;
    }
  }

  private async execute(
    job: Job,
    scratch: Scratch,
    signal: AbortSignal,
    onNotice: (notice: Notice) => void,
  ): Promise<void> {
    const onOutage = this.log.survives('a job waits for a service', { jobId: job.id });
    const request = await despiteOutages(() => this.inputs.stage(job, scratch), signal, onOutage);
    const reply = await this.sandbox.run('work', request, scratch, { signal, onNotice });
    await despiteOutages(() => this.keep(job, reply, request.rounds.length), signal, onOutage);
  }

  private async keep(job: Job, reply: WorkReply, round: number): Promise<void> {
    switch (reply.kind) {
      case 'result':
        await this.blobs.put(job, reply.files);
        return this.ledger.succeed(job, reply);
      case 'output':
        await this.blobs.put(job, [reply.output]);
        return this.ledger.succeedPart(job, reply.output.sha256);
      case 'parts':
        await this.blobs.put(
          job,
          reply.parts.map(({ input }) => input),
        );
        return this.ledger.suspend(job, round, reply);
    }
  }
}
