import type { Check } from 'pinchoff/core';
import type { Correction } from 'pinchoff/formats';
import type { Release as ReleaseRow } from '../database/generated/client.js';
import type { Typed } from '../database/json.js';
import type { NamedFile } from '../storage/scratch.js';
import type { GateName, GateResult } from './gates.js';

export const MANIFEST_FORMAT_VERSION = 1;
export const MANIFEST_FILE = 'manifest.json';
export const DATASHEET_SUFFIX = { page: '.html', data: '.datasheet.json' };

export interface ReleasedModel {
  id: string;
  jobId: string;
  name: string;
  device: string;
  family: string;
  subcircuit: string;
  errors: Record<string, number>;
  checks: Check[];
  files: string[];
}

export interface Signature {
  by: string;
  at: string;
}

export interface Waiver extends Signature {
  gate: GateName;
  /** Those that stood when it was given. It covers no others. */
  failures: string[];
  reason: string;
}

export interface ChainJob {
  id: string;
  method: string;
  options: Record<string, unknown>;
  /** Of the product. */
  version: string;
  datasetIds: string[];
  modelIds: string[];
  outputs: NamedFile[];
}

export interface ChainDataset {
  id: string;
  parentIds: string[];
  /** Absent for raw files, and for a correction of labels. */
  jobId?: string;
  corrections: Correction[];
  files: NamedFile[];
}

/** `manifest.json`: every file of a release by hash, its sign-off, and the way back to raw files. */
export interface Manifest {
  formatVersion: number;
  library: string;
  version: string;
  notes: string;
  /** The file that includes every SPICE card. */
  include: string;
  models: ReleasedModel[];
  files: NamedFile[];
  /** The release from which drift was measured. */
  previous?: string;
  gates: GateResult[];
  waivers: Waiver[];
  drafted: Signature;
  approved?: Signature;
  published?: Signature;
  chain: { jobs: ChainJob[]; datasets: ChainDataset[] };
}

export type Release = Typed<
  ReleaseRow,
  { manifest: Manifest; manifestFile: NamedFile | null; archive: NamedFile | null }
>;

export const asRelease = (row: ReleaseRow): Release => row as unknown as Release;

export const labelOf = ({ library, version }: Manifest): string => `${library}@${version}`;

export function signatureOf({ email }: { email: string }): Signature {
  return { by: email, at: new Date().toISOString() };
}

export interface Located {
  release: Release;
  file: NamedFile;
}
