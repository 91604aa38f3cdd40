import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import type { Caller } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { Grant } from '../database/generated/client.js';
import { checkAffected, found } from '../errors.js';
import { newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Libraries, type LibraryName } from './libraries.js';

@Injectable()
export class Grants {
  constructor(
    private readonly database: Database,
    private readonly libraries: Libraries,
  ) {}

  /** Granting again changes the expiry. */
  grant(
    caller: Caller,
    name: LibraryName,
    granteeName: string,
    expiresAt: Date | null,
  ): Promise<Grant> {
    return this.libraries.edit(
      caller,
      name,
      async (db, { id: libraryId, organisationId, path }) => {
        if (expiresAt && expiresAt <= new Date()) throw new InputError('the expiry is in the past');
        if (granteeName === caller.organisation) throw new InputError(`${path} is your own`);
        const grantee = await this.database.system.organisation.findUnique({
          where: { name: granteeName },
        });
        const { id: granteeId } = found(grantee, 'organisation');
        await record(db, caller, 'grant.created', path, { grantee: granteeName, expiresAt });
        return db.grant.upsert({
          where: { granteeId_libraryId: { granteeId, libraryId } },
          create: {
            organisationId,
            libraryId,
            libraryPath: path,
            granteeId,
            granteeName,
            expiresAt,
          },
          update: { expiresAt },
        });
      },
    );
  }

  revoke(caller: Caller, name: LibraryName, granteeName: string): Promise<void> {
    return this.libraries.edit(caller, name, async (db, { id: libraryId, path }) => {
      checkAffected(await db.grant.deleteMany({ where: { libraryId, granteeName } }), 'grant');
      await record(db, caller, 'grant.revoked', path, { grantee: granteeName });
    });
  }

  list(caller: Caller, name: LibraryName, page: PageRequest): Promise<Page<Grant>> {
    return this.database.as(caller, async (db) => {
      const { id: libraryId } = await this.libraries.own(caller, name);
      return pageOf(await db.grant.findMany(newestFirst(page, { libraryId })), page);
    });
  }
}
