import { Injectable } from '@nestjs/common';
import type { Reader } from '../access/caller.js';
import { Batcher } from '../batcher.js';
import { Database } from '../database/database.js';
import type { Release as ReleaseRow } from '../database/generated/client.js';
import { pathOf, reaches } from './libraries.js';
import { asRelease, type Release } from './manifest.js';
import type { ReleaseName } from './releases.js';
import { isExact } from './versions.js';

interface Wanted {
  organisationId: string;
  path: string;
  version: string;
}

/** Finds published releases by exact version, as design tools ask for them, many to a query. */
@Injectable()
export class PinnedReleases {
  private readonly lookups = new Batcher((wanted: Wanted[]) => this.findAll(wanted));

  constructor(private readonly database: Database) {}

  /** Where this finds nothing, `Releases.resolve` finds it or says why not. */
  async find(reader: Reader, name: ReleaseName): Promise<Release | undefined> {
    const [{ organisationId }, path, { version }] = [reader, pathOf(name), name];
    if (!isExact(version) || !reaches(reader, path)) return undefined;
    return this.lookups.add(organisationId, { organisationId, path, version });
  }

  private async findAll(wanted: Wanted[]): Promise<(Release | undefined)[]> {
    const [paths, versions] = [wanted.map((one) => one.path), wanted.map((one) => one.version)];
    const rows = await this.database.apart(
      wanted[0],
      (db) => db.$queryRaw<(ReleaseRow & { place: number })[]>`
        SELECT r.*, place::int FROM unnest(${paths}::text[], ${versions}::text[])
          WITH ORDINALITY AS wanted (path, version, place)
        JOIN "Library" l ON l.path = wanted.path
        JOIN "Release" r ON r."libraryId" = l.id AND r.version = wanted.version
        WHERE r.status <> 'draft'`,
    );
    const byPlace = new Map(rows.map(({ place, ...row }) => [place, asRelease(row)]));
    return wanted.map((_, index) => byPlace.get(index + 1));
  }
}
