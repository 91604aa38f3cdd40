import { Injectable } from '@nestjs/common';
import type { Caller, Reader } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database, type Transaction } from '../database/database.js';
import type { ReleaseStatus } from '../database/generated/enums.js';
import { checkAffected, found, PlatformError } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Libraries, type Library, type LibraryName } from './libraries.js';
import { asRelease, type Release } from './manifest.js';
import { bestMatch, type Candidate, isExact, isTag, LATEST } from './versions.js';

export interface ReleaseName extends LibraryName {
  /** An exact version; for reading, also a range or a tag. */
  version: string;
}

export interface Tag {
  name: string;
  version: string;
}

const MOST_VERSIONS_NAMED = 5;
const SUMMARY = { version: true, status: true } as const;

export function versionsOf(db: Transaction, libraryId: string): Promise<Candidate[]> {
  return db.release.findMany({ where: { libraryId }, select: SUMMARY, orderBy: { id: 'desc' } });
}

export async function releaseAt(
  db: Transaction,
  libraryId: string,
  version: string,
): Promise<Release | undefined> {
  const row = await db.release.findUnique({ where: { libraryId_version: { libraryId, version } } });
  return row ? asRelease(row) : undefined;
}

/** To be called whenever a release changes its status. */
export async function refreshCatalogue(db: Transaction, id: string): Promise<void> {
  const latest = bestMatch(await versionsOf(db, id), '*')?.version ?? null;
  const models = (latest && (await releaseAt(db, id, latest))?.manifest.models) || [];
  const keywords = [...new Set(models.flatMap(({ device, family }) => [device, family]))].join(' ');
  await db.library.update({ where: { id }, data: { latest, keywords } });
}

/** Drafts are for those who can see the data behind them; other tenants never get the rows. */
const hidesDrafts = ({ scopes }: Reader): boolean =>
  !scopes.includes('data:read') && !scopes.includes('libraries:write');

@Injectable()
export class Releases {
  constructor(
    private readonly database: Database,
    private readonly libraries: Libraries,
  ) {}

  /** A draft or a withdrawn release is found only by its exact version. */
  resolve(reader: Reader, name: ReleaseName): Promise<Release> {
    return this.database.as(reader, async (db) => {
      const library = await this.libraries.get(reader, name);
      const version = await versionFor(db, library, name.version);
      const release = version === undefined ? undefined : await releaseAt(db, library.id, version);
      if (release && !(release.status === 'draft' && hidesDrafts(reader))) return release;
      const usable = (await versionsOf(db, library.id)).filter(
        ({ status }) => status === 'published' || status === 'deprecated',
      );
      const newest = usable
        .slice(0, MOST_VERSIONS_NAMED)
        .map((one) => one.version)
        .join(', ');
      throw new PlatformError(
        'no-matching-version',
        `no release of ${library.path} matches ${name.version}; ${newest ? `the newest are ${newest}` : 'it has none'}`,
      );
    });
  }

  list(reader: Reader, name: LibraryName, page: PageRequest): Promise<Page<Release>> {
    return this.database.as(reader, async (db) => {
      const { id: libraryId } = await this.libraries.get(reader, name);
      const status = hidesDrafts(reader) ? { not: 'draft' as const } : undefined;
      return mapPage(
        pageOf(await db.release.findMany(newestFirst(page, { libraryId, status })), page),
        asRelease,
      );
    });
  }

  /** Its bytes stay as they were. Withdrawal is final. */
  setStatus(
    caller: Caller,
    name: ReleaseName,
    status: Exclude<ReleaseStatus, 'draft'>,
    reason?: string,
  ): Promise<Release> {
    return this.libraries.edit(caller, name, async (db, { id: libraryId, path }) => {
      const {
        id,
        version,
        status: before,
      } = found(await releaseAt(db, libraryId, name.version), 'release');
      if (before === 'draft' || before === 'withdrawn' || before === status) {
        throw new PlatformError(
          'conflict',
          `${path}@${version} is ${before === 'draft' ? 'a draft' : before}`,
        );
      }
      if (status === 'withdrawn') await db.tag.deleteMany({ where: { releaseId: id } });
      await record(
        db,
        caller,
        `release.${status === 'published' ? 'restored' : status}`,
        `${path}@${version}`,
        { reason },
      );
      const row = await db.release.update({
        where: { id },
        data: { status, statusReason: reason ?? null },
      });
      await refreshCatalogue(db, libraryId);
      return asRelease(row);
    });
  }

  tags(reader: Reader, name: LibraryName): Promise<Tag[]> {
    return this.database.as(reader, async (db) => {
      const { id: libraryId, latest } = await this.libraries.get(reader, name);
      const tags = await db.tag.findMany({
        where: { libraryId },
        include: { release: { select: SUMMARY } },
        orderBy: { name: 'asc' },
      });
      return [
        ...(latest ? [{ name: LATEST, version: latest }] : []),
        ...tags.map((tag) => ({ name: tag.name, version: tag.release.version })),
      ];
    });
  }

  setTag(caller: Caller, name: ReleaseName, tag: string): Promise<Tag> {
    return this.libraries.edit(
      caller,
      name,
      async (db, { id: libraryId, organisationId, path }) => {
        const {
          id: releaseId,
          version,
          status,
        } = found(await releaseAt(db, libraryId, name.version), 'release');
        if (status === 'draft' || status === 'withdrawn') {
          throw new PlatformError('conflict', `a ${status} release cannot be tagged`);
        }
        await db.tag.deleteMany({ where: { libraryId, name: tag } });
        await db.tag.create({ data: { organisationId, libraryId, name: tag, releaseId } });
        await record(db, caller, 'tag.set', `${path}@${tag}`, { version });
        return { name: tag, version };
      },
    );
  }

  removeTag(caller: Caller, name: LibraryName, tag: string): Promise<void> {
    return this.libraries.edit(caller, name, async (db, { id: libraryId, path }) => {
      checkAffected(await db.tag.deleteMany({ where: { libraryId, name: tag } }), 'tag');
      await record(db, caller, 'tag.removed', `${path}@${tag}`);
    });
  }
}

async function versionFor(
  db: Transaction,
  { id: libraryId, latest }: Library,
  selector: string,
): Promise<string | undefined> {
  if (isExact(selector)) return selector;
  if (selector === LATEST) return latest ?? undefined;
  if (isTag(selector)) {
    const tag = await db.tag.findFirst({
      where: { libraryId, name: selector },
      include: { release: { select: SUMMARY } },
    });
    return tag?.release.version;
  }
  return bestMatch(await versionsOf(db, libraryId), selector)?.version;
}
