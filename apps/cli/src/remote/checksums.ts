import { createHash } from 'node:crypto';
import { Failure } from '../exit.js';

export interface Expected {
  name: string;
  sha256: string;
}

export function sha256Of(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function checked({ name, sha256 }: Expected, bytes: Uint8Array): Uint8Array {
  const actual = sha256Of(bytes);
  if (actual !== sha256)
    throw new Failure(
      `checksum mismatch: ${name} should have the SHA-256 ${sha256}, but has ${actual}`,
    );
  return bytes;
}
