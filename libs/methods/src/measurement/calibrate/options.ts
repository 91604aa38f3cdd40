import { z } from 'zod';

const number = (description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().optional().describe(description);

const offset = {
  delay: number('One-way delay of the offset line, in seconds'),
  loss: z.number().nonnegative().optional().describe('Its loss at 1 GHz, in ohms a second'),
  z0: z.number().positive().optional().describe('Its impedance without loss, in ohms'),
};

export const TECHNIQUES = ['solt', 'trl', 'lrm', 'sol', 'probe', 'apply'] as const;
export type Technique = (typeof TECHNIQUES)[number];

export const calibrateOptions = z.strictObject({
  technique: z
    .enum(['auto', ...TECHNIQUES])
    .default('auto')
    .describe(
      'By default it follows from the roles of the files. trl takes any number of lines; apply uses kept error terms',
    ),
  open: z
    .strictObject({
      ...offset,
      c0: number('Capacitance, in F'),
      c1: number('In F/Hz'),
      c2: number('In F/Hz^2'),
      c3: number('In F/Hz^3'),
    })
    .optional()
    .describe("A model of the kit's open, where no file defines it"),
  short: z
    .strictObject({
      ...offset,
      l0: number('Inductance, in H'),
      l1: number('In H/Hz'),
      l2: number('In H/Hz^2'),
      l3: number('In H/Hz^3'),
    })
    .optional()
    .describe("A model of the kit's short"),
  load: z
    .strictObject({
      ...offset,
      r: z.number().positive().optional().describe('Resistance, in ohms'),
      l: number('Series inductance, in H'),
    })
    .optional()
    .describe("A model of the kit's load, or of LRM's match"),
  thru: z.strictObject(offset).optional().describe("A model of the kit's thru, or of LRM's line"),
  isolation: z
    .boolean()
    .default(true)
    .describe('SOLT: remove the leakage seen with loads on both ports, if one file has them'),
  reflect: z
    .enum(['short', 'open'])
    .optional()
    .describe(
      "TRL and LRM: what the reflect is near at the low end of the band. By default, what its file's name says, or a short",
    ),
  reflectOffset: number(
    'TRL: how far the reflect lies beyond the middle of the thru, in metres; negative if before it',
  ),
  lengths: z
    .record(z.string(), z.number())
    .default({})
    .describe(
      "TRL: the length of the thru and of each line in metres, by its file's name without the extension",
    ),
  shift: number(
    'TRL: how far to move each reference plane from the middle of the thru towards the device, in metres',
  ),
  lineImpedance: z
    .number()
    .positive()
    .optional()
    .describe("TRL: the lines' impedance in ohms, from which the result is renormalised"),
});

export type CalibrateOptions = z.output<typeof calibrateOptions>;
