import { Injectable } from '@nestjs/common';
import { type Caller, requireScope } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import { toJson } from '../database/json.js';
import { PlatformError } from '../errors.js';
import type { Job } from '../jobs/job.js';
import { Jobs } from '../jobs/jobs.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { Blobs } from '../storage/blobs.js';
import { namedFile, Scratch, type StagedFile } from '../storage/scratch.js';
import { Quotas } from '../tenancy/quotas.js';
import { checkGates, type DraftName, Drafts } from './drafts.js';
import { Libraries } from './libraries.js';
import {
  asRelease,
  labelOf,
  type Manifest,
  MANIFEST_FILE,
  type Release,
  signatureOf,
} from './manifest.js';
import { refreshCatalogue, type ReleaseName, Releases } from './releases.js';

@Injectable()
export class Publisher {
  constructor(
    private readonly database: Database,
    private readonly blobs: Blobs,
    private readonly sandbox: Sandbox,
    private readonly libraries: Libraries,
    private readonly releases: Releases,
    private readonly drafts: Drafts,
    private readonly jobs: Jobs,
    private readonly quotas: Quotas,
  ) {}

  /** Every byte is stored before the one update that makes the release visible. */
  publish(caller: Caller, name: DraftName): Promise<Release> {
    return this.drafts.open(caller, name, async ({ db, library, id, manifest: draft }) => {
      checkGates(draft);
      if (library.requireApproval && !draft.approved) {
        throw new PlatformError(
          'approval-required',
          `${labelOf(draft)} is a draft, and needs a second person's approval`,
        );
      }
      const manifest = { ...draft, published: signatureOf(caller) };
      const [manifestFile, archive] = await Scratch.during((scratch) =>
        this.seal(caller, manifest, scratch),
      );
      await record(db, caller, 'release.published', labelOf(manifest), {
        manifestSha256: manifestFile.sha256,
      });
      const data = {
        status: 'published',
        publishedAt: manifest.published.at,
        manifest: toJson(manifest),
        manifestFile: toJson(namedFile(manifestFile)),
        archive: toJson(namedFile(archive)),
      } as const;
      const row = await db.release.update({ where: { id }, data });
      await refreshCatalogue(db, library.id);
      return asRelease(row);
    });
  }

  /** Runs each job of the release's chain again from the raw bytes, in the chain's order. */
  rerun(caller: Caller, name: ReleaseName): Promise<Job[]> {
    requireScope(caller, 'libraries:read');
    return this.database.as(caller, async () => {
      await this.libraries.own(caller, name);
      const { manifest } = await this.releases.resolve(caller, name);
      const jobs = [];
      for (const { id, ...request } of manifest.chain.jobs) {
        const { projectId } = await this.jobs.get(caller, id);
        jobs.push(await this.jobs.submit(caller, { ...request, projectId, fresh: true }));
      }
      return jobs;
    });
  }

  private async seal(
    caller: Caller,
    manifest: Manifest,
    scratch: Scratch,
  ): Promise<[StagedFile, StagedFile]> {
    const text = Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
    const manifestFile = { name: MANIFEST_FILE, ...(await scratch.receive([text])) };
    const files = [manifestFile];
    for (const { name, sha256 } of manifest.files)
      files.push({ name, ...(await this.blobs.stage(caller, sha256, scratch)) });
    const zip = await this.sandbox.inTurn('archive', files, scratch);
    await this.quotas.reserveStorage(caller, [manifestFile, zip]);
    await this.blobs.put(caller, [manifestFile, zip]);
    return [
      manifestFile,
      { name: `${manifest.library.replace('/', '-')}-${manifest.version}.zip`, ...zip },
    ];
  }
}
