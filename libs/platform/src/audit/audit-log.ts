import { Injectable } from '@nestjs/common';
import type { Caller } from '../access/caller.js';
import { Database } from '../database/database.js';
import type { AuditEntry as Row } from '../database/generated/client.js';
import type { Typed } from '../database/json.js';
import { newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';

export type AuditEntry = Typed<Row, { detail: Record<string, unknown> }>;

/** The database lets the product add entries and read them, and nothing more. */
@Injectable()
export class AuditLog {
  constructor(private readonly database: Database) {}

  async list(
    caller: Caller,
    request: PageRequest & { action?: string },
  ): Promise<Page<AuditEntry>> {
    const query = newestFirst(request, { action: { startsWith: request.action } });
    const rows = await this.database.as(caller, (db) => db.auditEntry.findMany(query));
    return pageOf(rows as AuditEntry[], request);
  }
}
