import { checkLimit, engineering, InputError, type Warning } from 'pinchoff/core';
import {
  type BiasFit,
  intrinsicAt,
  type SmallSignalExtraction,
  type TwoPortConfiguration,
} from 'pinchoff/fet';
import { writeTouchstone } from 'pinchoff/formats';
import { linspace } from 'pinchoff/numerics';
import { type Bias, describeBias } from 'pinchoff/rf';
import { z } from 'zod';
import type { MethodContext, ModelOutput } from '../method.js';
import { modelledAt, variantNameOf } from './cards.js';

const voltages = z.array(z.number()).min(1);

export const touchstoneOptions = z
  .strictObject({
    biases: z
      .enum(['highest-gain', 'all'])
      .default('highest-gain')
      .describe('Which measured biases to write, if no voltages are given.'),
    vgs: voltages
      .optional()
      .describe('Gate voltages; elements are interpolated between the measured biases.'),
    vds: voltages
      .optional()
      .describe('Drain voltages; a file is written for each with each gate voltage.'),
    grid: z
      .tuple([z.number().nonnegative(), z.number().positive(), z.number().int().min(2)])
      .refine(([first, last]) => first < last, 'the first frequency must be below the last')
      .optional()
      .describe(
        'The first and last frequency in hertz, and the number of points; the measured ones by default.',
      ),
  })
  .optional()
  .describe(
    'Touchstone files of the model, such as touchstone.biases=all or touchstone.grid=1G,40G,40.',
  );

type TouchstoneOptions = NonNullable<z.output<typeof touchstoneOptions>>;

interface Wanted extends Pick<BiasFit, 'intrinsic'> {
  suffix: string;
  bias: Bias;
  frequency: Float64Array;
}

export function touchstoneFiles(
  device: string,
  extraction: SmallSignalExtraction,
  configuration: TwoPortConfiguration,
  options: TouchstoneOptions,
  { limits, progress }: MethodContext,
): ModelOutput['attachments'] {
  checkLimit(limits, 'frequencies', options.grid?.[2] ?? 0);
  checkLimit(limits, 'biases', (options.vgs?.length ?? 1) * (options.vds?.length ?? 1));
  const grid = options.grid && linspace(...options.grid);
  return wantedBiases(device, extraction, options).map((wanted) => {
    progress({ fraction: 1, message: 'writing Touchstone files' });
    const network = modelledAt(extraction, wanted, grid ?? wanted.frequency, configuration);
    const comment = `Modelled, not measured: ${device} in ${configuration}, ${describeBias(wanted.bias)}`;
    const text = writeTouchstone({ ...network, bias: wanted.bias, variables: {} }, [comment]);
    return { suffix: `${wanted.suffix}.s2p`, text };
  });
}

export function extrapolationWarnings(
  device: string,
  { band }: SmallSignalExtraction,
  { grid }: TouchstoneOptions,
): Warning[] {
  if (!grid || (grid[0] >= band[0] && grid[1] <= band[1])) return [];
  const [low, high] = band.map((hertz) => engineering(hertz, 'Hz'));
  return [
    {
      message: `${device}: the Touchstone files extrapolate beyond the fitted band, ${low} to ${high}`,
    },
  ];
}

function wantedBiases(
  device: string,
  { biases, highestGain }: SmallSignalExtraction,
  options: TouchstoneOptions,
): Wanted[] {
  const best = biases[highestGain].sweep;
  if (!options.vgs && !options.vds) {
    return biases.flatMap(({ intrinsic, sweep: { bias, frequency } }, index) =>
      options.biases === 'all' || index === highestGain
        ? [
            {
              suffix: index === highestGain ? '' : `_${variantNameOf(index)}`,
              intrinsic,
              bias,
              frequency,
            },
          ]
        : [],
    );
  }
  const [gates, drains] = (['vgs', 'vds'] as const).map((name) => [
    ...new Set(options[name] ?? [best.bias[name] ?? 0]),
  ]);
  try {
    return gates.flatMap((vgs) =>
      drains.map((vds) => ({
        suffix: `_Vgs_${vgs}V_Vds_${vds}V`,
        intrinsic: intrinsicAt(biases, vgs, vds),
        bias: { vgs, vds },
        frequency: best.frequency,
      })),
    );
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${device}: ${error.reason}`) : error;
  }
}
