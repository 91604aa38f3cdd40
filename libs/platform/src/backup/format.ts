// A backup holds backup.json, then tables/<table>/<n>.jsonl, then files/<organisation>/<sha256>.
// Its rows are those of the migrations that it names, so any later version can restore it.
import { z } from 'zod';

export const BACKUP_FORMAT_VERSION = 1;
export const BACKUP_HEADER = 'backup.json';

export const backupHeader = z.object({
  formatVersion: z.int(),
  /** Of the product. */
  version: z.string(),
  createdAt: z.string(),
  migrations: z.array(z.string()),
});

export interface BackupTotals {
  rows: number;
  files: number;
}

export const TABLE_ENTRY = /^tables\/(\w+)\/\d+\.jsonl$/;
export const FILE_ENTRY = /^files\/([0-9a-f-]{36})\/([0-9a-f]{64})$/;

export const tableEntry = (table: string, batch: number): string =>
  `tables/${table}/${batch}.jsonl`;
export const fileEntry = (organisationId: string, sha256: string): string =>
  `files/${organisationId}/${sha256}`;
