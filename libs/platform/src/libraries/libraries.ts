import { Injectable } from '@nestjs/common';
import { type Caller, type Reader, requireScope } from '../access/caller.js';
import { record } from '../audit/record.js';
import { BriefCache } from '../brief-cache.js';
import { Database, lock, type Transaction } from '../database/database.js';
import type { Library as LibraryRow, Visibility } from '../database/generated/client.js';
import { toJson, type Typed } from '../database/json.js';
import { notFound, PlatformError } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { DEFAULT_GATES, type Gates } from './gates.js';
import type { Located } from './manifest.js';

export type Library = Typed<LibraryRow, { gates: Gates }>;

export interface LibraryName {
  organisation: string;
  library: string;
}

export interface LibrarySettings {
  description?: string;
  visibility?: Visibility;
  gates?: Partial<Gates>;
  requireApproval?: boolean;
}

export interface CatalogueQuery extends PageRequest {
  /** Words, all of which must be in its path, its description, or a device or family. */
  search?: string;
  organisation?: string;
}

export const pathOf = ({ organisation, library }: LibraryName): string =>
  `${organisation}/${library}`;
/** A token may be for one library alone. */
export const reaches = ({ library }: Reader, path: string): boolean => (library ?? path) === path;
const asLibrary = (row: LibraryRow): Library => row as unknown as Library;

/** Row-level security decides which libraries a tenant sees: its own, the granted and the public. */
@Injectable()
export class Libraries {
  /** A pull that is repeated within the moment costs no query, and shares one audit entry. */
  readonly recentPulls = new BriefCache<Located>();

  constructor(private readonly database: Database) {}

  get(reader: Reader, name: LibraryName): Promise<Library> {
    const path = pathOf(name);
    return this.database.as(reader, async (db) => {
      const reachable = reaches(reader, path);
      const row = reachable && (await db.library.findUnique({ where: { path } }));
      if (row) return asLibrary(row);
      const grant = reachable && (await db.grant.findFirst({ where: { libraryPath: path } }));
      if (grant && grant.expiresAt) {
        throw new PlatformError(
          'grant-expired',
          `your grant to ${path} expired at ${grant.expiresAt.toISOString()}`,
        );
      }
      throw notFound('library');
    });
  }

  async many(reader: Reader, ids: readonly string[]): Promise<Library[]> {
    const where = { id: { in: [...ids] }, path: reader.library ?? undefined };
    return (await this.database.as(reader, (db) => db.library.findMany({ where }))).map(asLibrary);
  }

  /** Works on one of the caller's own libraries, while nobody else does. */
  edit<T>(
    caller: Caller,
    name: LibraryName,
    work: (db: Transaction, library: Library) => Promise<T>,
  ): Promise<T> {
    return this.database.as(caller, async (db) => {
      if (name.organisation === caller.organisation) await lock(db, `library ${pathOf(name)}`);
      this.database.afterCommit(() => this.recentPulls.clear());
      return work(db, await this.own(caller, name));
    });
  }

  async own(caller: Caller, name: LibraryName): Promise<Library> {
    const library = await this.get(caller, name);
    if (library.organisationId === caller.organisationId) return library;
    throw new PlatformError(
      'forbidden',
      `only ${name.organisation} may do this with ${library.path}`,
    );
  }

  /** Makes the library, with the default settings, if it is new. */
  async ensure(caller: Caller, name: LibraryName): Promise<void> {
    const path = pathOf(name);
    if (name.organisation !== caller.organisation || !reaches(caller, path)) return;
    await this.database.as(caller, async (db) => {
      const data = { organisationId: caller.organisationId, path, gates: toJson(DEFAULT_GATES) };
      const { count } = await db.library.createMany({ data, skipDuplicates: true });
      if (count > 0) await record(db, caller, 'library.created', path);
    });
  }

  /** Those whom the gates bind cannot change them: that takes an admin. */
  configure(caller: Caller, name: LibraryName, settings: LibrarySettings): Promise<Library> {
    const { description, visibility, gates, requireApproval } = settings;
    if ([visibility, gates, requireApproval].some((setting) => setting !== undefined))
      requireScope(caller, 'admin');
    return this.database.as(caller, async (db) => {
      await this.ensure(caller, name);
      return this.edit(caller, name, async (_, { id, path, gates: current }) => {
        const data = {
          description,
          visibility,
          requireApproval,
          gates: gates && toJson({ ...current, ...gates }),
        };
        await record(db, caller, 'library.configured', path, data);
        return asLibrary(await db.library.update({ where: { id }, data }));
      });
    });
  }

  async search(reader: Reader, query: CatalogueQuery): Promise<Page<Library>> {
    // Prisma passes LIKE's wildcards through.
    const literal = (text: string): string => text.replace(/[\\%_]/g, '\\$&');
    const words = query.search?.split(/\s+/).filter(Boolean) ?? [];
    const AND = [
      { path: reader.library ?? undefined },
      { path: { startsWith: query.organisation && `${literal(query.organisation)}/` } },
      ...words.map((word) => {
        const holds = { contains: literal(word), mode: 'insensitive' } as const;
        return { OR: [{ path: holds }, { description: holds }, { keywords: holds }] };
      }),
    ];
    const rows = await this.database.as(reader, (db) =>
      db.library.findMany(newestFirst(query, { AND })),
    );
    return mapPage(pageOf(rows, query), asLibrary);
  }
}
