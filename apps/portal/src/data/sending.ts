import { reply, type Schemas } from 'pinchoff/client';
import { api } from '../api/requests.js';

export interface Picked {
  /** From the folder that was dropped, with forward slashes. */
  path: string;
  file: File;
}

export function pickedFrom(files: FileList | null): Picked[] {
  return Array.from(files ?? [], (file) => ({ path: file.webkitRelativePath || file.name, file }));
}

/** Every file of a drop, through any depth of folders. */
export async function droppedIn({ items, files }: DataTransfer): Promise<Picked[]> {
  const entries = Array.from(items).flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length > 0
    ? (await Promise.all(entries.map(filesUnder))).flat()
    : pickedFrom(files);
}

async function filesUnder(entry: FileSystemEntry): Promise<Picked[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Picked[] = [];
  for (;;) {
    // A folder is listed in batches, of which the last is empty.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

export function upload(
  files: readonly Picked[],
  query: { project: string; name?: string },
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<Schemas['Upload']> {
  const form = new FormData();
  for (const { path, file } of files) form.append('files', file, path);
  return reply(
    api.POST('/v1/datasets', {
      params: { query },
      body: { files: [] },
      signal,
      fetch: (request) => send(request, form, onProgress),
    }),
  );
}

/** Only XMLHttpRequest tells how much of a body has gone. */
function send(
  request: Request,
  body: FormData,
  onProgress: (fraction: number) => void,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    const exchange = new XMLHttpRequest();
    exchange.open(request.method, request.url);
    request.headers.forEach((value, name) => {
      if (name !== 'content-type') exchange.setRequestHeader(name, value);
    });
    exchange.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    exchange.onerror = () => reject(new Error('the connection broke'));
    exchange.onabort = () => reject(new DOMException('the upload was cancelled', 'AbortError'));
    exchange.onload = () => {
      const { status, statusText, responseText } = exchange;
      const headers = { 'content-type': exchange.getResponseHeader('content-type') ?? '' };
      resolve(new Response(responseText, { status, statusText, headers }));
    };
    request.signal.onabort = () => exchange.abort();
    exchange.send(body);
  });
}
