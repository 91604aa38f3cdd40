-- The product reaches tenants' data only as this role, which owns nothing and so cannot pass by a
-- policy. Roles belong to the cluster: another database may have made it already.
DO $$
BEGIN
  IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'pinchoff_tenant') THEN
    CREATE ROLE pinchoff_tenant NOLOGIN;
  END IF;
  IF NOT pg_has_role('pinchoff_tenant', 'SET') THEN
    GRANT pinchoff_tenant TO CURRENT_USER;
  END IF;
END $$;

-- Null, and so equal to nothing, outside a tenant's transaction.
CREATE FUNCTION current_tenant() RETURNS uuid LANGUAGE sql STABLE
  RETURN nullif(current_setting('app.tenant', true), '')::uuid;

DO $$
DECLARE
  name text;
BEGIN
  FOR name IN
    SELECT table_name FROM information_schema.columns
    WHERE table_schema = current_schema() AND column_name = 'organisationId'
  LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', name);
    EXECUTE format('CREATE POLICY own ON %I USING ("organisationId" = current_tenant())', name);
    EXECUTE format('GRANT SELECT, INSERT ON %I TO pinchoff_tenant', name);
  END LOOP;
END $$;

-- The rest only grow: datasets with their files, models, and the audit log.
GRANT UPDATE ON "Project", "Job" TO pinchoff_tenant;
GRANT UPDATE, DELETE
  ON "Member", "Invitation", "Token", "Replay", "Library", "Release", "Tag", "Grant", "Webhook", "Delivery"
  TO pinchoff_tenant;

CREATE POLICY received ON "Grant" FOR SELECT USING ("granteeId" = current_tenant());

CREATE POLICY shared ON "Library" FOR SELECT USING (
  visibility = 'public' OR EXISTS (
    SELECT FROM "Grant"
    WHERE "libraryId" = "Library".id
      AND "granteeId" = current_tenant()
      AND ("expiresAt" IS NULL OR "expiresAt" > now())
  )
);

-- These subqueries see only the libraries that the policies above let through.
CREATE POLICY shared ON "Release" FOR SELECT USING (
  status <> 'draft' AND EXISTS (SELECT FROM "Library" WHERE id = "libraryId")
);
CREATE POLICY shared ON "Tag" FOR SELECT USING (
  EXISTS (SELECT FROM "Library" WHERE id = "libraryId")
);

CREATE FUNCTION keep_published_release() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' THEN
    -- It may go only with its whole library.
    IF EXISTS (SELECT FROM "Library" WHERE id = OLD."libraryId") THEN
      RAISE 'a published release cannot be deleted';
    END IF;
    RETURN OLD;
  END IF;
  IF NEW.status = 'draft'
    OR to_jsonb(NEW) - 'status' - 'statusReason' <> to_jsonb(OLD) - 'status' - 'statusReason'
  THEN
    RAISE 'a published release cannot be changed';
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER keep_published BEFORE UPDATE OR DELETE ON "Release"
  FOR EACH ROW WHEN (OLD.status <> 'draft') EXECUTE FUNCTION keep_published_release();

REVOKE DELETE ON "Library" FROM pinchoff_tenant;
