import { crc32 } from 'node:zlib';
import { InputError, messageOf } from 'pinchoff/core';
import yauzl from 'yauzl';

export interface ZipEntry {
  /** With forward slashes, and no part that leads out of the zip. */
  name: string;
  /** Unzipped. Reading fails as soon as an entry turns out larger. */
  size: number;
  read(): Promise<Buffer>;
}

export interface Zip {
  entries: ZipEntry[];
  close(): void;
}

export function isZip(head: Uint8Array): boolean {
  return (
    head[0] === 0x50 &&
    head[1] === 0x4b &&
    (head[2] === 3 || head[2] === 5) &&
    head[3] === head[2] + 1
  );
}

/** Office documents are zips too. */
export function isDocument({ entries }: Zip): boolean {
  return entries.some(({ name }) => name === '[Content_Types].xml' || name === 'mimetype');
}

/** A path within an upload. It is a label, but is kept harmless for whoever saves it. */
export function cleanName(name: string): string {
  const parts = name
    .normalize('NFC')
    .replace(/\p{Cc}/gu, '_')
    .split(/[\\/]+/);
  return parts.filter((part) => !/^(\.{0,2}|[a-z]:)$/i.test(part)).join('/') || 'unnamed';
}

/** Lists a zip without unpacking it. `onEntry` may throw, to stop at a limit. */
export async function openZip(
  source: string | Uint8Array,
  onEntry: (entry: ZipEntry) => void,
): Promise<Zip> {
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  let file: yauzl.ZipFile | undefined;
  try {
    file = await (typeof source === 'string'
      ? yauzl.openPromise(source, options)
      : yauzl.fromBufferPromise(
          Buffer.from(source.buffer, source.byteOffset, source.length),
          options,
        ));
    const opened = file;
    const entries: ZipEntry[] = [];
    for await (const entry of opened.eachEntry()) {
      const name = nameOf(entry);
      if (name.endsWith('/')) continue;
      const found = {
        name: cleanName(name),
        size: entry.uncompressedSize,
        read: () => unzip(opened, entry),
      };
      onEntry(found);
      entries.push(found);
    }
    return { entries, close: () => opened.close() };
  } catch (error) {
    file?.close();
    throw error instanceof InputError
      ? error
      : new InputError(`the zip is damaged: ${messageOf(error)}`);
  }
}

function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  // macOS and Info-ZIP write UTF-8 without saying so.
  const utf8 = fileNameRaw.toString();
  if (!utf8.includes('\ufffd')) return utf8.replaceAll('\\', '/');
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

async function unzip(file: yauzl.ZipFile, entry: yauzl.Entry): Promise<Buffer> {
  if (entry.isEncrypted()) throw new InputError('it is encrypted: zip it without a password');
  const bytes = Buffer.alloc(entry.uncompressedSize);
  try {
    let filled = 0;
    for await (const chunk of await file.openReadStreamPromise(entry)) {
      filled += (chunk as Buffer).copy(bytes, filled);
    }
  } catch (error) {
    throw new InputError(`it cannot be unzipped: ${messageOf(error)}`);
  }
  if (crc32(bytes) !== entry.crc32) throw new InputError('it is damaged: its checksum is wrong');
  return bytes;
}
