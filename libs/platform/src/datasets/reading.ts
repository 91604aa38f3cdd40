import type { Warning } from 'pinchoff/core';
import type { Measurement, Role } from 'pinchoff/formats';
import type { Bias } from 'pinchoff/rf';
import type { Staged, StagedFile } from '../storage/scratch.js';

export const FILE_KINDS = ['measurement', 'manifest', 'skipped', 'refused'] as const;
export type FileKind = (typeof FILE_KINDS)[number];

/** What a file was taken to be, without its numbers. */
export interface Reading extends Partial<
  Pick<Measurement, 'format' | 'labels' | 'sources' | 'extras'>
> {
  /** If it has just one. */
  bias?: Bias;
  roles: Role[];
  sweeps: number;
  tables: number;
  warnings: Warning[];
  /** Why it was refused or passed over. */
  problem?: Warning & { excerpt?: string };
}

/** A file that has been read, and waits on the local disk to be stored. */
export interface ReadFile {
  original: StagedFile;
  kind: FileKind;
  reading: Reading;
  parsed?: Staged;
}

export interface DatasetSummary {
  files: number;
  measurements: number;
  refused: number;
  skipped: number;
  warnings: number;
  bytes: number;
  devices: string[];
  roles: Role[];
}

export function summarise(files: readonly ReadFile[]): DatasetSummary {
  const total = (amount: (file: ReadFile) => number): number =>
    files.reduce((sum, file) => sum + amount(file), 0);
  const ofKind = (kind: FileKind): number => total((file) => Number(file.kind === kind));
  return {
    files: files.length,
    measurements: ofKind('measurement'),
    refused: ofKind('refused'),
    skipped: ofKind('skipped'),
    warnings: total(({ reading }) => reading.warnings.length),
    bytes: total(({ original }) => original.size),
    devices: [...new Set(files.flatMap(({ reading }) => reading.labels?.device ?? []))],
    roles: [...new Set(files.flatMap(({ reading }) => reading.roles))],
  };
}
