export * from './access/authenticator.js';
export * from './access/caller.js';
export * from './access/counters.js';
export * from './access/invitations.js';
export * from './access/members.js';
export * from './access/organisations.js';
export * from './access/passwords.js';
export * from './access/replays.js';
export * from './access/secrets.js';
export * from './access/sessions.js';
export * from './access/single-sign-on.js';
export * from './access/tokens.js';
export * from './audit/audit-log.js';
export * from './audit/record.js';
export * from './backup/back-up.js';
export * from './backup/restore.js';
export * from './database/database.js';
export * from './database/json.js';
export * from './database/migrate.js';
export * from './database/outage.js';
export * from './datasets/data-files.js';
export * from './datasets/datasets.js';
export * from './datasets/projects.js';
export * from './datasets/store-dataset.js';
export * from './embedded/free-port.js';
export * from './embedded/postgres.js';
export * from './errors.js';
export * from './health.js';
export * from './jobs/job-inputs.js';
export * from './jobs/job-ledger.js';
export * from './jobs/job-queue.js';
export * from './jobs/job.js';
export * from './jobs/jobs.js';
export * from './jobs/models.js';
export * from './jobs/progress.js';
export * from './jobs/queue-backend.js';
export * from './libraries/assembly.js';
export * from './libraries/drafts.js';
export * from './libraries/electrical.js';
export * from './libraries/gates.js';
export * from './libraries/grants.js';
export * from './libraries/libraries.js';
export * from './libraries/manifest.js';
export * from './libraries/publisher.js';
export * from './libraries/pulls.js';
export * from './libraries/releases.js';
export * from './libraries/versions.js';
export * from './log.js';
export * from './metrics.js';
export * from './package-root.js';
export * from './paging.js';
export * from './platform.module.js';
export * from './sandbox/sandbox.js';
export * from './settings.js';
export * from './storage/blobs.js';
export * from './storage/collector.js';
export * from './storage/scratch.js';
export * from './tenancy/exporter.js';
export * from './tenancy/quotas.js';
export * from './tenancy/rate-limits.js';
export * from './webhooks/address-guard.js';
export * from './webhooks/post.js';
export * from './webhooks/webhooks.js';
export type { WorkReply } from './jobs/work.routine.js';
export type { Notice } from './sandbox/protocol.js';
export {
  DeliveryStatus,
  FileKind,
  JobStatus,
  MemberRole,
  ReleaseStatus,
  Visibility,
} from './database/generated/enums.js';
