import { readFileSync } from 'node:fs';
import { readModel } from 'pinchoff/circuit';
import { InputError, PRODUCT_VERSION, type Progress, type Warning } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import {
  type FanOut,
  faultsOf,
  type MethodContext,
  methodNamed,
  type ModelResult,
  type OutputFile,
  runMethod,
  taskNamed,
} from 'pinchoff/methods';
import { readFiles, type ReadRequest } from '../datasets/read.routine.js';
import type { ReadFile } from '../datasets/reading.js';
import type { RoutineContext } from '../sandbox/protocol.js';
import { namedFile, readPacked, type Staged, type StagedFile } from '../storage/scratch.js';
import type { Outcome } from './job.js';

/** Bulk data come as paths: of packed data, or of model files. */
export interface MethodWork {
  method: string;
  options: Record<string, unknown>;
  measurements: string[];
  /** Datasets to read again from their original bytes. */
  originals: ReadRequest[];
  models: string[];
  warnings: Warning[];
}

export interface WorkRequest {
  work: MethodWork | { task: string; input: string };
  /** How the parts of each earlier fan-out ended. */
  rounds: ({ output: string } | { error: string })[][];
  checkpoint?: string;
}

export interface Finished {
  kind: 'result';
  outcome: Outcome;
  files: StagedFile[];
  models: ModelResult[];
  datasets: { name: string; files: ReadFile[] }[];
}

export interface Suspended {
  kind: 'parts';
  task: string;
  parts: { queue: string; input: Staged }[];
  /** The fraction of the whole at which they end. */
  endAt: number;
}

export type WorkReply = Finished | Suspended | { kind: 'output'; output: Staged };

const MOST_WARNINGS = 100;
const REPORT_EVERY_MS = 50;

/** Runs a job or a part, until it ends or needs parts that have not been run. */
export function work(request: WorkRequest, host: RoutineContext): Promise<WorkReply> {
  const { limits, scratch, notify } = host;
  const rounds = request.rounds.values();
  let [reportedAt, latest, probing] = [-Infinity, 0, false];
  const progress = (step: Progress): void => {
    latest = step.fraction;
    if (probing || (!step.point && performance.now() - reportedAt < REPORT_EVERY_MS)) return;
    reportedAt = performance.now();
    notify({ progress: step });
  };
  return new Promise((resolve, reject) => {
    const fanOut: FanOut = (task, inputs, listener) => {
      if (inputs.length === 0) return Promise.resolve([]);
      const round = rounds.next();
      if (!round.done)
        return Promise.resolve(round.value).then((ends) => ends.map(outputOf) as never[]);
      reportedAt = -Infinity;
      listener({ fraction: 0, message: 'waiting for a worker' });
      // Only the listener knows which share of the whole it stands for.
      probing = true;
      listener({ fraction: 1, message: '' });
      const parts = inputs.map((input) => ({
        queue: task.queue(input),
        // With the version inside, the hash of this is all that reuse needs to compare.
        input: scratch.writePacked({ version: PRODUCT_VERSION, input }),
      }));
      resolve({ kind: 'parts', task: task.name, parts, endAt: latest });
      return new Promise(() => undefined);
    };
    const context: MethodContext = {
      progress,
      limits,
      fanOut,
      checkpoint: (state) => notify({ checkpoint: scratch.writePacked(state) }),
      resumed: request.checkpoint === undefined ? undefined : readPacked(request.checkpoint),
    };
    const { work: given } = request;
    const run =
      'task' in given
        ? runPart(given.task, given.input, context, host)
        : runWhole(given, context, host);
    run.then(resolve, reject);
  });
}

function outputOf(end: WorkRequest['rounds'][number][number]): unknown {
  if ('error' in end) throw new InputError(end.error);
  return readPacked(end.output);
}

async function runPart(
  task: string,
  path: string,
  context: MethodContext,
  host: RoutineContext,
): Promise<WorkReply> {
  const { input } = readPacked(path) as { input: unknown };
  return {
    kind: 'output',
    output: host.scratch.writePacked(await taskNamed(task).run(input, context)),
  };
}

async function runWhole(
  given: MethodWork,
  context: MethodContext,
  host: RoutineContext,
): Promise<Finished> {
  const paths = [...given.measurements];
  for (const originals of given.originals) {
    paths.push(...(await readFiles(originals, host)).flatMap(({ parsed }) => parsed?.path ?? []));
  }
  const inputs = {
    measurements: paths.map((path) => readPacked(path) as Measurement),
    models: given.models.map((path) => readModel(readFileSync(path, 'utf8'))),
  };
  const run = await runMethod(methodNamed(given.method), inputs, given.options, {
    ...context,
    warnings: given.warnings,
  });
  const files = run.files.map(({ name, text }) => ({ name, ...host.scratch.write(text) }));
  const { version, options, notes, seconds, warnings, devices, models } = run.result;
  const outcome = {
    version,
    options,
    notes,
    seconds,
    faults: faultsOf(run.result),
    warnings: warnings.slice(0, MOST_WARNINGS),
    warningCount: warnings.length,
    devices: devices.map(({ name, status, errors }) => ({ name, status, errors })),
    files: files.map(namedFile),
  };
  return {
    kind: 'result',
    outcome,
    files,
    models,
    datasets: await derivedDatasets(run.files, host),
  };
}

async function derivedDatasets(
  files: readonly OutputFile[],
  host: RoutineContext,
): Promise<Finished['datasets']> {
  const datasets = [];
  for (const name of new Set(files.flatMap(({ dataset }) => dataset ?? []))) {
    const sources = files
      .filter(({ dataset }) => dataset === name)
      .map((file) => ({ name: file.name, bytes: Buffer.from(file.text) }));
    datasets.push({ name, files: await readFiles({ sources, corrections: [] }, host) });
  }
  return datasets;
}
