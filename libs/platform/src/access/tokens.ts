import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { Token as TokenRow } from '../database/generated/client.js';
import { found, PlatformError } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Authenticator } from './authenticator.js';
import type { Caller, Scope } from './caller.js';
import { newSecret } from './secrets.js';

export type Token = TokenRow & { owner: string };

export interface TokenRequest {
  name: string;
  scopes: Scope[];
  expiresAt?: Date;
  library?: string;
}

@Injectable()
export class Tokens {
  constructor(
    private readonly database: Database,
    private readonly authenticator: Authenticator,
  ) {}

  /** The secret is shown this once. A token is never stronger than the one that made it. */
  async create(caller: Caller, request: TokenRequest): Promise<Token & { secret: string }> {
    const { name, scopes, library = caller.library } = request;
    const latest = caller.session ? null : caller.expiresAt;
    const expiresAt = request.expiresAt ?? latest;
    if (expiresAt && expiresAt <= new Date()) throw new InputError('the expiry is in the past');
    if (library && scopes.includes('admin')) {
      throw new InputError('a token for one library cannot have the scope admin');
    }
    if (
      scopes.some((scope) => !caller.scopes.includes(scope)) ||
      (caller.library && library !== caller.library) ||
      (latest && expiresAt && expiresAt > latest)
    ) {
      throw new PlatformError(
        'forbidden',
        'a token cannot have more rights, or last longer, than its maker',
      );
    }
    const { organisationId, memberId, email } = caller;
    const { secret, hash } = newSecret('token');
    return this.database.as(caller, async (db) => {
      const data = { organisationId, memberId, name, scopes, library, expiresAt, hash };
      const token = await db.token.create({ data });
      await record(db, caller, 'token.created', name, { scopes, library, expiresAt });
      return { ...token, owner: email, secret };
    });
  }

  async list(caller: Caller, page: PageRequest): Promise<Page<Token>> {
    const rows = await this.database.as(caller, (db) =>
      db.token.findMany({ ...newestFirst(page, managedBy(caller)), include: { member: true } }),
    );
    return mapPage(pageOf(rows, page), (row) => ({ ...row, owner: row.member.email }));
  }

  async revoke(caller: Caller, id: string): Promise<void> {
    await this.database.as(caller, async (db) => {
      const token = found(
        await db.token.findFirst({ where: { id, ...managedBy(caller) } }),
        'token',
      );
      await db.token.deleteMany({ where: { id } });
      await record(db, caller, 'token.revoked', token.name);
      this.authenticator.forgetAfterCommit();
    });
  }
}

function managedBy({ scopes, memberId }: Caller): { session: false; memberId?: string } {
  return { session: false, ...(!scopes.includes('admin') && { memberId }) };
}
