import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { Invitation, MemberRole } from '../database/generated/client.js';
import { found, PlatformError } from '../errors.js';
import { newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { sha256Of } from '../sha256.js';
import type { Actor, Caller } from './caller.js';
import { Passwords } from './passwords.js';
import { daysFromNow, hashPassword, newSecret, SHORTEST_PASSWORD } from './secrets.js';
import { type Session, Sessions } from './sessions.js';

const INVITATION_DAYS = 7;

export type IssuedInvitation = Invitation & { secret: string };

/** The product sends no mail: whoever invites passes the secret on. */
@Injectable()
export class Invitations {
  constructor(
    private readonly database: Database,
    private readonly passwords: Passwords,
    private readonly sessions: Sessions,
  ) {}

  create(actor: Actor, email: string, role: MemberRole): Promise<IssuedInvitation> {
    const { secret, hash } = newSecret('invite');
    const { organisationId } = actor;
    return this.database.as(actor, async (db) => {
      if (await db.member.findFirst({ where: { email } })) {
        throw new PlatformError('conflict', `${email} is a member already`);
      }
      await db.invitation.deleteMany({ where: { email } });
      const data = { organisationId, email, role, hash, expiresAt: daysFromNow(INVITATION_DAYS) };
      await record(db, actor, 'invitation.created', email, { role });
      return { ...(await db.invitation.create({ data })), secret };
    });
  }

  async list(caller: Caller, page: PageRequest): Promise<Page<Invitation>> {
    return pageOf(
      await this.database.as(caller, (db) => db.invitation.findMany(newestFirst(page, {}))),
      page,
    );
  }

  async revoke(caller: Caller, id: string): Promise<void> {
    await this.database.as(caller, async (db) => {
      const { email } = found(await db.invitation.findUnique({ where: { id } }), 'invitation');
      await db.invitation.deleteMany({ where: { id } });
      await record(db, caller, 'invitation.revoked', email);
    });
  }

  /** Someone who has an account gives its password; anyone else chooses one. */
  accept(secret: string, password: string, address: string): Promise<Session> {
    return this.redeem(secret, (email) => this.userFor(email, password, address));
  }

  /** `prove` gives the id of the user who has shown that the invited address is theirs. */
  async redeem(secret: string, prove: (email: string) => Promise<string>): Promise<Session> {
    const invitation = await this.database.system.invitation.findUnique({
      where: { hash: sha256Of(secret), expiresAt: { gt: new Date() } },
      include: { organisation: true },
    });
    if (!invitation) throw unusable();
    const { id, organisationId, email, role } = invitation;
    const actor = { organisationId, organisation: invitation.organisation.name, email };
    const userId = await prove(email);
    await this.database.as(actor, async (db) => {
      if ((await db.invitation.deleteMany({ where: { id } })).count === 0) throw unusable();
      await db.member.create({ data: { organisationId, userId, email, role } });
      await record(db, actor, 'member.joined', email, { role });
    });
    return this.sessions.open(userId, actor.organisation);
  }

  private async userFor(email: string, password: string, address: string): Promise<string> {
    const { user } = this.database.system;
    if (!(await user.findUnique({ where: { email } }))) {
      if (password.length < SHORTEST_PASSWORD) {
        throw new InputError(`choose a password of at least ${SHORTEST_PASSWORD} characters`);
      }
      const data = { email, passwordHash: await hashPassword(password) };
      await user.createMany({ data, skipDuplicates: true });
    }
    return (await this.passwords.check(email, password, address)).id;
  }
}

function unusable(): PlatformError {
  return new PlatformError('unauthenticated', 'the invitation is unknown, used or expired');
}
