import { DeliveryStatus, MemberRole } from 'pinchoff/platform';
import { z } from 'zod';
import { id, json, timestamp } from './common.js';

export const role = z.enum(MemberRole).meta({ id: 'MemberRole' });
const secret = z.string().describe('Shown this once.');

export const sessionView = z
  .object({
    token: z.string().optional().describe('Absent if it went into a cookie.'),
    organisation: z.string(),
    expiresAt: timestamp,
  })
  .meta({ id: 'Session' });

export const signInOptionsView = z
  .object({ singleSignOn: z.boolean() })
  .meta({ id: 'SignInOptions' });

export const signOnStartView = z
  .object({
    url: z.string().describe('Where to send the browser.'),
    secret: z.string().describe('To keep until it returns.'),
  })
  .meta({ id: 'SignOnStart' });

export const identityView = z
  .object({
    email: z.string(),
    organisation: z.string(),
    role,
    operator: z.boolean(),
    scopes: z.array(z.string()).readonly(),
    library: z.string().nullable(),
    csrfToken: z.string().describe('For the header X-CSRF-Token, where the session is a cookie.'),
    organisations: z.array(z.object({ name: z.string(), role })),
  })
  .meta({ id: 'Identity' });

export const memberView = z
  .object({ id, email: z.string(), role, createdAt: timestamp })
  .meta({ id: 'Member' });

export const invitationView = memberView
  .extend({ expiresAt: timestamp })
  .meta({ id: 'Invitation' });
export const newInvitationView = invitationView.extend({ secret }).meta({ id: 'NewInvitation' });
export const resetView = z.object({ secret, expiresAt: timestamp }).meta({ id: 'PasswordReset' });

export const tokenView = z
  .object({
    id,
    name: z.string(),
    owner: z.string(),
    scopes: z.array(z.string()),
    library: z.string().nullable(),
    expiresAt: timestamp.nullable(),
    createdAt: timestamp,
  })
  .meta({ id: 'Token' });
export const newTokenView = tokenView.extend({ secret }).meta({ id: 'NewToken' });

export const quotasView = z
  .object({
    storageQuota: z.number().describe('Bytes of stored files: uploads, results and releases.'),
    jobQuota: z.int().describe('Jobs that may be unfinished at once.'),
  })
  .meta({ id: 'Quotas' });

export const usageView = z
  .object({
    ...quotasView.shape,
    members: z.int(),
    datasets: z.int(),
    files: z.int(),
    uploadedBytes: z.number(),
    storedBytes: z.number(),
    jobs: z.int(),
    unfinishedJobs: z.int(),
    jobSeconds: z.number(),
    releases: z.int(),
  })
  .meta({ id: 'Usage' });

export const auditEntryView = z
  .object({
    id,
    actor: z.string(),
    action: z.string(),
    subject: z.string(),
    detail: json,
    createdAt: timestamp,
  })
  .meta({ id: 'AuditEntry' });

export const webhookView = z
  .object({ id, url: z.string(), events: z.array(z.string()), createdAt: timestamp })
  .meta({ id: 'Webhook' });
export const newWebhookView = webhookView.extend({ secret }).meta({ id: 'NewWebhook' });

export const deliveryView = z
  .object({
    id,
    event: z.string(),
    body: z.string(),
    status: z.enum(DeliveryStatus).meta({ id: 'DeliveryStatus' }),
    attempts: z.array(
      z.object({ at: z.string(), status: z.int().optional(), error: z.string().optional() }),
    ),
    createdAt: timestamp,
  })
  .meta({ id: 'Delivery' });
