import { mkdir, readFile } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { type Model, MODEL_FILE_SUFFIX, readModel } from 'pinchoff/circuit';
import { checkLimit, InputError, limitsFrom, type ProgressListener } from 'pinchoff/core';
import { type Source, sourcesAt } from 'pinchoff/formats';
import {
  faultsOf,
  methodNamed,
  optionsFromText,
  optionsSchema,
  overThreads,
  parseOptions,
  REPORT_FILE,
  runMethod,
  unreadWarning,
} from 'pinchoff/methods';
import type { JsonFlag } from '../commands/options.js';
import { Failure } from '../exit.js';
import { saveAll } from '../files.js';
import { describeFit } from '../summary.js';
import { print, progressLine, warn } from '../terminal.js';
import { checkNoneRefused, checkSomethingRead, readAll } from './read.js';

interface RunFlags extends JsonFlag {
  out: string;
  set?: string[];
  label?: string[];
  strict?: boolean;
}

export async function run(name: string, paths: string[], flags: RunFlags): Promise<void> {
  const [method, limits] = [methodNamed(name), limitsFrom(process.env)];
  const options = optionsFromText(optionsSchema(method), flags.set ?? []);
  parseOptions(method, options);
  const modelPaths = paths.filter((path) => path.endsWith(MODEL_FILE_SUFFIX));
  const dataPaths = paths.filter((path) => !modelPaths.includes(path));
  const models = await Promise.all(modelPaths.map(modelAt));
  const read = await readAll(await inputsAt(dataPaths, flags.out), limits, flags.label);
  if (dataPaths.length > 0) checkSomethingRead(read);
  if (flags.strict) checkNoneRefused(read);
  await mkdir(flags.out, { recursive: true });

  const [show, start] = [progressLine(), performance.now()];
  const progress: ProgressListener = (step) => {
    checkLimit(limits, 'jobSeconds', (performance.now() - start) / 1000);
    show(step);
  };
  const warnings = [
    ...read.refused.map((refusal) => unreadWarning(true, refusal)),
    ...read.remarks,
  ];
  const inputs = { measurements: read.measurements, models };
  const { result, files } = await runMethod(method, inputs, options, {
    progress,
    limits,
    warnings,
    fanOut: overThreads(limits),
  });
  await saveAll(flags.out, files);
  warn(result.warnings);
  print(
    result,
    flags,
    [...result.devices.map(describeFit), `Report: ${join(flags.out, REPORT_FILE)}`].join('\n'),
  );
  const faults = faultsOf(result);
  if (faults.length > 0) throw new Failure(faults.join('\n'));
}

/** A model's own .mdf, from an earlier run, must never come back in as a measurement. */
async function inputsAt(paths: string[], out: string): Promise<Source[]> {
  const written = resolve(out) + sep;
  const folders = paths.map((path) => resolve(path) + sep);
  if (folders.includes(written)) throw new InputError('--out must not be the folder that is read');
  const sources = await sourcesAt(paths);
  if (folders.some((folder) => folder.startsWith(written))) return sources;
  return sources.filter((source) => !('path' in source && source.path.startsWith(written)));
}

async function modelAt(path: string): Promise<Model> {
  try {
    return readModel(await readFile(path, 'utf8'));
  } catch (error) {
    throw error instanceof InputError ? error.inFile(path) : error;
  }
}
