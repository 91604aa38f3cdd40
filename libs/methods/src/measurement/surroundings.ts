import { engineering, InputError } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import type { ComplexMatrix } from 'pinchoff/numerics';
import {
  bracket,
  describeBand,
  fromDb,
  interpolateNetwork,
  matrix2,
  type Network,
  renormalise,
  sAt,
  STANDARD_IMPEDANCE,
} from 'pinchoff/rf';
import { z } from 'zod';
import { fixturePart, onlySweep } from './fixture-parts.js';
import type { FileTable } from './tables.js';

export const lossOptions = {
  inputLossDb: z
    .number()
    .nonnegative()
    .optional()
    .describe('A matched loss before the device, in dB, where no file has the role input-network'),
  outputLossDb: z
    .number()
    .nonnegative()
    .optional()
    .describe('A matched loss after the device, in dB, where no file has the role output-network'),
};

/** A two-port against 50 ohm. */
export interface TwoPort {
  name: string;
  covers(hertz: number): boolean;
  /** Throws an `InputError` outside its band, or if it needs a frequency and gets none. */
  at(hertz?: number): ComplexMatrix;
}

/** What lay around a device during a scalar measurement, and its own S-parameters, as far as known. */
export type Surroundings = Partial<Record<'input' | 'output' | 'device', TwoPort>>;

/** In volts. */
const SAME_BIAS = 0.006;

export function surroundingsOf(
  { measurement, table }: FileTable,
  all: readonly Measurement[],
  losses: { inputLossDb?: number; outputLossDb?: number },
): Surroundings {
  const [input, output] = (['input', 'output'] as const).map((side) => {
    const [file, lossDb] = [
      fixturePart(`${side}-network`, measurement, all),
      losses[`${side}LossDb`],
    ];
    if (file && lossDb !== undefined)
      throw new InputError(
        `both ${file.file} and the option ${side}LossDb give the ${side} network`,
      );
    if (file) return measured(file.file, onlySweep(file, 2));
    return lossDb === undefined ? undefined : attenuator(lossDb);
  });
  const same = (a?: number, b?: number): boolean =>
    a === b || Math.abs((a ?? NaN) - (b ?? NaN)) < SAME_BIAS;
  const sweeps = all
    .filter(({ labels }) =>
      (['device', 'lot', 'wafer', 'die'] as const).every(
        (key) => labels[key] === measurement.labels[key],
      ),
    )
    .flatMap(({ file, sweeps: own }) => own.map((sweep) => ({ file, sweep })))
    .filter(
      ({ sweep: { role, z0, bias } }) =>
        role === 'hot' &&
        z0.length === 2 &&
        same(bias.vgs, table.bias.vgs) &&
        same(bias.vds, table.bias.vds),
    );
  return {
    input,
    output,
    device: sweeps.length === 1 ? measured(sweeps[0].file, sweeps[0].sweep) : undefined,
  };
}

function measured(file: string, network: Network): TwoPort {
  const covers = (hertz: number): boolean => bracket(network.frequency, hertz) !== undefined;
  return {
    name: file,
    covers,
    at(hertz) {
      if (hertz === undefined) throw new InputError(`to use ${file}, the table needs a frequency`);
      if (!covers(hertz)) {
        throw new InputError(
          `${file} covers only ${describeBand(network.frequency)}, and is needed at ${engineering(hertz, 'Hz', 6)}`,
        );
      }
      return sAt(
        renormalise(interpolateNetwork(network, Float64Array.of(hertz)), STANDARD_IMPEDANCE),
        0,
      );
    },
  };
}

function attenuator(lossDb: number): TwoPort {
  const pass = Math.sqrt(fromDb(-lossDb));
  return {
    name: `a matched loss of ${lossDb} dB`,
    covers: () => true,
    at: () => matrix2(0, pass, pass, 0),
  };
}

export function describeSurroundings({ input, output }: Surroundings): string[] {
  const parts = [
    input && `${input.name} at the input`,
    output && `${output.name} at the output`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Corrected for ${parts.join(' and ')}.`] : [];
}
