import { Injectable } from '@nestjs/common';
import { record } from '../audit/record.js';
import { Database, lock, type Transaction } from '../database/database.js';
import type { Member, MemberRole } from '../database/generated/client.js';
import { found, PlatformError } from '../errors.js';
import { oldestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Authenticator } from './authenticator.js';
import type { Caller } from './caller.js';

@Injectable()
export class Members {
  constructor(
    private readonly database: Database,
    private readonly authenticator: Authenticator,
  ) {}

  async list(caller: Caller, page: PageRequest): Promise<Page<Member>> {
    return pageOf(
      await this.database.as(caller, (db) => db.member.findMany(oldestFirst(page, {}))),
      page,
    );
  }

  setRole(caller: Caller, id: string, role: MemberRole): Promise<Member> {
    return this.change(caller, id, async (db, { email }) => {
      await record(db, caller, 'member.role-changed', email, { role });
      return db.member.update({ where: { id }, data: { role } });
    });
  }

  /** The member's tokens and sessions go too. */
  async remove(caller: Caller, id: string): Promise<void> {
    await this.change(caller, id, async (db, { email }) => {
      await record(db, caller, 'member.removed', email);
      return db.member.delete({ where: { id } });
    });
  }

  private change(
    caller: Caller,
    id: string,
    apply: (db: Transaction, member: Member) => Promise<Member>,
  ): Promise<Member> {
    return this.database.as(caller, async (db) => {
      await lock(db, `members ${caller.organisationId}`);
      const member = await apply(
        db,
        found(await db.member.findUnique({ where: { id } }), 'member'),
      );
      if ((await db.member.count({ where: { role: 'admin' } })) === 0) {
        throw new PlatformError('conflict', 'an organisation must keep at least one admin');
      }
      this.authenticator.forgetAfterCommit();
      return member;
    });
  }
}
