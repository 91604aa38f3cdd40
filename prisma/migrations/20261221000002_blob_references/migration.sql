-- The files that an organisation's rows still need. Collection and backup both go by this, so a
-- migration that adds a way to name a file must add it here.
CREATE FUNCTION referenced_blobs(owner uuid) RETURNS TABLE (sha256 text) LANGUAGE sql STABLE AS $$
  SELECT sha256 FROM "DataFile" WHERE "organisationId" = owner
  UNION
  SELECT "outputSha" FROM "Job" WHERE "organisationId" = owner AND "outputSha" IS NOT NULL
  UNION
  SELECT sha FROM "Job", unnest(ARRAY["inputSha", "checkpointSha"]) sha
  WHERE "organisationId" = owner AND "finishedAt" IS NULL AND sha IS NOT NULL
  UNION
  SELECT jsonb_path_query(outcome, '$.files[*].sha256') #>> '{}'
  FROM "Job" WHERE "organisationId" = owner
  UNION
  SELECT jsonb_path_query(
    jsonb_build_array(manifest -> 'files', "manifestFile", archive), '$[*].sha256') #>> '{}'
  FROM "Release" WHERE "organisationId" = owner
$$;

-- Only the owner's connection writes these rows, so that no tenant's transaction holds them.
REVOKE INSERT ON "Blob" FROM pinchoff_tenant;

-- A tenant reads its own quotas.
ALTER TABLE "Organisation" ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON "Organisation" USING (id = current_tenant());
GRANT SELECT ("id", "storageQuota", "jobQuota") ON "Organisation" TO pinchoff_tenant;
