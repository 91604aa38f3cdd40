import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError, type Warning } from 'pinchoff/core';
import type { Measurement } from '../measurement.js';
import type { IngestOptions } from './events.js';
import { ingest } from './ingest.js';
import { isManifest } from './manifest.js';
import { sourcesAt } from './sources.js';

/** The one measurement at a path, labelled with the help of a manifest that lies beside it. */
export async function measurementAt(path: string, options?: IngestOptions): Promise<Measurement> {
  const sources = await sourcesAt([path]);
  const isLoose =
    sources.length === 1 && sources[0].name === basename(path) && !/\.zip$/i.test(path);
  const beside = isLoose ? await readdir(dirname(path)).catch(() => []) : [];
  const manifests = beside
    .filter((name) => isManifest(name) && name !== basename(path))
    .map((name) => ({ name, path: join(dirname(path), name) }));
  const found: Measurement[] = [];
  const reasons: Warning[] = [];
  for await (const event of ingest([...manifests, ...sources], options)) {
    if (event.kind === 'measurement') found.push(event.measurement);
    else if (event.kind !== 'manifest') reasons.push(event.reason);
    if (found.length > 1)
      throw new InputError('it holds several measurements: name one', { file: path });
  }
  const [measurement, failure] = [found.at(0), reasons.at(-1)];
  if (measurement) return { ...measurement, warnings: [...reasons, ...measurement.warnings] };
  const { message, ...location } = failure ?? { message: 'it holds no measurement', file: path };
  throw new InputError(message, location);
}
