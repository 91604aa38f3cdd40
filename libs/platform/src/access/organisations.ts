import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { record } from '../audit/record.js';
import { Database, lock } from '../database/database.js';
import { PlatformError } from '../errors.js';
import { type Caller, requireOperator, SCOPES } from './caller.js';
import { Invitations, type IssuedInvitation } from './invitations.js';
import { hashPassword, newSecret } from './secrets.js';

const FIRST = { organisation: 'demo', email: 'admin@demo.example' };

export interface FirstLogin {
  email: string;
  password: string;
  token: string;
}

export interface Usage {
  members: number;
  datasets: number;
  files: number;
  uploadedBytes: number;
  jobs: number;
  unfinishedJobs: number;
  jobSeconds: number;
  releases: number;
}

@Injectable()
export class Organisations {
  constructor(
    private readonly database: Database,
    private readonly invitations: Invitations,
  ) {}

  /**
   * On a new installation, makes the first organisation and its admin, who is also the operator.
   * `keep` runs before the commit, so that the credentials cannot be lost.
   */
  found(keep: (login: FirstLogin) => Promise<void>): Promise<boolean> {
    return this.database.system.$transaction(async (db) => {
      await lock(db, 'first organisation');
      if (await db.user.findFirst()) return false;
      const { email } = FIRST;
      const [password, { secret, hash }] = [randomBytes(12).toString('hex'), newSecret('token')];
      const { id: organisationId } = await db.organisation.create({
        data: { name: FIRST.organisation },
      });
      const { id: userId } = await db.user.create({
        data: { email, operator: true, passwordHash: await hashPassword(password) },
      });
      const { id: memberId } = await db.member.create({
        data: { organisationId, userId, email, role: 'admin' },
      });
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

  async usage(caller: Caller): Promise<Usage> {
    const [usage] = await this.database.as(
      caller,
      (db) => db.$queryRaw<Usage[]>`SELECT
        (SELECT count(*) FROM "Member")::int AS members,
        (SELECT count(*) FROM "Dataset")::int AS datasets,
        (SELECT count(*) FROM "DataFile")::int AS files,
        (SELECT coalesce(sum(size), 0) FROM (SELECT DISTINCT sha256, size FROM "DataFile") f)::float8
          AS "uploadedBytes",
        (SELECT count(*) FROM "Job" WHERE "parentId" IS NULL)::int AS jobs,
        (SELECT count(*) FROM "Job" WHERE "parentId" IS NULL AND "finishedAt" IS NULL)::int
          AS "unfinishedJobs",
        (SELECT coalesce(extract(epoch FROM sum("finishedAt" - "startedAt")), 0)
          FROM "Job" WHERE "parentId" IS NULL)::float8 AS "jobSeconds",
        (SELECT count(*) FROM "Release" WHERE "organisationId" = current_tenant())::int AS releases`,
    );
    return usage;
  }
}
