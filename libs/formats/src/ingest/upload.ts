import { open, readFile, stat } from 'node:fs/promises';
import { checkLimit, InputError, LimitError, type Limits } from 'pinchoff/core';
import { cleanName, isDocument, isZip, openZip, type Zip } from '../zip.js';
import type { Source } from './events.js';

/** One file of an upload, not yet read. */
export interface Item {
  file: string;
  read(): Promise<Uint8Array>;
  /** Why it is refused whatever it holds. */
  fault?: InputError;
}

/** The files of an upload with its zips listed, checked against the limits before any is unpacked. */
export class Upload {
  readonly items: Item[] = [];
  private readonly zips: Zip[] = [];
  private readonly names = new Map<string, number>();
  private bytes = 0;

  constructor(private readonly limits: Limits) {}

  async list(sources: readonly Source[], unpacked: boolean): Promise<void> {
    checkLimit(this.limits, 'uploadFiles', sources.length);
    for (const source of sources) {
      const name = cleanName(source.name);
      const read = (): Promise<Uint8Array> =>
        'bytes' in source ? Promise.resolve(source.bytes) : onDisk(() => readFile(source.path));
      let size = 0;
      try {
        size =
          'bytes' in source ? source.bytes.length : (await onDisk(() => stat(source.path))).size;
        const zip = unpacked ? undefined : await this.archiveAt(source);
        if (!zip) this.add({ file: name, read }, size);
        else if (zip.entries.length === 0) throw new InputError('the zip is empty');
        // Beside other files, a zip is a folder of its own name.
        const folder = sources.length > 1 ? `${name.replace(/\.zip$/i, '')}/` : '';
        for (const entry of zip?.entries ?? []) {
          this.add({ file: folder + entry.name, read: () => entry.read() }, entry.size);
        }
      } catch (error) {
        if (error instanceof LimitError || !(error instanceof InputError)) throw error;
        this.add({ file: name, read, fault: error }, size);
      }
    }
  }

  close(): void {
    for (const zip of this.zips) zip.close();
  }

  private async archiveAt(source: Source): Promise<Zip | undefined> {
    const head = 'bytes' in source ? source.bytes : await onDisk(() => headOf(source.path));
    if (/\.xls[xm]$/i.test(source.name) || !(isZip(head) || /\.zip$/i.test(source.name)))
      return undefined;
    let [files, bytes] = [this.items.length, this.bytes];
    const zip = await openZip('bytes' in source ? source.bytes : source.path, (entry) => {
      checkLimit(this.limits, 'uploadFiles', ++files, { file: source.name });
      checkLimit(this.limits, 'uploadBytes', (bytes += entry.size), { file: source.name });
    });
    this.zips.push(zip);
    return isDocument(zip) ? undefined : zip;
  }

  private add(item: Item, size: number): void {
    const { limits } = this;
    checkLimit(limits, 'uploadFiles', this.items.length + 1);
    checkLimit(limits, 'uploadBytes', (this.bytes += size));
    const file = this.unique(item.file);
    const read = (): Promise<Uint8Array> => Promise.reject(new LimitError(limits, 'fileBytes'));
    this.items.push(size > limits.fileBytes ? { file, read } : { ...item, file });
  }

  /** A second file of one name goes in a numbered folder, which leaves its own name as it was. */
  private unique(file: string): string {
    const copies = (this.names.get(file) ?? 0) + 1;
    this.names.set(file, copies);
    return copies === 1 ? file : this.unique(`${copies}/${file}`);
  }
}

async function headOf(path: string): Promise<Uint8Array> {
  const handle = await open(path);
  try {
    return (await handle.read(Buffer.alloc(4))).buffer;
  } finally {
    await handle.close();
  }
}

async function onDisk<Result>(access: () => Promise<Result>): Promise<Result> {
  try {
    return await access();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'EACCES' || code === 'ELOOP' || code === 'EISDIR') {
      throw new InputError(`the file cannot be opened (${code})`);
    }
    throw error;
  }
}
