import { type Correction, ingest, type IngestEvent, type Source, toUtf8 } from 'pinchoff/formats';
import type { RoutineContext } from '../sandbox/protocol.js';
import type { ReadFile, Reading } from './reading.js';

export interface ReadRequest {
  sources: Source[];
  corrections: Correction[];
  unpacked?: boolean;
}

const LONGEST_EXCERPT = 200;

export async function readFiles(
  { sources, ...options }: ReadRequest,
  { limits, scratch }: RoutineContext,
): Promise<ReadFile[]> {
  const files: ReadFile[] = [];
  for await (const event of ingest(sources, { limits, ...options })) {
    files.push({
      original: { name: event.file, ...scratch.write([event.bytes]) },
      kind: event.kind,
      reading: readingOf(event),
      parsed: event.kind === 'measurement' ? scratch.writePacked(event.measurement) : undefined,
    });
  }
  return files;
}

function readingOf(event: IngestEvent): Reading {
  const nothing = { roles: [], sweeps: 0, tables: 0, warnings: [] };
  if (event.kind === 'manifest') return { ...nothing, warnings: event.warnings };
  if (event.kind !== 'measurement') {
    const excerpt = lineOf(event.bytes, event.reason.line);
    return { ...nothing, problem: { file: event.file, ...event.reason, excerpt } };
  }
  const { format, labels, sources, extras, warnings, sweeps, tables } = event.measurement;
  const parts = [...sweeps, ...tables];
  return {
    format,
    labels,
    sources,
    extras,
    warnings,
    bias: parts.length === 1 ? parts[0].bias : undefined,
    roles: [...new Set(parts.map(({ role }) => role))],
    sweeps: sweeps.length,
    tables: tables.length,
  };
}

function lineOf(bytes: Uint8Array, line: number | undefined): string | undefined {
  if (line === undefined) return undefined;
  return toUtf8(bytes)
    .toString()
    .split(/\r\n?|\n/, line)
    .at(line - 1)
    ?.slice(0, LONGEST_EXCERPT);
}
