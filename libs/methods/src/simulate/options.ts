import { HIGHEST_ORDER } from 'pinchoff/circuit';
import { linspace } from 'pinchoff/numerics';
import { z } from 'zod';
import { gammaOf } from './terminations.js';

export const ANALYSES = [
  'iv',
  's-parameters',
  'noise',
  'power-sweep',
  'two-tone',
  'load-pull',
  'source-pull',
] as const;
export type Analysis = (typeof ANALYSES)[number];

export const EXTRACTIONS = ['large-signal', 'noise', 'small-signal'] as const;

const MOST_STEPS = 1001;
const MOST_DBM = 80;

export interface Range {
  from?: number;
  to?: number;
  points?: number;
}

function range(what: string, end: z.ZodNumber, most?: number): z.ZodDefault<z.ZodType<Range>> {
  const points = z.int().min(1);
  return z
    .strictObject({
      from: end.optional().describe('The first value.'),
      to: end.optional().describe('The last value.'),
      points: (most ? points.max(most) : points).optional().describe('How many, evenly spaced.'),
    })
    .default({})
    .describe(what);
}

/** In rising order. An end that is given alone takes the other with it, if it has to. */
export function stepsOf(given: Range, usual: Required<Range>): Float64Array {
  const span = usual.to - usual.from;
  const { from = usual.from, to = usual.to, points = usual.points } = given;
  if (from === to && given.from === given.to) return Float64Array.of(from);
  if (from >= to && given.to === undefined) return linspace(from, from + span, points);
  if (from >= to && given.from === undefined) return linspace(to - span, to, points);
  return linspace(from, to, points).sort();
}

const impedance = z
  .union([z.number(), z.string()])
  .refine(
    (value) => gammaOf(value) !== undefined,
    'expected a passive impedance (50, 20+15j, short, open) or a reflection (0.6@120)',
  );

function terminations(which: string): z.ZodDefault<z.ZodArray<typeof impedance>> {
  return z
    .array(impedance)
    .default([])
    .describe(
      `The ${which} at the fundamental and then each harmonic, such as 20+15j,short,open; or as a reflection and its angle in degrees, 0.6@120. The rest are 50 ohms.`,
    );
}

const dbm = z.number().min(-150).max(MOST_DBM);

export const simulateOptions = z.strictObject({
  analyses: z
    .array(z.enum(ANALYSES))
    .optional()
    .describe('What to simulate; by default, all that the model can do but source-pull.'),
  device: z.string().optional().describe('The one device to simulate, if there are several.'),
  vgs: z.number().optional().describe('The gate voltage; by default, one for class A.'),
  vds: z
    .number()
    .optional()
    .describe('The drain voltage; by default, half the greatest valid one.'),
  id: z.number().positive().optional().describe('The drain current to bias at, in place of vgs.'),
  voltage: z.number().optional().describe('The voltage across a diode; by default, 0.'),
  temperature: z
    .number()
    .positive()
    .optional()
    .describe('The ambient, in kelvin; by default, that of the measurements.'),
  parameters: z
    .record(z.string(), z.number())
    .default({})
    .describe("Values in place of the model's own, such as parameters.Rth=0."),
  gates: range(
    'The gate voltages of the I-V curves; by default, the valid ones.',
    z.number(),
    MOST_STEPS,
  ),
  drains: range(
    "The drain voltages of the I-V curves, or a diode's voltages.",
    z.number(),
    MOST_STEPS,
  ),
  band: range(
    'The frequencies of S and noise, in hertz; by default, the valid ones.',
    z.number().positive(),
  ),
  frequency: z
    .number()
    .positive()
    .optional()
    .describe('The tone, in hertz; by default, a measured one, or else a tenth of the valid band.'),
  spacing: z
    .number()
    .positive()
    .optional()
    .describe(
      'How far the second tone is above the first, in hertz; by default, a hundredth of it.',
    ),
  power: range(
    'The available power in each tone, in dBm; by default, up to 3 dB of compression.',
    dbm,
    MOST_STEPS,
  ),
  order: z
    .int()
    .min(3)
    .max(HIGHEST_ORDER[1])
    .optional()
    .describe('The highest harmonic; by default, as many as the waveforms need.'),
  mixingOrder: z
    .int()
    .min(3)
    .max(HIGHEST_ORDER[2])
    .optional()
    .describe('The highest order of the products of two tones; by default, as the waveforms need.'),
  source: terminations('source'),
  load: terminations('load'),
  sourceBaseband: impedance.default(50).describe('The source at the difference of two tones.'),
  loadBaseband: impedance.default(50).describe('The load at the difference of two tones.'),
  pullPower: dbm
    .optional()
    .describe(
      'The available power of a source- or load-pull, in dBm; by default, 3 dB below that for 3 dB of compression.',
    ),
  pullRadius: z
    .number()
    .positive()
    .max(0.99)
    .default(0.85)
    .describe('The largest reflection of a pull.'),
  pullRings: z
    .int()
    .min(2)
    .max(30)
    .default(5)
    .describe('The rings of a pull; ring n has 6 n points.'),
  extract: z
    .enum(['auto', ...EXTRACTIONS])
    .default('auto')
    .describe(
      'The method that makes a model if none is given; by default, the first that the data allow.',
    ),
  model: z
    .string()
    .optional()
    .describe('The large-signal model to extract if none is given, such as angelov or table.'),
});

export type SimulateOptions = z.output<typeof simulateOptions>;
