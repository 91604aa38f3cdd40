import { Injectable } from '@nestjs/common';
import { type Caller, requireScope } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database, type Transaction } from '../database/database.js';
import { toJson } from '../database/json.js';
import { found, PlatformError } from '../errors.js';
import { Jobs } from '../jobs/jobs.js';
import { sha256Of } from '../sha256.js';
import { Assembly, type Selection } from './assembly.js';
import { Electrical } from './electrical.js';
import { blockers, type GateName, judge, limitsDrift } from './gates.js';
import { Libraries, type Library } from './libraries.js';
import { asRelease, labelOf, type Manifest, type Release, signatureOf } from './manifest.js';
import { releaseAt, type ReleaseName, versionsOf } from './releases.js';
import { predecessor } from './versions.js';

/** Names the draft that its sender has seen, in case another has taken its place. */
export type DraftName = ReleaseName & { digest?: string };

export interface OpenDraft {
  db: Transaction;
  library: Library;
  id: string;
  /** With its gates judged by the library's present rules. */
  manifest: Manifest;
}

/** A release before it is published: its contents, its gates, and its sign-off. */
@Injectable()
export class Drafts {
  constructor(
    private readonly database: Database,
    private readonly libraries: Libraries,
    private readonly assembly: Assembly,
    private readonly electrical: Electrical,
    private readonly jobs: Jobs,
  ) {}

  /** Asked again for the same contents, it keeps the sign-off; other contents start afresh. */
  save(
    caller: Caller,
    name: ReleaseName,
    selection: Selection,
    newNotes?: string,
  ): Promise<Release> {
    requireScope(caller, 'data:read');
    return this.database.as(caller, async () => {
      await this.libraries.ensure(caller, name);
      return this.libraries.edit(caller, name, async (db, library) => {
        const earlier = await releaseAt(db, library.id, name.version);
        if (earlier) checkIsDraft(earlier);
        const notes = newNotes ?? earlier?.manifest.notes ?? '';
        const models = await this.assembly.select(caller, selection);
        const contents = models
          .flatMap(({ files }) => files.map((file) => `${file.sha256} ${file.name}`))
          .sort();
        const digest = sha256Of(JSON.stringify([contents, notes]));
        if (earlier?.digest === digest) {
          return store(db, earlier.id, await this.judged(caller, db, library, earlier.manifest));
        }
        const manifest = await this.judged(
          caller,
          db,
          library,
          await this.assembly.assemble(caller, name, models, notes),
        );
        const { organisationId, id: libraryId } = library;
        if (earlier) await db.release.delete({ where: { id: earlier.id } });
        await record(db, caller, 'release.drafted', labelOf(manifest), { digest });
        const data = {
          organisationId,
          libraryId,
          version: name.version,
          digest,
          manifest: toJson(manifest),
        };
        return asRelease(await db.release.create({ data }));
      });
    });
  }

  discard(caller: Caller, name: ReleaseName): Promise<void> {
    return this.libraries.edit(caller, name, async (db, library) => {
      const release = found(await releaseAt(db, library.id, name.version), 'release');
      checkIsDraft(release);
      await db.release.delete({ where: { id: release.id } });
      await record(db, caller, 'release.discarded', labelOf(release.manifest));
    });
  }

  /** An approval is of the waivers too, so a new one undoes it. */
  waive(caller: Caller, name: DraftName, gate: GateName, reason: string): Promise<Release> {
    return this.open(caller, name, async ({ db, id, manifest }) => {
      const blocker = blockers(manifest).find((one) => one.gate === gate);
      if (!blocker) throw new PlatformError('conflict', `the ${gate} gate has no failure to waive`);
      await record(db, caller, 'release.waived', labelOf(manifest), { ...blocker, reason });
      const waivers = [...manifest.waivers, { ...blocker, reason, ...signatureOf(caller) }];
      return store(db, id, { ...manifest, waivers, approved: undefined });
    });
  }

  approve(caller: Caller, name: DraftName): Promise<Release> {
    return this.open(caller, name, async ({ db, id, manifest }) => {
      if ([manifest.drafted, ...manifest.waivers].some(({ by }) => by === caller.email)) {
        throw new PlatformError(
          'forbidden',
          'the approval must come from someone who has neither drafted the release nor waived a gate',
        );
      }
      checkGates(manifest);
      await record(db, caller, 'release.approved', labelOf(manifest));
      return store(db, id, { ...manifest, approved: signatureOf(caller) });
    });
  }

  open<T>(caller: Caller, name: DraftName, work: (draft: OpenDraft) => Promise<T>): Promise<T> {
    return this.libraries.edit(caller, name, async (db, library) => {
      const release = found(await releaseAt(db, library.id, name.version), 'release');
      checkIsDraft(release);
      if ((name.digest ?? release.digest) !== release.digest) {
        throw new PlatformError(
          'conflict',
          `the draft ${labelOf(release.manifest)} has been replaced by another`,
        );
      }
      return work({
        db,
        library,
        id: release.id,
        manifest: await this.judged(caller, db, library, release.manifest),
      });
    });
  }

  private async judged(
    caller: Caller,
    db: Transaction,
    library: Library,
    manifest: Manifest,
  ): Promise<Manifest> {
    const { models } = manifest;
    const previous = predecessor(await versionsOf(db, library.id), manifest.version)?.version;
    const before =
      previous && limitsDrift(library.gates) && (await releaseAt(db, library.id, previous));
    const changes = before
      ? await this.electrical.compare(before, { organisationId: caller.organisationId, manifest })
      : [];
    const jobs = await this.jobs.many(
      caller,
      models.map(({ jobId }) => jobId),
    );
    const failedFits = jobs
      .flatMap(({ id, outcome }) => (outcome?.devices ?? []).map((device) => ({ ...device, id })))
      .filter(
        ({ id, name, status }) =>
          status === 'failed' &&
          models.some((model) => model.jobId === id && [model.name, model.device].includes(name)),
      )
      .map(({ name }) => name);
    return { ...manifest, previous, gates: judge(library.gates, models, failedFits, changes) };
  }
}

export function checkGates(manifest: Manifest): void {
  const faults = blockers(manifest).map(
    ({ gate, failures }) => `the ${gate} gate: ${failures.join('; ')}`,
  );
  if (faults.length === 0) return;
  throw new PlatformError(
    'gate-failed',
    `${labelOf(manifest)} is blocked by ${faults.join('; and by ')}. Mend the model, or record a waiver`,
  );
}

function checkIsDraft({ status, manifest }: Release): void {
  if (status === 'draft') return;
  throw new PlatformError(
    'version-exists',
    `${labelOf(manifest)} has been published already, and never changes; choose a new version`,
  );
}

async function store(db: Transaction, id: string, manifest: Manifest): Promise<Release> {
  return asRelease(
    await db.release.update({ where: { id }, data: { manifest: toJson(manifest) } }),
  );
}
