import {
  angelov,
  ANGELOV_EXTENSIONS,
  CHARGE_MODELS,
  CURRENT_MODELS,
  DEFAULT_WEIGHTS,
  DISPERSIONS,
  GATE_FORMS,
  type LargeSignalSettings,
  type Layers,
  SHELL_NAMES,
  type SmallSignalSettings,
  USUAL_EXTENSIONS,
} from 'pinchoff/fet';
import { z } from 'zod';
import { extractionOptions } from '../small-signal/options.js';

const namesOf = (models: readonly { name: string }[]): string[] => models.map(({ name }) => name);

function ifShown(description: string): z.ZodDefault<z.ZodType<boolean | 'auto'>> {
  return z
    .union([z.literal('auto'), z.boolean()])
    .default('auto')
    .describe(description);
}

/** The bounds catch a value that was given in another unit. */
function layer(description: string, least: number, most: number): z.ZodOptional<z.ZodNumber> {
  return z.number().min(least).max(most).optional().describe(description);
}

const layers = z.strictObject({
  gateLength: layer('The gate length, in metres.', 5e-9, 1e-3),
  fingers: z.int().positive().optional().describe("The count of fingers; else the device's own."),
  fingerWidth: layer("The width of a finger, in metres; else the device's own.", 1e-8, 0.1),
  barrierThickness: layer('From the gate to the channel, in metres.', 1e-9, 1e-6),
  spacerThickness: layer('From the doping plane to the channel, in metres.', 0, 1e-6),
  permittivity: layer("The barrier's relative permittivity.", 1, 100),
  barrierHeight: layer('The Schottky barrier, in electronvolts.', 0.1, 2),
  bandOffset: layer('The step in the conduction band at the channel, in electronvolts.', 0, 3),
  sheetDoping: z
    .union([z.literal(0), z.number().min(1e14).max(1e19)])
    .optional()
    .describe('The delta doping or polarisation charge, in charges for each square metre.'),
  effectiveMass: layer("The channel's effective mass, in electron masses.", 0.01, 2),
  subbandFactor: layer('g0 in E0 = g0 ns^(2/3), in V m^(4/3).', 0, 1e-10),
  mobility: layer('The mobility, in m^2/(V s).', 1e-4, 30),
  saturationVelocity: layer('The saturation velocity, in metres a second.', 1e3, 2e6),
  sheetResistance: layer('The sheet resistance of the access regions, in ohms.', 0, 1e5),
  contactResistance: layer('The contact resistance, in ohm metres.', 0, 0.02),
  sourceSpacing: layer('From the source contact to the gate, in metres.', 0, 1e-3),
  drainSpacing: layer('From the gate to the drain contact, in metres.', 0, 1e-3),
  gateMetalResistance: layer('Along a gate finger, in ohms for each metre.', 0, 1e8),
} satisfies Record<keyof Layers, z.ZodType>);

