import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { InputError, type Limits, limitsFrom } from 'pinchoff/core';
import { z } from 'zod';

export type Environment = Readonly<Record<string, string | undefined>>;

const whole = (least: number): z.ZodCoercedNumber => z.coerce.number().int().min(least);

const VARIABLES = z.object({
  DATABASE_URL: z.url({ protocol: /^postgres(ql)?$/ }).optional(),
  REDIS_URL: z.url({ protocol: /^rediss?$/ }).optional(),
  PINCHOFF_DATA: z
    .string()
    .default('.pinchoff')
    .transform((path) => resolve(path)),
  PINCHOFF_HOST: z.string().default('127.0.0.1'),
  PINCHOFF_PORT: whole(0).max(65535).default(4680),
  PINCHOFF_PUBLIC_URL: z.url({ protocol: /^https?$/ }).optional(),
  PINCHOFF_TRUSTED_PROXIES: whole(0).default(0),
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
    this.limits = limitsFrom(environment);
  }

  get databaseUrl(): string {
    if (!this.env.DATABASE_URL) throw new InputError('DATABASE_URL is not set');
    return this.env.DATABASE_URL;
  }
}
