import { createHash } from 'node:crypto';
import { DEFAULT_LIMITS, InputError, type Limits, quote } from 'pinchoff/core';
import { Checker } from '../checks/check.js';
import { label, type Stated } from '../labels/label.js';
import { type Statement, statementOf } from '../labels/statement.js';
import type { Measurement } from '../measurement.js';
import { readContents } from '../read.js';
import { NotAMeasurementError, type ReadHints } from '../reading.js';
import { isZip } from '../zip.js';
import type { Correction, IngestEvent, IngestOptions, Source } from './events.js';
import { FileIndex, isManifest, type Manifest, readManifest } from './manifest.js';
import { type Item, Upload } from './upload.js';

/** What operating systems and editors leave in a folder. */
const LITTER = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|~\$|\.~lock\.|Thumbs\.db$|desktop\.ini$)/i;

type Identity = Pick<IngestEvent, 'file' | 'bytes' | 'sha256'>;

/**
 * Reads and labels an upload, one file at a time and its manifests first. A bad file gets an event
 * that says why; only a limit on the whole upload or a bad correction throws, before any event.
 */
export async function* ingest(
  sources: readonly Source[],
  { limits = DEFAULT_LIMITS, corrections = [], unpacked = false }: IngestOptions = {},
): AsyncGenerator<IngestEvent> {
  const upload = new Upload(limits);
  try {
    await upload.list(sources, unpacked);
    const index = new FileIndex(upload.items.map(({ file }) => file));
    const corrected = readCorrections(corrections, index);
    const isListing = ({ file }: Item): boolean => isManifest(file) && !LITTER.test(file);
    // The deepest comes last, and so has the last word.
    const manifests = upload.items.filter(isListing).sort((a, b) => depth(a) - depth(b));
    const listed: Manifest['rows'] = new Map();
    for (const item of manifests) {
      yield await eventFor(item, async (identity) => {
        const { rows, warnings } = await readManifest(item.file, identity.bytes, index, limits);
        for (const [file, said] of rows) listed.set(file, merge(listed.get(file), said));
        return { ...identity, kind: 'manifest', warnings };
      });
    }
    const checker = new Checker();
    for (const item of upload.items.filter((candidate) => !isListing(candidate))) {
      yield await eventFor(item, async (identity) => {
        const [manifest, user] = [listed.get(item.file), corrected.get(item.file)];
        if (manifest instanceof InputError && !user) throw manifest;
        const stated = { user, manifest: manifest instanceof InputError ? undefined : manifest };
        const measurement = await measure(identity, stated, limits);
        measurement.warnings.push(...checker.warningsFor(measurement));
        return { ...identity, kind: 'measurement', measurement };
      });
    }
  } finally {
    upload.close();
  }
}

function depth({ file }: Item): number {
  return file.split('/').length;
}

async function eventFor(
  item: Item,
  read: (identity: Identity) => Promise<IngestEvent>,
): Promise<IngestEvent> {
  const { file } = item;
  let identity = identify(file, new Uint8Array());
  try {
    identity = identify(file, await item.read());
    if (item.fault) throw item.fault;
    return await read(identity);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const kind = error instanceof NotAMeasurementError ? 'skipped' : 'refused';
    return { ...identity, kind, reason: { ...error.toWarning(), file } };
  }
}

function identify(file: string, bytes: Uint8Array): Identity {
  return { file, bytes, sha256: createHash('sha256').update(bytes).digest('hex') };
}

async function measure(
  { file, bytes, sha256 }: Identity,
  stated: Stated,
  limits: Limits,
): Promise<Measurement> {
  if (LITTER.test(file)) throw new NotAMeasurementError('not a measurement: a system file');
  if (isZip(bytes) && /\.zip$/i.test(file)) {
    throw new InputError('a zip inside a zip is not unpacked: upload it beside the other');
  }
  const hints = hintsIn({ ...stated.manifest?.extras, ...stated.user?.extras });
  const contents = await readContents(file, bytes, limits, hints);
  return { ...label(file, contents, stated), sha256 };
}

function hintsIn(extras: Partial<Record<string, string>>): ReadHints {
  const pairs = (extras.columns?.split(';') ?? []).filter((pair) => pair.trim());
  const columns = pairs.map((pair) => {
    const at = pair.lastIndexOf('=');
    if (at < 1)
      throw new InputError(
        `expected "old heading=new heading" under "columns", but found ${quote(pair)}`,
      );
    return [pair.slice(0, at).trim(), pair.slice(at + 1).trim()] as const;
  });
  return { columns: Object.fromEntries(columns), matrix: extras.matrix };
}

function readCorrections(
  corrections: readonly Correction[],
  index: FileIndex,
): Map<string, Statement> {
  const byFile = new Map<string, Statement>();
  for (const { file, ...row } of corrections) {
    const matches = index.find('', file);
    try {
      if (matches.length === 0) throw new InputError('the upload has no such file to correct');
      if (matches.length > 1)
        throw new InputError(`it could be any of ${matches.length} files: give its path`);
      const said = statementOf(row);
      hintsIn(said.extras);
      byFile.set(matches[0], merge(byFile.get(matches[0]), said));
    } catch (error) {
      throw error instanceof InputError ? error.inFile(file) : error;
    }
  }
  return byFile;
}

function merge<Later extends Statement | InputError>(
  earlier: Statement | InputError | undefined,
  later: Later,
): Later | Statement {
  if (!earlier || earlier instanceof InputError || later instanceof InputError) return later;
  return {
    labels: { ...earlier.labels, ...later.labels },
    bias: { ...earlier.bias, ...later.bias },
    extras: { ...earlier.extras, ...later.extras },
    doubts: { ...earlier.doubts, ...later.doubts },
  };
}