const weight = (value: number, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().nonnegative().default(value).describe(description);

export const largeSignalOptions = z.strictObject({
  model: z
    .enum(['auto', ...namesOf(CURRENT_MODELS), 'table', 'physical'])
    .default('auto')
    .describe(
      'The drain current model; by default, the compact one that is best on held-out biases.',
    ),
  charge: z
    .enum(['auto', ...namesOf(CHARGE_MODELS)])
    .default('auto')
    .describe('The charge model of a compact model; by default, the best on held-out biases.'),
  extensions: z
    .array(z.enum(ANGELOV_EXTENSIONS))
    .default([...USUAL_EXTENSIONS])
    .describe(
      "Of Angelov's model: Vpk moves with Vds, alpha with the current, exp(lambda Vds), and the symmetric form.",
    ),
  gate: z
    .enum(['auto', ...GATE_FORMS])
    .default('auto')
    .describe(
      "The gate current: Schottky diodes, Curtice's straight lines, leakage alone, or none.",
    ),
  breakdown: ifShown('Whether the gate breaks down to the drain; by default, if the data show it.'),
  dispersion: z
    .enum(['auto', ...DISPERSIONS])
    .default('auto')
    .describe(
      'What sets RF apart from DC: a second source, an RC branch on the output, both or none.',
    ),
  selfHeating: ifShown('Whether the channel heats itself; by default, if the data show it.'),
  rth: z.number().positive().optional().describe('The thermal resistance in K/W, if it is known.'),
  cth: z.number().positive().optional().describe('The thermal capacitance in J/K, if it is known.'),
  temperatureCoefficients: ifShown(
    'Whether the currents follow the ambient temperature; by default, if several were measured.',
  ),
  scaling: z
    .boolean()
    .default(true)
    .describe('Whether cards take a finger count and width, where several sizes were measured.'),
  weights: z
    .strictObject({
      current: weight(DEFAULT_WEIGHTS.current, 'Of the error in drain current.'),
      decades: weight(DEFAULT_WEIGHTS.decades, "Of the error in the drain current's logarithm."),
      gate: weight(DEFAULT_WEIGHTS.gate, "Of the error in the gate current's logarithm."),
      s: weight(DEFAULT_WEIGHTS.s, 'Of the error in the S-parameters.'),
    })
    .refine(
      ({ current, decades, s }) => current + decades + s > 0,
      'current, decades or s must be above zero',
    )
    .prefault({})
    .describe('How much each error counts, in the fit and in the ranking.'),
  fix: z
    .record(z.string(), z.number())
    .default({})
    .describe('Parameters to hold at a value, in SI units, such as fix.Rs=1.2 or fix.P2=0.'),
  bounds: z
    .record(
      z.string(),
      z
        .tuple([z.number(), z.number()])
        .refine(([low, high]) => low < high, 'the first number must be less than the second'),
    )
    .default({})
    .describe('The least and greatest value of parameters, such as bounds.lambda=0,0.05.'),
  material: z
    .enum(['gaas', 'gan', 'inp'])
    .default('gaas')
    .describe(
      'For the physical model: whose typical values stand in for layers that are not given.',
    ),
  layers: layers.prefault({}).describe('For the physical model: the geometry and the layers.'),
  calibrate: z
    .boolean()
    .default(true)
    .describe(
      'Whether the physical model is fitted to the measurements, or only compared with them.',
    ),
  smallSignal: extractionOptions.prefault({}).describe('For the extraction of the parasitics.'),
});

export type LargeSignalOptions = z.output<typeof largeSignalOptions>;

export function settingsOf(options: LargeSignalOptions): LargeSignalSettings {
  const { model, charge, extensions, rth, cth } = options;
  const chosen = <Named extends { name: string }>(all: readonly Named[], name: string): Named[] =>
    all.filter((each) => name === 'auto' || each.name === name);
  return {
    ...options,
    currents: chosen(CURRENT_MODELS, model).map((each) =>
      each.name === 'angelov' ? angelov(extensions) : each,
    ),
    charges: chosen(CHARGE_MODELS, charge),
    fix: {
      ...shellPart(options.smallSignal.fix),
      ...options.fix,
      ...(rth && { Rth: rth }),
      ...(cth && { Cth: cth }),
    },
    bounds: { ...shellPart(options.smallSignal.bounds), ...options.bounds },
  };
}

/** A parasitic that the user holds is held in the small-signal extraction too. */
export function extractionSettingsOf({
  smallSignal,
  fix,
  bounds,
}: LargeSignalOptions): SmallSignalSettings {
  return {
    ...smallSignal,
    fix: { ...smallSignal.fix, ...shellPart(fix) },
    bounds: { ...smallSignal.bounds, ...shellPart(bounds) },
  };
}

function shellPart<Value>(values: Partial<Record<string, Value>>): Partial<Record<string, Value>> {
  const shell: readonly string[] = SHELL_NAMES;
  return Object.fromEntries(Object.entries(values).filter(([name]) => shell.includes(name)));
}
