import type { Limits, Warning } from 'pinchoff/core';
import type { Measurement } from '../measurement.js';

/** A file or a zip, on disk or in memory. The name is only ever a label, never a path to open. */
export type Source = { name: string } & ({ path: string } | { bytes: Uint8Array });

/** A manifest row, by column, which outranks the manifest. `file` is the path within the upload. */
export type Correction = { file: string } & Record<string, string>;

export interface IngestOptions {
  limits?: Limits;
  corrections?: readonly Correction[];
  /** The sources are the files of an earlier upload, so a zip among them is one that was refused. */
  unpacked?: boolean;
}

/**
 * What became of one file. Every file gets one event, with its bytes, so that none is lost. The
 * bytes are empty only if the file is refused unread: over the size limit, or not to be unzipped.
 */
export type IngestEvent = { file: string; bytes: Uint8Array; sha256: string } & (
  | { kind: 'measurement'; measurement: Measurement }
  | { kind: 'manifest'; warnings: Warning[] }
  | { kind: 'skipped'; reason: Warning }
  | { kind: 'refused'; reason: Warning }
);
