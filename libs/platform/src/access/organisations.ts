import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import { record } from '../audit/record.js';
import { Database, lock } from '../database/database.js';
import { PlatformError } from '../errors.js';
import { Log } from '../log.js';
import { Settings } from '../settings.js';
import { Authenticator } from './authenticator.js';
import { type Caller, requireOperator, SCOPES } from './caller.js';
import { Invitations, type IssuedInvitation } from './invitations.js';
import { hashPassword, newSecret } from './secrets.js';

const FIRST_ORGANISATION = 'demo';
const ACTING_OPERATORS = { where: { role: 'admin', user: { operator: true } } } as const;

export interface FirstLogin {
  email: string;
  password: string;
  token: string;
}

@Injectable()
export class Organisations {
  constructor(
    private readonly database: Database,
    private readonly invitations: Invitations,
    private readonly authenticator: Authenticator,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /**
   * On a new installation, makes the first organisation and its admin, who is also the operator.
   * Credentials that it makes up go to `keep` before the commit, so that they cannot be lost.
   */
  found(keep: (login: FirstLogin) => Promise<void>): Promise<boolean> {
    return this.database.system.$transaction(async (db) => {
      await lock(db, 'first organisation');
      if (await db.user.findFirst()) return false;
      const { PINCHOFF_OPERATOR_EMAIL: email, PINCHOFF_OPERATOR_PASSWORD: given } =
        this.settings.env;
      const password = given ?? randomBytes(12).toString('hex');
      const { id: organisationId } = await db.organisation.create({
        data: { name: FIRST_ORGANISATION },
      });
      const { id: userId } = await db.user.create({
        data: { email, operator: true, passwordHash: await hashPassword(password) },
      });
      const { id: memberId } = await db.member.create({
        data: { organisationId, userId, email, role: 'admin' },
      });
      if (given) return true;
      const { secret, hash } = newSecret('token');
      await db.token.create({
        data: { organisationId, memberId, hash, name: 'first login', scopes: [...SCOPES] },
      });
      await keep({ email, password, token: secret });
      return true;
    });
  }

  /** The operator does not become a member: the invitation is for the first admin. */
  async create(caller: Caller, name: string, adminEmail: string): Promise<IssuedInvitation> {
    requireOperator(caller);
    const { organisation } = this.database.system;
    await organisation.createMany({ data: { name }, skipDuplicates: true });
    // One that nobody has joined can be offered again, since its invitation may have been lost.
    const unclaimed = await organisation.findUnique({ where: { name, members: { none: {} } } });
    if (!unclaimed) throw new PlatformError('conflict', `there is an organisation ${name} already`);
    const actor = { organisationId: unclaimed.id, organisation: name, email: caller.email };
    await this.database.as(actor, (db) => db.invitation.deleteMany());
    const invitation = await this.invitations.create(actor, adminEmail, 'admin');
    await this.database.as(caller, (db) => record(db, caller, 'organisation.created', name));
    return invitation;
  }

  /** Its rows go at once, and its files when they are next collected. `name` is to confirm. */
  async remove(caller: Caller, name: string): Promise<void> {
    const { organisationId: id, organisation, email } = caller;
    if (name !== organisation) {
      throw new InputError(`these credentials are for ${organisation}, not for ${name}`);
    }
    await this.database.system.$transaction(async (db) => {
      await lock(db, 'operators');
      const operators = await db.member.count(ACTING_OPERATORS);
      const members = await db.member.findMany({ where: { organisationId: id } });
      await db.organisation.deleteMany({ where: { id } });
      await db.user.deleteMany({
        where: { id: { in: members.map(({ userId }) => userId) }, memberships: { none: {} } },
      });
      if (operators > 0 && (await db.member.count(ACTING_OPERATORS)) === 0) {
        throw new PlatformError('conflict', 'that would leave the server without an operator');
      }
    });
    this.authenticator.forget();
    // Its audit log has gone with it.
    this.log.logger.warn({ organisation, organisationId: id, by: email }, 'organisation deleted');
  }
}
