import { describe } from 'pinchoff/core';
import {
  ingest,
  type IngestOptions,
  type Measurement,
  type Source,
  sourcesAt,
} from 'pinchoff/formats';

/** The measurements in some files, folders or zips. Throws if any file is refused. */
export async function measurementsAt(...paths: string[]): Promise<Measurement[]> {
  return measurementsOf(await sourcesAt(paths));
}

export async function measurementsOf(
  sources: readonly Source[],
  options?: IngestOptions,
): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  for await (const event of ingest(sources, options)) {
    if (event.kind === 'refused') throw new Error(describe(event.reason));
    if (event.kind === 'measurement') measurements.push(event.measurement);
  }
  return measurements;
}
