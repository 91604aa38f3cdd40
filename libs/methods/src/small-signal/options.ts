import { ELEMENT_NAMES, PAD_METHODS, REFINEMENTS, SERIES_METHODS, WEIGHTINGS } from 'pinchoff/fet';
import { z } from 'zod';

const element = z.enum(ELEMENT_NAMES);
const weight = z.number().positive();
const range = z
  .tuple([z.number(), z.number()])
  .refine(([low, high]) => low < high, 'the first number must be less than the second');

function part(what: string): z.ZodDefault<z.ZodType<boolean | 'auto'>> {
  return z
    .union([z.literal('auto'), z.boolean()])
    .default('auto')
    .describe(`Whether the circuit has ${what}; by default, only if the data call for it.`);
}

/** The options of the extraction, for every method that starts with one. */
export const extractionOptions = z.strictObject({
  pads: z
    .enum(['auto', ...PAD_METHODS])
    .default('auto')
    .describe('The direct method for the pad capacitances.'),
  series: z
    .enum(['auto', ...SERIES_METHODS])
    .default('auto')
    .describe('The direct method for the series resistances and inductances.'),
  refine: z
    .enum(REFINEMENTS)
    .default('joint')
    .describe(
      'What follows the direct methods: a joint fit of everything, a polish of the intrinsic elements alone, or nothing.',
    ),
  fix: z
    .partialRecord(element, z.number())
    .default({})
    .describe('Elements to hold at a value, in SI units, such as fix.Rs=1.2 or fix.Cpg=25f.'),
  bounds: z
    .partialRecord(element, range)
    .default({})
    .describe('The least and greatest value of elements, such as bounds.Rg=0.5,3.'),
  band: range.optional().describe('The lowest and highest frequency to fit, in hertz.'),
  weighting: z
    .enum(WEIGHTINGS)
    .default('auto')
    .describe(
      "How residuals are weighted: by the noise and misfit that the data show, by each trace's size, or all alike.",
    ),
  weights: z
    .tuple([weight, weight, weight, weight])
    .default([1, 1, 1, 1])
    .describe('Further factors on the residuals of S11, S12, S21 and S22.'),
  screen: z
    .boolean()
    .default(true)
    .describe('Whether to leave bad points and biases out of the fit, each with a warning.'),
  gateConductance: part('the gate conductances Gfs and Gfd'),
  rgd: part('Rgd in series with Cgd'),
  transcapacitance: part('the transcapacitance Cm, by which the drain charge follows the gate'),
  dispersion: part('gmLow, gdsLow and tauLow, for traps or impact ionisation at low frequency'),
  substrate: part('a substrate branch, Rsub and Csub'),
  portLines: part('a 50 ohm line at each port, of delays tauG and tauD'),
  bondWires: part('inductances outside the pads, Lwg, Lwd and Lws'),
  package: part('a package: bond wires, and Ckg, Ckd and Ckgd outside them'),
});
