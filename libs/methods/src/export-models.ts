import { cardName, checkInSimulator, writeSpice, writeVerilogA } from 'pinchoff/cards';
import { MODEL_FILE_SUFFIX, writeModel } from 'pinchoff/circuit';
import { fileStem, percent, type ProgressListener, stage, uniqueNamer } from 'pinchoff/core';
import { writeMdif } from 'pinchoff/formats';
import type { MethodOutput, OutputFile } from './method.js';
import type { DeviceResult, ModelResult, Result } from './result.js';

type Provenance = Pick<Result, 'method' | 'version' | 'inputs' | 'inputModels'>;

const MOST_INPUTS_LISTED = 20;

/** Writes each model's cards, and runs the SPICE text against what the fit expects of it. */
export async function exportModels(
  { models: outputs = [], devices = [] }: MethodOutput,
  provenance: Provenance,
  progress: ProgressListener,
): Promise<{ models: ModelResult[]; files: OutputFile[] }> {
  const [uniqueStem, uniqueName] = [uniqueNamer(), uniqueNamer()];
  const models: ModelResult[] = [];
  const files: OutputFile[] = [];
  for (const [index, output] of outputs.entries()) {
    const { model, name = model.device, probes, sweeps, checks = [], attachments = [] } = output;
    const stem = uniqueStem(fileStem(name));
    const fitted = devices.find((device) => device.name === name);
    const options = {
      name: uniqueName(cardName(stem)),
      origin: origin(provenance, model.device, fitted),
    };
    const spice = writeSpice(model, options);
    const comments = [`Device ${model.device}: ${model.title}`, ...options.origin];
    const own = [
      { name: `${stem}.lib`, text: spice },
      { name: `${stem}.va`, text: writeVerilogA(model, options) },
      ...(sweeps.length > 0 ? [{ name: `${stem}.mdf`, text: writeMdif(sweeps, comments) }] : []),
      { name: stem + MODEL_FILE_SUFFIX, text: writeModel(model) },
      ...attachments.map(({ suffix, text }) => ({ name: stem + suffix, text })),
    ];
    const simulated = await checkInSimulator(
      { text: spice, name: options.name, pins: model.circuit.pins },
      probes,
      stage(progress, index / outputs.length, (index + 1) / outputs.length, model.device),
    );
    files.push(...own);
    models.push({
      name: stem,
      device: model.device,
      family: model.family,
      subcircuit: options.name,
      errors: fitted?.errors ?? {},
      files: own.map(({ name }) => name),
      checks: [simulated, ...checks],
    });
  }
  return { models, files };
}

function origin(
  provenance: Provenance,
  device: string,
  fitted: DeviceResult | undefined,
): string[] {
  const { method, version, inputs, inputModels } = provenance;
  const sources = [
    ...inputModels.map(({ device, sha256 }) => `From the model of ${device}, SHA-256 ${sha256}`),
    ...inputs
      .filter(({ labels }) => !fitted || (labels.device ?? device) === device)
      .map(({ file, sha256 }) => `From ${file}, SHA-256 ${sha256}`),
  ];
  const unlisted = sources.length - MOST_INPUTS_LISTED;
  const errors = Object.entries(fitted?.errors ?? {}).map((entry) => describeError(...entry));
  return [
    `Made by Pinchoff ${version}, method ${method}`,
    ...(errors.length > 0 ? [`Fit errors: ${errors.join(', ')}`] : []),
    ...sources.slice(0, MOST_INPUTS_LISTED),
    ...(unlisted > 0 ? [`and from ${unlisted} more, which the result lists`] : []),
  ];
}

/** 'sWorst' and 0.021 give 'S worst 2.1%'. */
export function describeError(name: string, value: number): string {
  const words = name
    .replace(/Db$/, '')
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\bs\b/, 'S');
  return `${words} ${name.endsWith('Db') ? `${Number(value.toPrecision(3))} dB` : percent(value)}`;
}
