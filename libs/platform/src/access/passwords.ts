import { Injectable } from '@nestjs/common';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { User } from '../database/generated/client.js';
import { found, PlatformError } from '../errors.js';
import { sha256Of } from '../sha256.js';
import { Authenticator } from './authenticator.js';
import { type Caller, requireOperator } from './caller.js';
import { Counters } from './counters.js';
import { daysFromNow, hashPassword, newSecret, passwordMatches } from './secrets.js';

const WINDOW_MINUTES = 15;
// The tight limit is for one address, so that a stranger cannot cheaply lock someone out.
const MOST_TRIES = { fromOneAddress: 10, fromAll: 100 };
const RESET_DAYS = 1;

@Injectable()
export class Passwords {
  constructor(
    private readonly database: Database,
    private readonly counters: Counters,
    private readonly authenticator: Authenticator,
  ) {}

  /** The user whose password this is. Guessing is throttled. */
  async check(email: string, password: string, address: string): Promise<User> {
    const [here, anywhere] = [`sign-in ${email} ${address}`, `sign-in ${email}`];
    const count = (key: string, most: number): Promise<void> =>
      this.counters.throttle(key, most, 60 * WINDOW_MINUTES, 'too many wrong passwords');
    await count(here, MOST_TRIES.fromOneAddress);
    await count(anywhere, MOST_TRIES.fromAll);
    const user = await this.database.system.user.findUnique({ where: { email } });
    if (!(await passwordMatches(password, user?.passwordHash)) || !user) {
      throw new PlatformError('unauthenticated', 'the e-mail address or the password is wrong');
    }
    await this.counters.reset([here, anywhere]);
    return user;
  }

  async change(caller: Caller, current: string, password: string, address: string): Promise<void> {
    await this.set(await this.check(caller.email, current, address), password, caller.tokenId);
  }

  async issueReset(caller: Caller, email: string): Promise<{ secret: string; expiresAt: Date }> {
    requireOperator(caller);
    const { user } = this.database.system;
    const { id } = found(await user.findUnique({ where: { email } }), 'user');
    const [{ secret, hash }, expiresAt] = [newSecret('reset'), daysFromNow(RESET_DAYS)];
    await user.update({ where: { id }, data: { resetHash: hash, resetExpiresAt: expiresAt } });
    await this.database.as(caller, (db) => record(db, caller, 'password.reset-issued', email));
    return { secret, expiresAt };
  }

  async reset(secret: string, password: string): Promise<void> {
    const user = await this.database.system.user.findUnique({
      where: { resetHash: sha256Of(secret), resetExpiresAt: { gt: new Date() } },
    });
    if (!user) throw new PlatformError('unauthenticated', 'the reset is unknown, used or expired');
    await this.set(user, password);
  }

  /** Null takes the password away. Either way, the user's other sessions end. */
  async set({ id, email }: User, password: string | null, keptTokenId?: string): Promise<void> {
    const passwordHash = password === null ? null : await hashPassword(password);
    const { memberships } = await this.database.system.user.update({
      where: { id },
      data: { passwordHash, resetHash: null, resetExpiresAt: null },
      include: { memberships: { include: { organisation: true } } },
    });
    for (const { id: memberId, organisationId, organisation } of memberships) {
      const actor = { organisationId, organisation: organisation.name, email };
      await this.database.as(actor, async (db) => {
        await db.token.deleteMany({ where: { memberId, session: true, id: { not: keptTokenId } } });
        await record(db, actor, 'password.changed', email);
        this.authenticator.forgetAfterCommit();
      });
    }
  }
}
