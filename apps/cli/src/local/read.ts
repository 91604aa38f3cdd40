import { count, describe, InputError, type Limits, type Warning } from 'pinchoff/core';
import { ingest, type Measurement, type Source } from 'pinchoff/formats';
import { correctionsFrom } from '../labels.js';
import { say } from '../terminal.js';

export interface Read {
  measurements: Measurement[];
  refused: Warning[];
  /** Files that are no measurement, and doubts about manifests. */
  remarks: Warning[];
}

/** Every refusal is shown as an error, but it takes no readable file at all to stop the command. */
export async function readAll(
  sources: readonly Source[],
  limits: Limits,
  labels?: string[],
): Promise<Read> {
  const read: Read = { measurements: [], refused: [], remarks: [] };
  for await (const event of ingest(sources, { limits, corrections: correctionsFrom(labels) })) {
    const { file } = event;
    if (event.kind === 'measurement') read.measurements.push(event.measurement);
    else if (event.kind === 'manifest')
      read.remarks.push(...event.warnings.map((one) => ({ file, ...one })));
    else (event.kind === 'refused' ? read.refused : read.remarks).push({ file, ...event.reason });
  }
  for (const refusal of read.refused) say(`error: ${describe(refusal)}`);
  return read;
}

export function checkSomethingRead({ measurements, remarks }: Read): void {
  if (measurements.length > 0) return;
  for (const remark of remarks) say(`warning: ${describe(remark)}`);
  throw new InputError('no file could be read as a measurement');
}

export function checkNoneRefused({ refused }: Read): void {
  if (refused.length > 0)
    throw new InputError(`${count(refused.length, 'file')} could not be read`);
}
