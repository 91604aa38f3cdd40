CREATE TYPE "MemberRole" AS ENUM ('viewer', 'engineer', 'admin');

CREATE TYPE "JobStatus" AS ENUM ('queued', 'running', 'waiting', 'succeeded', 'failed', 'cancelled');

CREATE TYPE "Visibility" AS ENUM ('private', 'public');

CREATE TYPE "ReleaseStatus" AS ENUM ('draft', 'published', 'deprecated', 'withdrawn');

CREATE TYPE "DeliveryStatus" AS ENUM ('pending', 'delivered', 'failed');

CREATE TABLE "Organisation" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "storageQuota" BIGINT,
    "jobQuota" INTEGER,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Organisation_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "User" (
    "id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "passwordHash" TEXT,
    "providerId" TEXT,
    "operator" BOOLEAN NOT NULL DEFAULT false,
    "resetHash" TEXT,
    "resetExpiresAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "User_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Member" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "userId" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "role" "MemberRole" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Member_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Invitation" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "role" "MemberRole" NOT NULL,
    "hash" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Invitation_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Token" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "memberId" UUID NOT NULL,
    "session" BOOLEAN NOT NULL DEFAULT false,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "scopes" TEXT[],
    "library" TEXT,
    "expiresAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Token_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Replay" (
    "organisationId" UUID NOT NULL,
    "tokenId" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "requestHash" TEXT NOT NULL,
    "reply" BYTEA NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Replay_pkey" PRIMARY KEY ("organisationId","tokenId","key")
);

CREATE TABLE "Counter" (
    "key" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Counter_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "Blob" (
    "organisationId" UUID NOT NULL,
    "sha256" TEXT NOT NULL,
    "size" BIGINT NOT NULL,
    "storedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Blob_pkey" PRIMARY KEY ("organisationId","sha256")
);

CREATE TABLE "Project" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Project_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Dataset" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "projectId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "parentIds" UUID[],
    "jobId" UUID,
    "corrections" JSONB NOT NULL,
    "summary" JSONB NOT NULL,
    "createdBy" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Dataset_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "DataFile" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "datasetId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "sha256" TEXT NOT NULL,
    "size" BIGINT NOT NULL,
    "kind" TEXT NOT NULL,
    "device" TEXT,
    "role" TEXT,
    "reading" JSONB NOT NULL,

    CONSTRAINT "DataFile_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "DataChunk" (
    "organisationId" UUID NOT NULL,
    "fileId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "DataChunk_pkey" PRIMARY KEY ("organisationId","fileId","position")
);

CREATE TABLE "Job" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "projectId" UUID NOT NULL,
    "method" TEXT NOT NULL,
    "options" JSONB NOT NULL,
    "datasetIds" UUID[],
    "modelIds" UUID[],
    "fresh" BOOLEAN NOT NULL DEFAULT false,
    "queue" TEXT NOT NULL,
    "status" "JobStatus" NOT NULL DEFAULT 'queued',
    "progress" JSONB NOT NULL,
    "error" TEXT,
    "outcome" JSONB,
    "createdBy" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "startedAt" TIMESTAMPTZ(3),
    "finishedAt" TIMESTAMPTZ(3),
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "interruptions" INTEGER NOT NULL DEFAULT 0,
    "heartbeatAt" TIMESTAMPTZ(3),
    "checkpointSha" TEXT,
    "parentId" UUID,
    "rootId" UUID,
    "round" INTEGER NOT NULL DEFAULT 0,
    "inputSha" TEXT,
    "outputSha" TEXT,

    CONSTRAINT "Job_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Model" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "jobId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "device" TEXT NOT NULL,
    "family" TEXT NOT NULL,
    "subcircuit" TEXT NOT NULL,
    "errors" JSONB NOT NULL,
    "checks" JSONB NOT NULL,
    "files" JSONB NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Model_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Library" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "path" TEXT NOT NULL,
    "description" TEXT NOT NULL DEFAULT '',
    "visibility" "Visibility" NOT NULL DEFAULT 'private',
    "gates" JSONB NOT NULL,
    "requireApproval" BOOLEAN NOT NULL DEFAULT false,
    "latest" TEXT,
    "keywords" TEXT NOT NULL DEFAULT '',
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Library_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Release" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "libraryId" UUID NOT NULL,
    "version" TEXT NOT NULL,
    "status" "ReleaseStatus" NOT NULL DEFAULT 'draft',
    "statusReason" TEXT,
    "digest" TEXT NOT NULL,
    "manifest" JSONB NOT NULL,
    "manifestFile" JSONB,
    "archive" JSONB,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "publishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Release_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Tag" (
    "organisationId" UUID NOT NULL,
    "libraryId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "releaseId" UUID NOT NULL,

    CONSTRAINT "Tag_pkey" PRIMARY KEY ("libraryId","name")
);

CREATE TABLE "Grant" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "libraryId" UUID NOT NULL,
    "libraryPath" TEXT NOT NULL,
    "granteeId" UUID NOT NULL,
    "granteeName" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Grant_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "AuditEntry" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "actor" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "detail" JSONB NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "AuditEntry_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Webhook" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "url" TEXT NOT NULL,
    "events" TEXT[],
    "secret" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Webhook_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Delivery" (
    "id" UUID NOT NULL,
    "organisationId" UUID NOT NULL,
    "webhookId" UUID NOT NULL,
    "event" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "status" "DeliveryStatus" NOT NULL DEFAULT 'pending',
    "attempts" JSONB NOT NULL,
    "dueAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Delivery_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "Organisation_name_key" ON "Organisation"("name");

CREATE UNIQUE INDEX "User_email_key" ON "User"("email");

CREATE UNIQUE INDEX "User_providerId_key" ON "User"("providerId");

CREATE UNIQUE INDEX "User_resetHash_key" ON "User"("resetHash");

CREATE UNIQUE INDEX "Member_organisationId_id_key" ON "Member"("organisationId", "id");

CREATE UNIQUE INDEX "Member_userId_organisationId_key" ON "Member"("userId", "organisationId");

CREATE UNIQUE INDEX "Invitation_hash_key" ON "Invitation"("hash");

CREATE INDEX "Invitation_organisationId_id_idx" ON "Invitation"("organisationId", "id");

CREATE UNIQUE INDEX "Token_hash_key" ON "Token"("hash");

CREATE INDEX "Token_organisationId_memberId_idx" ON "Token"("organisationId", "memberId");

CREATE UNIQUE INDEX "Token_organisationId_id_key" ON "Token"("organisationId", "id");

CREATE INDEX "Replay_createdAt_idx" ON "Replay"("createdAt");

CREATE UNIQUE INDEX "Project_organisationId_id_key" ON "Project"("organisationId", "id");

CREATE UNIQUE INDEX "Project_organisationId_name_key" ON "Project"("organisationId", "name");

CREATE INDEX "Dataset_organisationId_projectId_id_idx" ON "Dataset"("organisationId", "projectId", "id");

CREATE INDEX "Dataset_organisationId_jobId_idx" ON "Dataset"("organisationId", "jobId");

CREATE UNIQUE INDEX "Dataset_organisationId_id_key" ON "Dataset"("organisationId", "id");

CREATE INDEX "DataFile_organisationId_datasetId_id_idx" ON "DataFile"("organisationId", "datasetId", "id");

CREATE INDEX "DataFile_organisationId_datasetId_kind_id_idx" ON "DataFile"("organisationId", "datasetId", "kind", "id");

CREATE INDEX "DataFile_organisationId_datasetId_device_id_idx" ON "DataFile"("organisationId", "datasetId", "device", "id");

CREATE INDEX "DataFile_organisationId_datasetId_role_id_idx" ON "DataFile"("organisationId", "datasetId", "role", "id");

CREATE UNIQUE INDEX "DataFile_organisationId_id_key" ON "DataFile"("organisationId", "id");

CREATE INDEX "Job_organisationId_parentId_id_idx" ON "Job"("organisationId", "parentId", "id");

CREATE INDEX "Job_organisationId_projectId_id_idx" ON "Job"("organisationId", "projectId", "id");

CREATE INDEX "Job_organisationId_rootId_idx" ON "Job"("organisationId", "rootId");

CREATE INDEX "Job_organisationId_inputSha_idx" ON "Job"("organisationId", "inputSha");

CREATE INDEX "Job_organisationId_finishedAt_id_idx" ON "Job"("organisationId", "finishedAt", "id");

CREATE INDEX "Job_status_organisationId_queue_id_idx" ON "Job"("status", "organisationId", "queue", "id");

CREATE UNIQUE INDEX "Job_organisationId_id_key" ON "Job"("organisationId", "id");

CREATE INDEX "Model_organisationId_jobId_idx" ON "Model"("organisationId", "jobId");

CREATE UNIQUE INDEX "Model_organisationId_id_key" ON "Model"("organisationId", "id");

CREATE UNIQUE INDEX "Library_path_key" ON "Library"("path");

CREATE UNIQUE INDEX "Library_organisationId_id_key" ON "Library"("organisationId", "id");

CREATE INDEX "Release_libraryId_id_idx" ON "Release"("libraryId", "id");

CREATE UNIQUE INDEX "Release_organisationId_id_key" ON "Release"("organisationId", "id");

CREATE UNIQUE INDEX "Release_libraryId_version_key" ON "Release"("libraryId", "version");

CREATE INDEX "Grant_libraryId_id_idx" ON "Grant"("libraryId", "id");

CREATE UNIQUE INDEX "Grant_granteeId_libraryId_key" ON "Grant"("granteeId", "libraryId");

CREATE INDEX "AuditEntry_organisationId_id_idx" ON "AuditEntry"("organisationId", "id");

CREATE UNIQUE INDEX "Webhook_organisationId_id_key" ON "Webhook"("organisationId", "id");

CREATE INDEX "Delivery_organisationId_webhookId_id_idx" ON "Delivery"("organisationId", "webhookId", "id");

CREATE INDEX "Delivery_status_dueAt_idx" ON "Delivery"("status", "dueAt");

ALTER TABLE "Member" ADD CONSTRAINT "Member_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Member" ADD CONSTRAINT "Member_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Invitation" ADD CONSTRAINT "Invitation_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Token" ADD CONSTRAINT "Token_organisationId_memberId_fkey" FOREIGN KEY ("organisationId", "memberId") REFERENCES "Member"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Replay" ADD CONSTRAINT "Replay_organisationId_tokenId_fkey" FOREIGN KEY ("organisationId", "tokenId") REFERENCES "Token"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Project" ADD CONSTRAINT "Project_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Dataset" ADD CONSTRAINT "Dataset_organisationId_projectId_fkey" FOREIGN KEY ("organisationId", "projectId") REFERENCES "Project"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Dataset" ADD CONSTRAINT "Dataset_organisationId_jobId_fkey" FOREIGN KEY ("organisationId", "jobId") REFERENCES "Job"("organisationId", "id") ON DELETE NO ACTION ON UPDATE CASCADE;

ALTER TABLE "DataFile" ADD CONSTRAINT "DataFile_organisationId_datasetId_fkey" FOREIGN KEY ("organisationId", "datasetId") REFERENCES "Dataset"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "DataChunk" ADD CONSTRAINT "DataChunk_organisationId_fileId_fkey" FOREIGN KEY ("organisationId", "fileId") REFERENCES "DataFile"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Job" ADD CONSTRAINT "Job_organisationId_projectId_fkey" FOREIGN KEY ("organisationId", "projectId") REFERENCES "Project"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Job" ADD CONSTRAINT "Job_organisationId_parentId_fkey" FOREIGN KEY ("organisationId", "parentId") REFERENCES "Job"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Model" ADD CONSTRAINT "Model_organisationId_jobId_fkey" FOREIGN KEY ("organisationId", "jobId") REFERENCES "Job"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Library" ADD CONSTRAINT "Library_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Release" ADD CONSTRAINT "Release_organisationId_libraryId_fkey" FOREIGN KEY ("organisationId", "libraryId") REFERENCES "Library"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Tag" ADD CONSTRAINT "Tag_organisationId_libraryId_fkey" FOREIGN KEY ("organisationId", "libraryId") REFERENCES "Library"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Tag" ADD CONSTRAINT "Tag_organisationId_releaseId_fkey" FOREIGN KEY ("organisationId", "releaseId") REFERENCES "Release"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Grant" ADD CONSTRAINT "Grant_organisationId_libraryId_fkey" FOREIGN KEY ("organisationId", "libraryId") REFERENCES "Library"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Grant" ADD CONSTRAINT "Grant_granteeId_fkey" FOREIGN KEY ("granteeId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "AuditEntry" ADD CONSTRAINT "AuditEntry_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Webhook" ADD CONSTRAINT "Webhook_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Delivery" ADD CONSTRAINT "Delivery_organisationId_webhookId_fkey" FOREIGN KEY ("organisationId", "webhookId") REFERENCES "Webhook"("organisationId", "id") ON DELETE CASCADE ON UPDATE CASCADE;
