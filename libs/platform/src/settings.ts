import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { InputError, type Limits, limitsFrom } from 'pinchoff/core';
import { z } from 'zod';
import { SHORTEST_PASSWORD } from './access/secrets.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const whole = (least: number): z.ZodCoercedNumber => z.coerce.number().int().min(least);

const SAFE_ISSUER = /^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$))/;

const VARIABLES = z.object({
  DATABASE_URL: z.url({ protocol: /^postgres(ql)?$/ }).optional(),
  REDIS_URL: z.url({ protocol: /^rediss?$/ }).optional(),
  PINCHOFF_DATA: z
    .string()
    .default('.pinchoff')
    .transform((path) => resolve(path)),
  PINCHOFF_HOST: z.string().default('127.0.0.1'),
  PINCHOFF_PORT: whole(0).max(65535).default(4680),
  PINCHOFF_METRICS_PORT: whole(1).max(65535).optional(),
  PINCHOFF_PUBLIC_URL: z
    .url({ protocol: /^https?$/ })
    .transform((url) => url.replace(/\/+$/, ''))
    .optional(),
  PINCHOFF_TRUSTED_PROXIES: whole(0).default(0),
  PINCHOFF_OPERATOR_EMAIL: z.email().toLowerCase().default('admin@demo.example'),
  PINCHOFF_OPERATOR_PASSWORD: z.string().min(SHORTEST_PASSWORD).optional(),
  PINCHOFF_OIDC_ISSUER: z
    .url({ protocol: /^https?$/ })
    .refine((url) => SAFE_ISSUER.test(url), 'expected https, or a loopback address')
    .optional(),
  PINCHOFF_OIDC_CLIENT_ID: z.string().optional(),
  PINCHOFF_OIDC_CLIENT_SECRET: z.string().optional(),
  PINCHOFF_REQUESTS_A_MINUTE: whole(1).max(1e9).default(30_000),
  PINCHOFF_PULLS_A_MINUTE: whole(1).max(1e9).default(1_500_000),
  PINCHOFF_STORAGE_QUOTA: whole(0).default(100e9),
  PINCHOFF_JOB_QUOTA: whole(0).default(1000),
  PINCHOFF_S3_BUCKET: z.string().optional(),
  PINCHOFF_S3_ENDPOINT: z.url({ protocol: /^https?$/ }).optional(),
  AWS_REGION: z.string().default('us-east-1'),
  AWS_ACCESS_KEY_ID: z.string().optional(),
  AWS_SECRET_ACCESS_KEY: z.string().optional(),
  AWS_SESSION_TOKEN: z.string().optional(),
  PINCHOFF_EXTRACTION_SLOTS: whole(0).default(availableParallelism()),
  PINCHOFF_TRAINING_SLOTS: whole(0).default(availableParallelism()),
  PINCHOFF_LEASE_SECONDS: whole(2).default(15),
  PINCHOFF_DRAIN_SECONDS: whole(0).default(5),
  PINCHOFF_WEBHOOK_NETWORKS: z
    .string()
    .default('')
    .transform((list) =>
      list
        .split(',')
        .map((network) => network.trim())
        .filter(Boolean),
    )
    .pipe(z.array(z.union([z.cidrv4(), z.cidrv6()], 'expected networks such as 10.0.0.0/8'))),
  PINCHOFF_WEBHOOK_RETRY_SECONDS: whole(1).default(10),
  PINCHOFF_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('warn'),
});

type Name = keyof typeof VARIABLES.shape;

/** A setting that would otherwise be ignored without a word, and what it needs. */
const NEEDS: [Name, Name][] = [
  ['PINCHOFF_S3_ENDPOINT', 'PINCHOFF_S3_BUCKET'],
  ['PINCHOFF_OIDC_ISSUER', 'PINCHOFF_OIDC_CLIENT_ID'],
  ['PINCHOFF_OIDC_ISSUER', 'PINCHOFF_PUBLIC_URL'],
  ['PINCHOFF_OIDC_CLIENT_ID', 'PINCHOFF_OIDC_ISSUER'],
];

export const SETTING_NAMES: readonly string[] = Object.keys(VARIABLES.shape);

/** The environment, validated once. docs/operating.md describes each variable. */
export class Settings {
  readonly env: z.output<typeof VARIABLES>;
  readonly limits: Limits;

  constructor(environment: Environment) {
    const given = Object.entries(environment).filter(([, value]) => value);
    const parsed = VARIABLES.safeParse(Object.fromEntries(given));
    if (!parsed.success) {
      const faults = parsed.error.issues.map(
        ({ path, message }) => `${String(path[0])}: ${message}`,
      );
      throw new InputError(`bad settings: ${faults.join('; ')}`);
    }
    this.env = parsed.data;
    const unmet = NEEDS.find(([name, needed]) => this.env[name] && !this.env[needed]);
    if (unmet) throw new InputError(`bad settings: ${unmet.join(' needs ')}`);
    this.limits = limitsFrom(environment);
  }

  get databaseUrl(): string {
    if (!this.env.DATABASE_URL) throw new InputError('DATABASE_URL is not set');
    return this.env.DATABASE_URL;
  }
}
