import { Injectable } from '@nestjs/common';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { Member, MemberRole, Organisation } from '../database/generated/client.js';
import { PlatformError } from '../errors.js';
import { sha256Of } from '../sha256.js';
import { Authenticator } from './authenticator.js';
import { type Caller, SCOPES } from './caller.js';
import { Passwords } from './passwords.js';
import { daysFromNow, newSecret } from './secrets.js';

const SESSION_DAYS = 14;

type Membership = Member & { organisation: Organisation };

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
    const member = await this.memberOf(caller.userId, organisation);
    // This instance may still trust a session that has just been ended on another.
    if (!(await this.signOut(caller))) {
      throw new PlatformError('unauthenticated', 'the session has ended');
    }
    return this.issue(member, caller.expiresAt);
  }

  /** False if there was no such session. */
  signOut(caller: Caller): Promise<boolean> {
    return this.database.as(caller, async (db) => {
      const { count } = await db.token.deleteMany({ where: { id: caller.tokenId, session: true } });
      this.authenticator.forgetAfterCommit();
      return count > 0;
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
  async open(userId: string, organisation: string | undefined): Promise<Session> {
    return this.issue(await this.memberOf(userId, organisation), daysFromNow(SESSION_DAYS));
  }

  private async memberOf(userId: string, name: string | undefined): Promise<Membership> {
    const member = await this.database.system.member.findFirst({
      where: { userId, organisation: { name } },
      include: { organisation: true },
      orderBy: { id: 'asc' },
    });
    if (!member) {
      throw new PlatformError('forbidden', `you are not a member of ${name ?? 'any organisation'}`);
    }
    return member;
  }

  private async issue(member: Membership, expiresAt: Date): Promise<Session> {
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
