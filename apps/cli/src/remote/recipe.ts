import { readFile } from 'node:fs/promises';
import { InputError, messageOf } from 'pinchoff/core';
import { toUtf8 } from 'pinchoff/formats';
import { parse } from 'yaml';
import { z } from 'zod';

const recipe = z.strictObject({
  library: z.string().regex(/^[^/@]+\/[^/@]+$/, 'expected ORG/LIBRARY'),
  version: z.string('expected a version such as 1.2.0').optional(),
  project: z.string().optional(),
  notes: z.string().optional(),
  /** A pipeline has nobody to read a warning, so by default a refused file stops it. */
  strict: z.boolean().default(true),
  jobs: z
    .array(
      z.strictObject({
        method: z.string(),
        options: z.record(z.string(), z.unknown()).default({}),
      }),
    )
    .min(1)
    .default([{ method: 'auto', options: {} }]),
  waivers: z
    .partialRecord(z.enum(['simulator', 'physics', 'fit-error', 'drift']), z.string())
    .default({}),
  tag: z.string().optional(),
});

export type Recipe = z.output<typeof recipe>;

export async function readRecipe(file: string): Promise<Recipe> {
  const bytes = await readFile(file).catch(() => {
    throw new InputError('there is no such recipe; name one with --recipe', { file });
  });
  try {
    return recipe.parse(parse(toUtf8(bytes).toString()));
  } catch (error) {
    throw new InputError(error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error), {
      file,
    });
  }
}
