import { type DynamicModule, Module } from '@nestjs/common';
import { Authenticator } from './access/authenticator.js';
import { Counters } from './access/counters.js';
import { Invitations } from './access/invitations.js';
import { Members } from './access/members.js';
import { Organisations } from './access/organisations.js';
import { Passwords } from './access/passwords.js';
import { Replays } from './access/replays.js';
import { Sessions } from './access/sessions.js';
import { SingleSignOn } from './access/single-sign-on.js';
import { Tokens } from './access/tokens.js';
import { AuditLog } from './audit/audit-log.js';
import { DownloadLog } from './audit/downloads.js';
import { Database } from './database/database.js';
import { DataFiles } from './datasets/data-files.js';
import { Datasets } from './datasets/datasets.js';
import { Projects } from './datasets/projects.js';
import { Health } from './health.js';
import { JobInputs } from './jobs/job-inputs.js';
import { JobLedger } from './jobs/job-ledger.js';
import { JobQueue } from './jobs/job-queue.js';
import { Jobs } from './jobs/jobs.js';
import { Models } from './jobs/models.js';
import { Assembly } from './libraries/assembly.js';
import { Drafts } from './libraries/drafts.js';
import { Electrical } from './libraries/electrical.js';
import { Grants } from './libraries/grants.js';
import { Libraries } from './libraries/libraries.js';
import { Publisher } from './libraries/publisher.js';
import { PinnedReleases } from './libraries/pinned.js';
import { Pulls } from './libraries/pulls.js';
import { Releases } from './libraries/releases.js';
import { Log } from './log.js';
import { Sandbox } from './sandbox/sandbox.js';
import { Settings } from './settings.js';
import { Blobs } from './storage/blobs.js';
import { Collector } from './storage/collector.js';
import { FileStore } from './storage/file-store.js';
import { Exporter } from './tenancy/exporter.js';
import { Quotas } from './tenancy/quotas.js';
import { RateLimits } from './tenancy/rate-limits.js';
import { Webhooks } from './webhooks/webhooks.js';

const SERVICES = [
  Assembly,
  AuditLog,
  Authenticator,
  Blobs,
  Collector,
  Counters,
  DataFiles,
  Database,
  Datasets,
  Drafts,
  Electrical,
  Exporter,
  FileStore,
  Grants,
  Health,
  Invitations,
  JobInputs,
  JobLedger,
  JobQueue,
  Jobs,
  Libraries,
  Log,
  Members,
  Models,
  Organisations,
  Passwords,
  Projects,
  Publisher,
  Pulls,
  PinnedReleases,
  DownloadLog,
  Quotas,
  RateLimits,
  Releases,
  Replays,
  Sandbox,
  Sessions,
  SingleSignOn,
  Tokens,
  Webhooks,
];

@Module({ providers: SERVICES, exports: [...SERVICES, Settings] })
export class PlatformModule {
  static with(settings: Settings): DynamicModule {
    return {
      module: PlatformModule,
      global: true,
      providers: [{ provide: Settings, useValue: settings }],
    };
  }
}
