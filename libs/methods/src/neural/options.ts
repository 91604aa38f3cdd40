import { z } from 'zod';
import { extractionOptions } from '../small-signal/options.js';

const MOST_NEURONS = 200;
const MOST_LAYERS = 4;

const weight = (what: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1000).default(1).describe(`Of ${what}; 0 leaves them out.`);

export const neuralOptions = z.strictObject({
  model: z
    .enum(['large-signal', 's-parameters', 'noise', 'diode'])
    .default('large-signal')
    .describe('The kind of model to train.'),
  seed: z
    .int()
    .min(0)
    .max(2 ** 24)
    .default(1)
    .describe('Of the starting weights. The same seed gives the same model.'),
  layers: z
    .int()
    .min(1)
    .max(MOST_LAYERS)
    .default(1)
    .describe("The hidden layers, among which each network's neurons are shared equally."),
  sizes: z
    .array(z.int().min(1).max(MOST_NEURONS))
    .min(1)
    .max(12)
    .optional()
    .describe(
      'The numbers of hidden neurons to try, such as sizes=16,32; by default, those that suit each network and its data.',
    ),
  restarts: z
    .int()
    .min(1)
    .max(32)
    .default(2)
    .describe('How many times each size is tried, from different starting weights.'),
  seconds: z
    .number()
    .positive()
    .optional()
    .describe(
      'A budget for the training, summed over threads. A run that it cuts short cannot be repeated exactly.',
    ),
  optimiser: z
    .enum(['auto', 'levenberg-marquardt', 'l-bfgs'])
    .default('auto')
    .describe('By default, Levenberg-Marquardt unless there are too many weights for it.'),
  refit: z
    .boolean()
    .default(true)
    .describe('Whether the model, once judged on the held-out biases, is trained on them too.'),
  weights: z
    .strictObject({
      dc: weight('the DC currents'),
      s: weight('the S-parameters'),
      harmonics: weight('the harmonic powers'),
    })
    .refine(({ dc, s, harmonics }) => dc + s + harmonics > 0, 'one must be above zero')
    .prefault({})
    .describe(
      'For a large-signal model: how much each kind of data counts, beyond what its own precision earns it.',
    ),
  dispersion: z
    .union([z.literal('auto'), z.boolean()])
    .default('auto')
    .describe('Whether RF gm and gds may differ from the DC slopes; by default, if they do.'),
  compare: z
    .boolean()
    .default(true)
    .describe('Whether a large-signal model is set beside the best compact one.'),
  smallSignal: extractionOptions.prefault({}).describe('For the extraction of the parasitics.'),
});

export type NeuralOptions = z.output<typeof neuralOptions>;
