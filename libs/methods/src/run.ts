import { createHash } from 'node:crypto';
import { writeModel } from 'pinchoff/circuit';
import {
  checkLimit,
  DEFAULT_LIMITS,
  ignoreProgress,
  PRODUCT_VERSION,
  stage,
  type Warning,
} from 'pinchoff/core';
import { sum } from 'pinchoff/numerics';
import { exportModels } from './export-models.js';
import type { Method, MethodInputs, OutputFile } from './method.js';
import { parseOptions } from './options.js';
import { writeReport } from './report/report.js';
import { type Result, RESULT_FORMAT_VERSION } from './result.js';
import { localContext, type MethodContext } from './task.js';

export const RESULT_FILE = 'result.json';
export const REPORT_FILE = 'report.html';
const FIT_SHARE = 0.8;

export interface RunOptions extends Partial<MethodContext> {
  /** From reading the inputs: files that were refused or passed over. */
  warnings?: readonly Warning[];
}

export interface Run {
  result: Result;
  /** The cards, the method's own files, the report and the result. */
  files: OutputFile[];
}

/** Runs a method, then writes its cards, checks them in ngspice, and writes the report. */
export async function runMethod(
  method: Method,
  inputs: MethodInputs,
  givenOptions: unknown = {},
  { progress = ignoreProgress, limits = DEFAULT_LIMITS, warnings = [], ...host }: RunOptions = {},
): Promise<Run> {
  const options = parseOptions(method, givenOptions);
  const { measurements } = inputs;
  checkLimit(limits, 'biases', sum(measurements.map(({ sweeps }) => sweeps.length)));

  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  const context = { ...localContext(stage(progress, 0, FIT_SHARE), limits), ...host };
  const output = await method.run(inputs, options, context);
  const fit = elapsed();

  const provenance = {
    method: method.name,
    version: PRODUCT_VERSION,
    options,
    inputs: measurements.map(({ file, sha256, labels, sources }) => ({
      file,
      sha256,
      labels,
      sources,
    })),
    inputModels: inputs.models.map((model) => ({
      device: model.device,
      sha256: createHash('sha256').update(writeModel(model)).digest('hex'),
    })),
  };
  const exported = await exportModels(output, provenance, stage(progress, FIT_SHARE, 1));
  const result: Result = {
    formatVersion: RESULT_FORMAT_VERSION,
    ...provenance,
    warnings: [
      ...warnings,
      ...measurements.flatMap(({ file, warnings }) => warnings.map((w) => ({ file, ...w }))),
      ...(output.warnings ?? []),
    ],
    notes: output.notes ?? [],
    seconds: { fit, total: elapsed() },
    devices: output.devices ?? [],
    models: exported.models,
    tables: output.tables ?? [],
    plots: output.plots ?? [],
  };
  const files = [
    ...exported.files,
    ...(output.files ?? []),
    { name: RESULT_FILE, text: JSON.stringify(result, refuseNonFinite) },
    { name: REPORT_FILE, text: writeReport(result) },
  ];
  if (new Set(files.map(({ name }) => name.toLowerCase())).size < files.length) {
    throw new Error(`${method.name} gave two files the same name`);
  }
  progress({ fraction: 1, message: 'done' });
  return { result, files };
}

/** JSON would turn NaN into null, and so hide a fault. */
function refuseNonFinite(key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new RangeError(`the result holds ${value} under "${key}"`);
  }
  return value;
}
