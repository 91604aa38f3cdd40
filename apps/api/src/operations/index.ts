import type { Operation } from '../operation.js';
import { DATA } from './data.js';
import { JOBS } from './jobs.js';
import { LIBRARIES } from './libraries.js';
import { ORGANISATION } from './organisation.js';
import { PULLING } from './pulling.js';
import { RELEASING } from './releasing.js';
import { SIGNING_IN } from './signing-in.js';
import { WEBHOOKS } from './webhooks.js';

export const OPERATION_GROUPS: Record<string, readonly Operation[]> = {
  Data: DATA,
  Jobs: JOBS,
  Libraries: LIBRARIES,
  Releasing: RELEASING,
  Pulling: PULLING,
  'Signing in': SIGNING_IN,
  Organisation: ORGANISATION,
  Webhooks: WEBHOOKS,
};

export const OPERATIONS: readonly Operation[] = Object.values(OPERATION_GROUPS).flat();
