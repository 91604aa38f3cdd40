import { InputError, type Location } from './errors.js';

const MEGABYTE = 2 ** 20;

export const LIMITS = {
  fileBytes: {
    setting: 'PINCHOFF_MAX_FILE_BYTES',
    what: 'bytes in one file',
    default: 256 * MEGABYTE,
  },
  uploadBytes: {
    setting: 'PINCHOFF_MAX_UPLOAD_BYTES',
    what: 'bytes in one upload, unzipped',
    default: 2048 * MEGABYTE,
  },
  uploadFiles: {
    setting: 'PINCHOFF_MAX_UPLOAD_FILES',
    what: 'files in one upload',
    default: 10_000,
  },
  ports: { setting: 'PINCHOFF_MAX_PORTS', what: 'ports', default: 64 },
  frequencies: {
    setting: 'PINCHOFF_MAX_FREQUENCIES',
    what: 'frequencies in a sweep',
    default: 200_000,
  },
  biases: { setting: 'PINCHOFF_MAX_BIASES', what: 'biases in a job', default: 20_000 },
  jobSeconds: { setting: 'PINCHOFF_MAX_JOB_SECONDS', what: 'seconds for one job', default: 1800 },
  jobMegabytes: {
    setting: 'PINCHOFF_MAX_JOB_MEGABYTES',
    what: 'megabytes for one job',
    default: 2048,
  },
  pageSize: { setting: 'PINCHOFF_MAX_PAGE_SIZE', what: 'items on a page', default: 500 },
  graphqlDepth: {
    setting: 'PINCHOFF_MAX_GRAPHQL_DEPTH',
    what: 'levels in a GraphQL query',
    default: 12,
  },
} as const;

export type LimitName = keyof typeof LIMITS;
export type Limits = Readonly<Record<LimitName, number>>;

export function limitsFrom(environment: Readonly<Record<string, string | undefined>>): Limits {
  const entries = Object.entries(LIMITS).map(([name, limit]) => {
    const value = Number(environment[limit.setting] || limit.default);
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new InputError(`${limit.setting} must be a positive whole number`);
    }
    return [name, value] as const;
  });
  return Object.fromEntries(entries) as Limits;
}

export const DEFAULT_LIMITS: Limits = limitsFrom({});

export class LimitError extends InputError {
  constructor(limits: Limits, name: LimitName, location?: Location) {
    const { what, setting } = LIMITS[name];
    super(`over the limit of ${limits[name].toLocaleString('en')} ${what} (${setting})`, location);
  }
}

export function checkLimit(
  limits: Limits,
  name: LimitName,
  count: number,
  location?: Location,
): void {
  if (count > limits[name]) throw new LimitError(limits, name, location);
}
