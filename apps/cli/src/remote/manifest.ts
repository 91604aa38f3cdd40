import { InputError } from 'pinchoff/core';
import { z } from 'zod';

export const MANIFEST_FILE = 'manifest.json';
export const sha256 = z.string().regex(/^[0-9a-f]{64}$/);

const manifest = z.object({
  formatVersion: z.literal(1),
  library: z.string(),
  version: z.string(),
  files: z.array(z.object({ name: z.string(), sha256 })),
  waivers: z.array(z.object({ gate: z.string(), reason: z.string() })),
});

/** As much of a release's manifest as pulling and verifying need. */
export type Manifest = z.output<typeof manifest>;

export function readManifest(bytes: Uint8Array): Manifest {
  return parseJson(manifest, Buffer.from(bytes).toString(), MANIFEST_FILE);
}

export function parseJson<Shape extends z.ZodType>(
  shape: Shape,
  text: string,
  file: string,
): z.output<Shape> {
  try {
    return shape.parse(JSON.parse(text.replace(/^\uFEFF/, '')));
  } catch (error) {
    throw new InputError(
      error instanceof z.ZodError ? z.prettifyError(error) : 'it is not valid JSON',
      { file },
    );
  }
}
