import { Injectable, type Type } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { checkLimit, InputError } from 'pinchoff/core';
import {
  ANONYMOUS,
  type Caller,
  PlatformError,
  RateLimits,
  Replays,
  Settings,
} from 'pinchoff/platform';
import { type Exchange, FILE, type Once, type Operation, type Principal } from './operation.js';

const LONGEST_KEY = 200;

/** Runs an operation for either transport: checks its input, calls its service, shapes its reply. */
@Injectable()
export class Dispatcher {
  private readonly services = new Map<unknown, unknown>();

  constructor(
    private readonly modules: ModuleRef,
    private readonly replays: Replays,
    private readonly rateLimits: RateLimits,
    private readonly settings: Settings,
  ) {}

  async call(
    operation: Operation,
    principal: Principal,
    given: object,
    exchange: Exchange,
  ): Promise<unknown> {
    try {
      const reply = await this.start(operation, principal, given, exchange);
      return operation.output === FILE ? reply : operation.output.parse(reply);
    } catch (error) {
      // Whether the library is private or absent, credentials are the next thing to try.
      if (principal === ANONYMOUS && error instanceof PlatformError && error.code === 'not-found') {
        throw new PlatformError(
          'unauthenticated',
          'nothing public is at this address; send a token',
        );
      }
      throw error;
    }
  }

  /** Waits for the first event, so that a refusal comes before the stream begins. */
  async stream(
    operation: Operation,
    principal: Principal,
    given: object,
    exchange: Exchange,
  ): Promise<AsyncGenerator> {
    const source = (await this.start(
      operation,
      principal,
      given,
      exchange,
    )) as AsyncIterable<unknown>;
    const events = source[Symbol.asyncIterator]();
    const first = await events.next();
    const { output } = operation;
    return (async function* () {
      for (let event = first; !event.done; event = await events.next()) {
        yield output === FILE ? event.value : output.parse(event.value);
      }
    })();
  }

  private async start(
    operation: Operation,
    principal: Principal,
    given: object,
    exchange: Exchange,
  ): Promise<unknown> {
    const isPull = operation.access === 'reader' && operation.output === FILE;
    const client = principal?.organisationId || exchange.address;
    await this.rateLimits.spend(isPull ? 'pulls' : 'requests', client);
    const input = this.parse(operation, given);
    const key = exchange.idempotencyKey;
    if (key !== undefined && (key.length > LONGEST_KEY || !/^[ -~]+$/.test(key))) {
      throw new InputError(`an idempotency key is 1 to ${LONGEST_KEY} printable characters`);
    }
    const once: Once = (extra, work) =>
      this.replays.once(principal as Caller, key, [operation.name, input, extra], work);
    const run = (): unknown =>
      operation.run(this.serviceOf(operation.service), principal, input, { ...exchange, once });
    return operation.kind === 'creates' ? once(null, () => Promise.resolve(run())) : run();
  }

  serviceOf(service: Type): unknown {
    if (!this.services.has(service))
      this.services.set(service, this.modules.get(service, { strict: false }));
    return this.services.get(service);
  }

  private parse({ input }: Operation, given: object): Record<string, unknown> {
    const parsed = input.safeParse(given);
    if (!parsed.success) {
      const faults = parsed.error.issues.map(({ path, message }) =>
        [path.join('.'), message].filter(Boolean).join(': '),
      );
      throw new InputError(faults.slice(0, 10).join('; '));
    }
    const { limit } = parsed.data;
    if (typeof limit === 'number') checkLimit(this.settings.limits, 'pageSize', limit);
    return parsed.data;
  }
}
