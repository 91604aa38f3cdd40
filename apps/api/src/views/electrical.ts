import { z } from 'zod';
import { biasView } from './common.js';

const figure = z.number().optional();
const FIGURES = { id: figure, gm: figure, ft: figure, fmax: figure, nfminDb: figure };
const figuresView = z.object(FIGURES).meta({ id: 'Figures' });
const values = z.array(z.number());

export const driftView = z.object({ ...FIGURES, s: figure }).meta({
  id: 'Drift',
  description: 'RMS change over RMS value; for nfminDb, the largest change in dB.',
});

const positive = z.coerce.number().positive().optional();

export const operatingPoint = {
  vgs: z.coerce.number().optional(),
  vds: z.coerce.number().optional(),
  fingers: z.coerce.number().int().positive().optional(),
  fingerWidth: positive.describe('In metres.'),
  temperature: positive.describe('In kelvin.'),
  start: positive.describe("In hertz; by default, the model's band."),
  stop: positive,
  points: z.coerce.number().int().min(1).max(5001).default(101),
};

export const evaluationView = z
  .object({
    sweep: z.object({
      bias: biasView,
      frequency: values,
      z0: values,
      s: z
        .array(z.array(z.array(values)))
        .describe('By frequency, row and column; each is [re, im].'),
      noise: z
        .object({ frequency: values, nfminDb: values, gammaOpt: z.array(values), rn: values })
        .optional(),
    }),
    figures: figuresView,
    warnings: z.array(z.string()).describe('Where the request lies outside the valid range.'),
    touchstone: z.string(),
  })
  .meta({ id: 'Evaluation' });

export const comparisonView = z
  .object({
    before: z.string(),
    after: z.string(),
    models: z.array(
      z
        .object({
          name: z.string(),
          change: z.enum(['added', 'removed', 'unchanged', 'changed']).meta({ id: 'Change' }),
          drift: driftView,
          obstacle: z.string().optional().describe('Why the two could not be compared.'),
          points: z.array(
            z.object({ bias: biasView, before: figuresView, after: figuresView, s: z.number() }),
          ),
        })
        .meta({ id: 'ComparedModel' }),
    ),
  })
  .meta({ id: 'Comparison' });
