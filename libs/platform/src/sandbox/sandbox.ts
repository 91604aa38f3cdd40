import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Injectable } from '@nestjs/common';
import { describe, InputError, LimitError } from 'pinchoff/core';
import { PlatformError } from '../errors.js';
import { Settings } from '../settings.js';
import type { Scratch } from '../storage/scratch.js';
import type { Ending, Notice, Order } from './protocol.js';
import type { ReplyOf, RequestOf, RoutineName } from './routines.js';

/** A defect of the product: the same input would meet it again. */
export class RoutineFault extends Error {}

export interface Supervision {
  signal?: AbortSignal;
  onNotice?: (notice: Notice) => void;
}

/**
 * Runs parsing and numerics in a process of their own: off the event loop, without the server's
 * secrets, within the limits of time and memory, and able to be ended at any moment.
 */
@Injectable()
export class Sandbox {
  private freeSlots = availableParallelism();
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly settings: Settings) {}

  /** For a request that is waiting: only as many run at once as there are cores. */
  async inTurn<Name extends RoutineName>(
    routine: Name,
    request: RequestOf<Name>,
    scratch: Scratch,
  ): Promise<ReplyOf<Name>> {
    if (this.freeSlots > 0) this.freeSlots--;
    else await new Promise<void>((proceed) => this.waiting.push(proceed));
    try {
      return await this.run(routine, request, scratch);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.freeSlots++;
    }
  }

  async run<Name extends RoutineName>(
    routine: Name,
    request: RequestOf<Name>,
    { folder }: Scratch,
    { signal, onNotice }: Supervision = {},
  ): Promise<ReplyOf<Name>> {
    signal?.throwIfAborted();
    const { limits } = this.settings;
    const child = fork(new URL('./process-main.js', import.meta.url), {
      serialization: 'advanced',
      env: {},
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const exited = once(child, 'exit').catch(() => undefined);
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject: (error: Error) => void) => {
        timer = setTimeout(
          () => reject(new LimitError(limits, 'jobSeconds')),
          1000 * limits.jobSeconds,
        );
        signal?.addEventListener('abort', () => reject(signal.reason as Error));
        child.on('error', reject);
        child.on('exit', (code, name) =>
          reject(new Error(`the sandbox ended: ${name ?? String(code)}`)),
        );
        child.on('message', (message: Notice | Ending) => {
          if ('reply' in message) resolve(message.reply as ReplyOf<Name>);
          else if ('refusal' in message) reject(refusalOf(message));
          else if ('fault' in message) reject(new RoutineFault(message.fault));
          else if ('outOfMemory' in message) reject(new LimitError(limits, 'jobMegabytes'));
          else onNotice?.(message);
        });
        child.send({ routine, request, limits, folder } satisfies Order);
      });
    } finally {
      clearTimeout(timer);
      child.kill('SIGKILL');
      await exited;
    }
  }
}

function refusalOf({ refusal, overLimit }: Extract<Ending, { refusal: unknown }>): Error {
  return overLimit ? new PlatformError('over-limit', describe(refusal)) : InputError.from(refusal);
}
