import { zipSync } from 'fflate';

// A fixed time, so that the same files always give the same bytes.
const MODIFIED = '2000-01-01T12:00:00';

export function zipOf(files: readonly { name: string; bytes: Uint8Array }[]): Uint8Array {
  return zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])), {
    mtime: MODIFIED,
  });
}
