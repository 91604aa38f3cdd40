import { CURRENT_MODELS } from 'pinchoff/fet';
import { z } from 'zod';
import { largeSignalOptions } from '../large-signal/options.js';
import { extractionOptions } from '../small-signal/options.js';

const COMPACT_MODELS = CURRENT_MODELS.map(({ name }) => name);

export const statisticsOptions = z.strictObject({
  model: z
    .enum(['auto', 'small-signal', 'large-signal', ...COMPACT_MODELS])
    .default('auto')
    .describe(
      'What is fitted to every die; by default, the best compact model if the dies have I-V curves, and else the small-signal circuit.',
    ),
  bias: z
    .tuple([z.number(), z.number()])
    .optional()
    .describe(
      'The Vgs and Vds of a small-signal model, or at which the corners of a large-signal one are set.',
    ),
  sigma: z
    .number()
    .min(0.5)
    .max(6)
    .default(3)
    .describe('How many standard deviations slow and fast lie from typical, in each figure.'),
  widen: z
    .boolean()
    .default(true)
    .describe('Whether a corner moves further out to take in a die that lies beyond it.'),
  outliers: z
    .enum(['exclude', 'keep'])
    .default('exclude')
    .describe('Whether outlying dies are left out of the statistics. They are flagged either way.'),
  runs: z
    .int()
    .min(100)
    .max(10_000)
    .default(200)
    .describe('How many Monte Carlo dies ngspice simulates for the check.'),
  smallSignal: extractionOptions.prefault({}).describe('For the small-signal extraction.'),
  largeSignal: largeSignalOptions
    .pick({
      charge: true,
      gate: true,
      dispersion: true,
      selfHeating: true,
      rth: true,
      fix: true,
      bounds: true,
    })
    .prefault({})
    .describe('For the compact model.'),
});

export type StatisticsOptions = z.output<typeof statisticsOptions>;
