// Backups and exports are both a .tar.gz. Its checksum shows one that is damaged or cut short.
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline as connect, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, createGzip } from 'node:zlib';
import { extract, pack } from 'tar-stream';
import type { Tenant } from '../database/database.js';
import { PlatformError } from '../errors.js';
import type { FileStore } from '../storage/file-store.js';
import type { Scratch } from '../storage/scratch.js';

export interface Entry {
  name: string;
  size: number;
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** Written as it is read. If `write` fails, so does the stream, and if the reader leaves, `add`. */
export function tarOf(write: (add: (entry: Entry) => Promise<void>) => Promise<void>): Readable {
  const [tar, gzip] = [pack(), createGzip({ level: constants.Z_BEST_SPEED })];
  connect(tar as unknown as Readable, gzip, () => undefined);
  const add = ({ name, size, body }: Entry): Promise<void> =>
    pipeline(body, tar.entry({ name, size }) as unknown as NodeJS.WritableStream);
  write(add).then(
    () => tar.finalize(),
    (error: unknown) => gzip.destroy(error as Error),
  );
  return gzip;
}

/** Each body must be read before the next entry comes. It ends only once the checksum has held. */
export async function* entriesOf(path: string): AsyncGenerator<Entry> {
  const tar = extract();
  const read = pipeline(
    createReadStream(path),
    createGunzip(),
    tar as unknown as NodeJS.WritableStream,
  );
  read.catch(() => undefined);
  for await (const body of tar) {
    const { name, size } = body.header;
    yield { name, size, body: body as AsyncIterable<Uint8Array> };
  }
  await read;
}

export function textEntry(name: string, text: string | Buffer): Entry {
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  return { name, size: bytes.length, body: [bytes] };
}

/** Nothing for a file that is missing or damaged: one such must not keep the rest from being saved. */
export async function storedEntry(
  store: FileStore,
  tenant: Tenant,
  { name, sha256 }: { name: string; sha256: string },
  scratch: Scratch,
): Promise<Entry | undefined> {
  try {
    const { path, size } = await scratch.receive(await store.open(tenant, sha256));
    return { name, size, body: readOnce(path) };
  } catch (error) {
    if (error instanceof PlatformError && error.code === 'checksum-mismatch') return undefined;
    throw error;
  }
}

/** It opens the file only when it is read, and removes it afterwards. */
export async function* readOnce(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path) as AsyncIterable<Uint8Array>;
  await rm(path);
}
