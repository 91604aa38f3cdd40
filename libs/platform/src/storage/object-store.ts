import type { Readable } from 'node:stream';
import type { Staged } from './scratch.js';

/** Keeps bytes under keys. A key's bytes never change, and appear whole or not at all. */
export interface ObjectStore {
  put(key: string, file: Staged): Promise<void>;
  /** Nothing, if there is no such key. */
  get(key: string): Promise<Readable | undefined>;
  remove(key: string): Promise<void>;
  /** Throws unless the store can be reached. */
  check(): Promise<void>;
}
