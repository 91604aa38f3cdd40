import type { Check, Warning } from 'pinchoff/core';
import type { DeviceResult, Result } from 'pinchoff/methods';
import type { Job as JobRow, JobStatus, Model as ModelRow } from '../database/generated/client.js';
import type { Typed } from '../database/json.js';
import type { NamedFile } from '../storage/scratch.js';
import type { JobProgress } from './progress.js';

/** The short of a job's `result.json`, which is among its files. */
export interface Outcome extends Pick<Result, 'version' | 'options' | 'notes' | 'seconds'> {
  /** Why its models must not be used as they stand. */
  faults: string[];
  /** The first of them. */
  warnings: Warning[];
  warningCount: number;
  devices: Pick<DeviceResult, 'name' | 'status' | 'errors'>[];
  files: NamedFile[];
}

export type Job = Typed<
  JobRow,
  { options: Record<string, unknown>; progress: JobProgress; outcome: Outcome | null }
>;

export type StoredModel = Typed<
  ModelRow,
  { errors: Record<string, number>; checks: Check[]; files: NamedFile[] }
>;

export const UNFINISHED: JobStatus[] = ['queued', 'running', 'waiting'];

export const asJob = (row: JobRow): Job => row as unknown as Job;
export const asModel = (row: ModelRow): StoredModel => row as unknown as StoredModel;
