import { fileStem } from 'pinchoff/core';
import { type ConversionFormat, convert, inspection, type Measurement } from 'pinchoff/formats';
import type { RoutineContext } from '../sandbox/protocol.js';
import { zipOf } from '../storage/zip.js';
import { readPacked, type StagedFile } from '../storage/scratch.js';

export interface PresentRequest {
  path: string;
  format: ConversionFormat | 'json';
}

/** A parsed measurement in another format: a zip, where that takes several files. */
export function present({ path, format }: PresentRequest, { scratch }: RoutineContext): StagedFile {
  const measurement = readPacked(path) as Measurement;
  const stem = fileStem(measurement.file.replace(/^.*\/|\.\w+$/g, ''));
  const files =
    format === 'json'
      ? [{ name: `${stem}.json`, text: JSON.stringify(inspection(measurement)) }]
      : convert(measurement, format);
  if (files.length === 1) return { name: files[0].name, ...scratch.write(files[0].text) };
  const zip = zipOf(files.map(({ name, text }) => ({ name, bytes: Buffer.from(text) })));
  return { name: `${stem}.zip`, ...scratch.write([zip]) };
}
