import { join } from 'node:path';

/** The product's root, seen from where this file is compiled to: infra/generated/js/src. */
export const REPOSITORY: string = join(import.meta.dirname, '../../../..');
