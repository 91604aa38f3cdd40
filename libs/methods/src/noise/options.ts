import { FIXABLE_NOISE_NAMES, NOISE_INPUTS, type NoiseSettings } from 'pinchoff/fet';
import { z } from 'zod';
import { extractionOptions } from '../small-signal/options.js';

function source(what: string): z.ZodDefault<z.ZodType<boolean | 'auto'>> {
  const description = `Whether to fit ${what}; by default, only if the data call for it.`;
  return z.literal(['auto', true, false]).default('auto').describe(description);
}

const kelvin = z.number().min(0.01).max(1000);

function ratio(what: string): z.ZodOptional<z.ZodNumber> {
  return z
    .number()
    .min(0.01)
    .max(100)
    .optional()
    .describe(`${what}, as a multiple of the measured device's.`);
}

const fix = z
  .partialRecord(z.enum(FIXABLE_NOISE_NAMES), z.number())
  .refine(({ C = 0 }) => Math.abs(C) <= 1, 'C must be from -1 to 1')
  .refine(
    ({ C, ...others }) => Object.values(others).every((value) => value >= 0),
    'only C may be negative',
  );

export const noiseOptions = z.strictObject({
  model: z
    .enum(['auto', 'pospieszalski', 'prc', 'pucel', 'fukui', 'constants', 'one-temperature'])
    .default('auto')
    .describe(
      'The model for the cards; by default, the best physical one. pucel is prc; the last two use a 50 ohm sweep alone.',
    ),
  data: z
    .array(z.enum(NOISE_INPUTS))
    .min(1)
    .default([...NOISE_INPUTS])
    .describe('The kinds of noise data to use.'),
  ambient: kelvin
    .optional()
    .describe("The device's temperature when measured, in kelvin; else its label's, or 290."),
  fix: fix
    .default({})
    .describe('Coefficients to hold, in SI units, such as fix.IgL=3u or fix.Tg=295.'),
  complexC: z.boolean().default(false).describe("Whether Pucel's C has an imaginary part, Cim."),
  leakage: source('the shot noise of gate leakage, IgL'),
  alpha: z
    .number()
    .positive()
    .max(100)
    .default(1)
    .describe('The share of full shot noise that the leakage gives.'),
  Rp: z
    .number()
    .positive()
    .optional()
    .describe(
      'A leakage resistor from gate to source, in ohms, whose temperature Tp is then found.',
    ),
  flicker: source('flicker noise, kf Id^af / f'),
  recombination: source('generation-recombination noise, Sgr up to a corner fgr'),
  constants: z
    .literal(['auto', 4, 5])
    .default('auto')
    .describe(
      'How many constants the 50 ohm method fits; by default, five if the gate is known to leak.',
    ),
  networks: z
    .boolean()
    .default(true)
    .describe(
      'Whether to correct noise figures for the input and output networks among the files.',
    ),
  networkTemperature: kelvin
    .optional()
    .describe('The temperature of those networks, in kelvin; else the ambient.'),
  screen: z
    .boolean()
    .default(true)
    .describe(
      'Whether to leave out, with a warning, noise data that stand apart from their neighbours.',
    ),
  frequency: z
    .number()
    .positive()
    .optional()
    .describe('For the best bias and the noise circles, in hertz; else the middle of the band.'),
  followSimulator: z
    .boolean()
    .default(false)
    .describe(
      "Whether a card's thermal noise follows the simulator's temperature, and not the measured ambient.",
    ),
  predict: z
    .strictObject({
      width: ratio('The gate width, by more or fewer fingers'),
      ambient: kelvin.optional().describe('The ambient, in kelvin.'),
      gateLength: ratio("For Fukui's trends, the gate length"),
      doping: ratio("For Fukui's trends, the doping"),
      depth: ratio("For Fukui's trends, the channel depth"),
      fingerWidth: ratio("For Fukui's trends, the width of a finger"),
      metalHeight: ratio("For Fukui's trends, the gate metal's height"),
    })
    .default({})
    .describe(
      'Another device or ambient to predict, such as predict.width=2 or predict.ambient=358.',
    ),
  circuit: extractionOptions
    .prefault({})
    .describe('The options of the small-signal extraction, such as circuit.fix.Rg=2.'),
});

export type NoiseOptions = z.output<typeof noiseOptions>;

export function noiseSettingsOf(options: NoiseOptions): NoiseSettings {
  return { ...options, model: options.model === 'pucel' ? 'prc' : options.model };
}
