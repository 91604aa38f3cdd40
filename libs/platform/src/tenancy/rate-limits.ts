import { Injectable } from '@nestjs/common';
import { Counters } from '../access/counters.js';
import { TooManyRequests } from '../errors.js';
import { Settings } from '../settings.js';

const BUDGETS = {
  requests: 'PINCHOFF_REQUESTS_A_MINUTE',
  pulls: 'PINCHOFF_PULLS_A_MINUTE',
} as const;

export type Budget = keyof typeof BUDGETS;

/** A part of one window's budget, which this instance may spend without asking again. */
interface Share {
  left: number;
  /** Whether the window has no more to give. */
  last: boolean;
  until: number;
}

const WINDOW_SECONDS = 60;
const SHARES_A_WINDOW = 200;
const MOST_CLIENTS = 50_000;

const keyOf = (budget: Budget, client: string): string => `${budget} ${client}`;

/**
 * Each instance draws small shares of a client's budget from one counter in Postgres. Together they
 * never admit more than the limit, and few requests cost a query.
 */
@Injectable()
export class RateLimits {
  private readonly shares = new Map<string, Share>();
  private readonly drawing = new Map<string, Promise<void>>();

  constructor(
    private readonly counters: Counters,
    private readonly settings: Settings,
  ) {}

  /** `client` is an organisation's id or, without credentials, a network address. */
  async spend(budget: Budget, client: string): Promise<void> {
    const key = keyOf(budget, client);
    const limit = this.settings.env[BUDGETS[budget]];
    while (!this.spendAtOnce(budget, client)) {
      const share = this.shares.get(key);
      const msLeft = share ? share.until - performance.now() : 0;
      if (share?.last && msLeft > 0) {
        throw new TooManyRequests(
          `over the limit of ${limit.toLocaleString('en')} ${budget} a minute (${BUDGETS[budget]})`,
          Math.ceil(msLeft / 1000),
        );
      }
      if (!this.drawing.has(key)) {
        this.drawing.set(
          key,
          this.draw(key, limit).finally(() => this.drawing.delete(key)),
        );
      }
      await this.drawing.get(key);
    }
  }

  /** Only from a share that is at hand. Says whether it could. */
  spendAtOnce(budget: Budget, client: string): boolean {
    const share = this.shares.get(keyOf(budget, client));
    if (!share || share.left <= 0 || share.until <= performance.now()) return false;
    share.left--;
    return true;
  }

  private async draw(key: string, limit: number): Promise<void> {
    const size = Math.ceil(limit / SHARES_A_WINDOW);
    const { count, secondsLeft } = await this.counters.add(key, size, WINDOW_SECONDS);
    if (this.shares.size >= MOST_CLIENTS) this.shares.clear();
    this.shares.set(key, {
      left: Math.min(size, limit - (count - size)),
      last: count >= limit,
      until: performance.now() + 1000 * secondsLeft,
    });
  }
}
