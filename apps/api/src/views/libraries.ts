import {
  blockers,
  GATE_NAMES,
  type Library,
  type Release,
  ReleaseStatus,
  type Tenant,
  Visibility,
} from 'pinchoff/platform';
import { z } from 'zod';
import { id, json, namedFileView, numbers, timestamp } from './common.js';
import { driftView } from './electrical.js';
import { modelFacts } from './jobs.js';

export const visibility = z.enum(Visibility).meta({ id: 'Visibility' });
export const gateName = z.enum(GATE_NAMES);

export const libraryView = z
  .object({
    id,
    path: z.string().describe('organisation/name'),
    description: z.string(),
    visibility,
    own: z.boolean(),
    latest: z.string().nullable().describe('The version that the tag `latest` gives.'),
    gates: z.object({ physics: z.boolean(), maxErrors: numbers, maxDrift: driftView }),
    requireApproval: z.boolean(),
    createdAt: timestamp,
  })
  .meta({ id: 'Library' });

export function libraryFor({
  organisationId,
}: Tenant): (library: Library) => z.input<typeof libraryView> {
  return (library) => ({ ...library, own: library.organisationId === organisationId });
}

const signatureView = z.object({ by: z.string(), at: z.string() }).meta({ id: 'Signature' });
const gateView = z.object({ gate: gateName, failures: z.array(z.string()) }).meta({ id: 'Gate' });

const chainView = z
  .object({
    jobs: z.array(
      z.object({
        id,
        method: z.string(),
        options: json,
        version: z.string(),
        datasetIds: z.array(id),
        modelIds: z.array(id),
        outputs: z.array(namedFileView),
      }),
    ),
    datasets: z.array(
      z.object({
        id,
        parentIds: z.array(id),
        jobId: id.optional(),
        corrections: z.array(json),
        files: z.array(namedFileView),
      }),
    ),
  })
  .meta({ id: 'Chain', description: 'Every job and dataset behind a release, oldest first.' });

export const releaseSummaryView = z
  .object({
    id,
    libraryId: id,
    library: z.string(),
    version: z.string(),
    status: z.enum(ReleaseStatus).meta({ id: 'ReleaseStatus' }),
    statusReason: z.string().nullable(),
    notes: z.string(),
    drafted: signatureView,
    approved: signatureView.optional(),
    published: signatureView.optional(),
  })
  .meta({ id: 'ReleaseSummary' });

export const releaseView = releaseSummaryView
  .extend({
    digest: z
      .string()
      .describe('Of its cards and notes. Send it back to act on exactly what you saw.'),
    include: z.string(),
    models: z.array(
      z.object({ ...modelFacts, files: z.array(z.string()) }).meta({ id: 'ReleasedModel' }),
    ),
    files: z.array(namedFileView),
    manifestFile: namedFileView.nullable(),
    archive: namedFileView.nullable(),
    previous: z.string().optional().describe('The release that it follows.'),
    gates: z.array(gateView),
    blockers: z.array(gateView).describe('The failures that no waiver covers.'),
    waivers: z.array(
      gateView.extend({ reason: z.string(), ...signatureView.shape }).meta({ id: 'Waiver' }),
    ),
    chain: chainView,
  })
  .meta({ id: 'Release' });

export function shown(release: Release): z.input<typeof releaseView> {
  return { ...release, ...release.manifest, blockers: blockers(release.manifest) };
}

export const tagView = z.object({ name: z.string(), version: z.string() }).meta({ id: 'Tag' });

export const grantView = z
  .object({ id, granteeName: z.string(), expiresAt: timestamp.nullable(), createdAt: timestamp })
  .meta({ id: 'Grant' });
