import { T0 } from 'pinchoff/rf';
import { z } from 'zod';
import { lossOptions } from '../surroundings.js';

const decibels = (value: number, of: string): z.ZodDefault<z.ZodNumber> =>
  z.number().nonnegative().default(value).describe(`Of ${of}, in dB`);

export const noiseFigureOptions = z.strictObject({
  enrDb: z
    .number()
    .optional()
    .describe("The noise source's excess noise ratio in dB, where no table gives it"),
  coldTemperature: z
    .number()
    .positive()
    .default(T0)
    .describe("Of the noise source when it is off, or of the direct method's load, in kelvin"),
  bandwidth: z
    .number()
    .positive()
    .optional()
    .describe(
      'The noise bandwidth in hertz of the twice-power and direct methods, where no column gives it',
    ),
  gainDb: z
    .number()
    .optional()
    .describe('The measured gain in dB, where the table does not give it'),
  receiverNfDb: z
    .number()
    .nonnegative()
    .optional()
    .describe("The receiver's noise figure in dB, where it was not measured alone"),
  ...lossOptions,
  lossTemperature: z
    .number()
    .nonnegative()
    .default(T0)
    .describe('Of the networks around the device, in kelvin'),
  uncertainty: z
    .strictObject({
      system: decibels(0.05, 'the noise figure of device and receiver together'),
      receiver: decibels(0.05, "the receiver's noise figure"),
      gain: decibels(0.15, 'the gain'),
      enr: decibels(0.15, 'the ENR'),
    })
    .prefault({})
    .describe("The uncertainties that enter the Y-factor's budget; include mismatch in them"),
  stages: z
    .array(
      z.strictObject({
        gainDb: z.number().describe('Available gain, in dB'),
        nfDb: z
          .number()
          .nonnegative()
          .optional()
          .describe('Noise figure, in dB; left out for a passive loss'),
      }),
    )
    .default([])
    .describe("The stages of a chain, for Friis's formula"),
  af: z
    .number()
    .positive()
    .optional()
    .describe(
      'Holds the exponent of the current in kf I^af / f; needed if all spectra are at one current',
    ),
});

export type NoiseFigureOptions = z.output<typeof noiseFigureOptions>;
