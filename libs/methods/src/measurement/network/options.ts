import { InputError, quote } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { CONFIGURATIONS, CONNECTIONS, FORMS, T0 } from 'pinchoff/rf';
import { z } from 'zod';

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const COMPLEX = new RegExp(
  `^([+-]?${NUMBER})?(?:([+-]|^)(?:[ij](${NUMBER})|(${NUMBER})[ij]))?$`,
  'i',
);

/** In ohms: a number, or text such as '30+12j'. */
const impedance = z.union([z.number(), z.string()]);
type Impedance = z.output<typeof impedance>;

export function parseImpedance(given: Impedance, option: string): Complex {
  if (typeof given === 'number') return new Complex(given, 0);
  const match = given.length < 80 ? COMPLEX.exec(given.replaceAll(' ', '')) : null;
  if (!match?.[0])
    throw new InputError(`option ${option}: ${quote(given)} is no impedance; write it as 30+12j`);
  const size = Number(match.at(3) ?? match.at(4) ?? 0);
  return new Complex(Number(match.at(1) ?? 0), match.at(2) === '-' ? -size : size);
}

export const networkOptions = z.strictObject({
  form: z.enum(FORMS).default('S').describe('The parameters to tabulate'),
  reference: z
    .union([impedance, z.array(impedance).min(1)])
    .optional()
    .describe(
      "Reference impedances to renormalise to, such as 75 or 30+12j: one for all ports, or one for each. By default each file's own",
    ),
  connect: z.enum(CONNECTIONS).optional().describe('Joins the networks into one'),
  files: z
    .array(z.string())
    .default([])
    .describe(
      'The files to use, in the order of a cascade; one may come twice. By default all, by name',
    ),
  from: z
    .enum(CONFIGURATIONS)
    .optional()
    .describe('How the transistor was measured. By default in common source, or as a three-port'),
  to: z
    .enum(CONFIGURATIONS)
    .optional()
    .describe('The configuration to turn it into. The three-port runs gate, drain, source'),
  terminate: z
    .strictObject({
      port: z.int().positive().describe('Counted from 1, after any change of configuration'),
      impedance: impedance.describe('In ohms; 0 is a short'),
    })
    .optional()
    .describe('Ends one port in an impedance, which adds its thermal noise'),
  passive: z
    .boolean()
    .default(false)
    .describe(
      'Gives networks without noise data their thermal noise. In a connection, passive ones always get it',
    ),
  temperature: z
    .number()
    .nonnegative()
    .default(T0)
    .describe('Of passive networks and of the termination, in kelvin'),
  equivalent: z
    .enum(['tee', 'pi'])
    .optional()
    .describe('Also tabulates the arms of the T or the Pi equivalent'),
  correlation: z
    .enum(['ABCD', 'Z', 'Y', 'S', 'T'])
    .default('ABCD')
    .describe('The form of the noise correlation matrix to tabulate'),
  source: impedance
    .optional()
    .describe('The source impedance for gains and the noise figure. By default the reference'),
  load: impedance.optional().describe('The load impedance for gains. By default the reference'),
  circlesAt: z
    .array(z.number().nonnegative())
    .max(20)
    .default([])
    .describe(
      'Frequencies for stability and noise circles, in hertz; the nearest points are taken. By default three across the band',
    ),
});

export type NetworkOptions = z.output<typeof networkOptions>;
