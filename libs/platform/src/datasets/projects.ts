import { Injectable } from '@nestjs/common';
import type { Caller } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { Project } from '../database/generated/client.js';
import { found } from '../errors.js';
import { newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';

@Injectable()
export class Projects {
  constructor(private readonly database: Database) {}

  /** Makes it if it is new. */
  ensure(caller: Caller, name: string): Promise<Project> {
    return this.database.as(caller, async (db) => {
      const data = { organisationId: caller.organisationId, name };
      const { count } = await db.project.createMany({ data, skipDuplicates: true });
      if (count > 0) await record(db, caller, 'project.created', name);
      return db.project.findFirstOrThrow({ where: { name } });
    });
  }

  async get(caller: Caller, id: string): Promise<Project> {
    return found((await this.many(caller, [id])).at(0), 'project');
  }

  many(caller: Caller, ids: readonly string[]): Promise<Project[]> {
    return this.database.as(caller, (db) =>
      db.project.findMany({ where: { id: { in: [...ids] } } }),
    );
  }

  async list(caller: Caller, page: PageRequest): Promise<Page<Project>> {
    return pageOf(
      await this.database.as(caller, (db) => db.project.findMany(newestFirst(page, {}))),
      page,
    );
  }
}
