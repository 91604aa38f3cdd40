import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** A path in the folder of real and simulated data sets, which is not part of this repository. */
export function shared(...parts: string[]): string {
  const path = join(resolve(process.env.PINCHOFF_SHARED ?? '../shared'), ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing; set PINCHOFF_SHARED`);
  return path;
}
