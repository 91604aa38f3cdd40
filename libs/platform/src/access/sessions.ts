import { Injectable } from '@nestjs/common';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { MemberRole } from '../database/generated/enums.js';
import { PlatformError } from '../errors.js';
import { sha256Of } from '../storage/scratch.js';
import { Authenticator } from './authenticator.js';
import { type Caller, SCOPES } from './caller.js';
import { Passwords } from './passwords.js';
import { daysFromNow, newSecret } from './secrets.js';

const SESSION_DAYS = 14;

export interface Session {
  token: string;
  organisation: string;
  expiresAt: Date;
}

export interface SignIn {
  email: string;
  password: string;
  /** By default, the first that the user joined. */
  organisation?: string;
}

export interface Identity extends Caller {
  csrfToken: string;
  organisations: { name: string; role: MemberRole }[];
}

/** A page of another site can make a browser send the cookie, but cannot read this. */
export function csrfTokenOf({ privateKey }: Caller): string {
  return sha256Of(`csrf:${privateKey}`);
}

/** A session is a token with all of its member's rights, in one organisation. */
@Injectable()
export class Sessions {
  constructor(
    private readonly database: Database,
    private readonly passwords: Passwords,
    private readonly authenticator: Authenticator,
  ) {}

  async signIn({ email, password, organisation }: SignIn, address: string): Promise<Session> {
    const user = await this.passwords.check(email, password, address);
    return this.open(user.id, organisation);
  }

  /** An API token belongs to one organisation, and must never lead to another. */
  async switchTo(caller: Caller, organisation: string): Promise<Session> {
    if (!caller.session || !caller.expiresAt) {
      throw new PlatformError('forbidden', 'only a sign-in can switch organisation');
    }
    const session = await this.open(caller.userId, organisation, caller.expiresAt);
    await this.signOut(caller);
    return session;
  }

  async signOut(caller: Caller): Promise<void> {
    await this.database.as(caller, async (db) => {
      await db.token.deleteMany({ where: { id: caller.tokenId, session: true } });
      this.authenticator.forgetAfterCommit();
    });
  }

  async identify(caller: Caller): Promise<Identity> {
    const memberships = await this.database.system.member.findMany({
      where: caller.session ? { userId: caller.userId } : { id: caller.memberId },
      include: { organisation: true },
      orderBy: { id: 'asc' },
    });
    const organisations = memberships.map(({ organisation: { name }, role }) => ({ name, role }));
    return { ...caller, organisations, csrfToken: csrfTokenOf(caller) };
  }

  /** For a user who has proved who they are. */
  async open(
    userId: string,
    name: string | undefined,
    expiresAt: Date = daysFromNow(SESSION_DAYS),
  ): Promise<Session> {
    const member = await this.database.system.member.findFirst({
      where: { userId, organisation: { name } },
      include: { organisation: true },
      orderBy: { id: 'asc' },
    });
    if (!member) {
      throw new PlatformError('forbidden', `you are not a member of ${name ?? 'any organisation'}`);
    }
    const { id: memberId, organisationId, email } = member;
    const actor = { organisationId, organisation: member.organisation.name, email };
    const { secret, hash } = newSecret('session');
    await this.database.as(actor, async (db) => {
      await db.token.create({
        data: {
          organisationId,
          memberId,
          hash,
          expiresAt,
          session: true,
          name: 'sign-in',
          scopes: [...SCOPES],
        },
      });
      await record(db, actor, 'member.signed-in', email);
    });
    return { token: secret, organisation: actor.organisation, expiresAt };
  }
}
