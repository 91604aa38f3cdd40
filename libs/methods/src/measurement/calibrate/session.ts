import { InputError, type ProgressListener, type Warning } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { maxBy, median } from 'pinchoff/numerics';
import {
  buildNetwork,
  interpolateNetwork,
  isSameGrid,
  type Kit,
  type KnownStandard,
  matrix2,
  modelStandard,
  type Network,
  reflectionAt,
  renormalise,
  sTrace,
  type SwitchTerms,
} from 'pinchoff/rf';
import { about, withinFile } from '../findings.js';
import { onlySweep, trimToBand } from '../fixture-parts.js';
import { extra, hasWord, numericExtra, stemOf } from '../names.js';
import type { CalibrateOptions } from './options.js';
import { type Bench, namedDefinition, portOf, portsOf } from './standards.js';

/** Brings one calibration's standards onto a common grid, and keeps what is to be said of them. */
export class Session {
  readonly warnings: Warning[] = [];
  readonly notes: string[] = [];
  /** For each file that was used: as what, and what defined it. */
  readonly uses = new Map<Measurement, { as: string; definition?: string }>();
  readonly frequency: Float64Array;
  readonly z0: number;

  constructor(
    readonly bench: Bench,
    readonly options: CalibrateOptions,
    standards: readonly Measurement[],
    readonly progress: ProgressListener,
  ) {
    const sweeps = standards.map((one) => onlySweep(one, 1, 2));
    const usual = maxBy(
      sweeps,
      (a) => sweeps.filter((b) => isSameGrid(a.frequency, b.frequency)).length,
    );
    const definitions = bench.definitions.filter((one) =>
      standards.some((raw) => this.mayDefine(one, raw)),
    );
    const grids = [...standards, ...definitions].map((one) => one.sweeps[0].frequency);
    const { network, warnings } = withinFile(standards[sweeps.indexOf(usual)].file, () =>
      trimToBand(usual, grids, 'another standard or its definition'),
    );
    this.warnings.push(...warnings.map((message) => ({ message })));
    this.frequency = network.frequency;
    this.z0 = usual.z0[0];
  }

  /** Raw data turn quickly with frequency, so interpolating them is worth a warning. */
  raw(one: Measurement, as: string, ...ports: number[]): Network {
    const sweep = onlySweep(one, ...ports);
    const own = new Set(sweep.frequency);
    if (
      !isSameGrid(sweep.frequency, this.frequency) &&
      !this.frequency.every((hertz) => own.has(hertz))
    ) {
      this.warnings.push(
        ...about(one.file, [
          'was measured at other frequencies than the other standards, and is interpolated',
        ]),
      );
    }
    this.uses.set(one, { ...this.uses.get(one), as });
    const { s } = withinFile(one.file, () => interpolateNetwork(sweep, this.frequency));
    return { frequency: this.frequency, z0: sweep.z0.map(() => this.z0), s };
  }

  /** A standard at a port, with what defines it: a file, else the options' model, else nothing. */
  known(one: Measurement, standard: keyof Kit, port?: number): KnownStandard {
    const twoPort = standard === 'thru';
    const where = twoPort
      ? ''
      : ` at port ${portsOf(one)
          .map((k) => k + 1)
          .join(' and ')}`;
    const raw = this.raw(one, standard + where, ...(twoPort ? [2] : [1, 2]));
    const file = this.definitionOf(one, port);
    const delay = numericExtra(one, 'delay_ps');
    const model =
      delay === undefined
        ? this.options[standard]
        : { ...this.options[standard], delay: delay * 1e-12 };
    if (file && model)
      throw new InputError(`both ${file.file} and a model define it; give only one`, {
        file: one.file,
      });
    this.uses.set(one, {
      as: standard + where,
      definition: file?.file ?? (model ? 'model' : 'ideal'),
    });
    if (!file)
      return {
        raw,
        actual: modelStandard({ [standard]: model }, standard, this.frequency, this.z0),
      };
    const data = interpolateNetwork(onlySweep(file, ...(twoPort ? [2] : [1, 2])), this.frequency);
    return { raw, actual: renormalise(data, this.z0) };
  }

  /** The reflect at both ports, from one two-port file or from a file for each port. */
  reflect(files: readonly Measurement[]): { reflect: Network; reflectSign: number } {
    const sides = [0, 1].map((port) => {
      const found = files.find((one) => portsOf(one).includes(port));
      if (!found)
        throw new InputError(
          `the reflect was not measured at port ${port + 1}: give a two-port file, or a "port" in the manifest`,
        );
      return found;
    });
    const words = `${sides[0].labels.role} ${extra(sides[0], 'reflect') ?? stemOf(sides[0].file)}`;
    const kind =
      this.options.reflect ?? (['short', 'open'] as const).find((word) => hasWord(words, word));
    if (!kind) {
      const message =
        'is taken to be near a short. If it is near an open, set reflect=open, or S11 and S22 will have the wrong sign';
      this.warnings.push({ file: sides[0].file, message });
    }
    const [first, second] = sides.map((one) =>
      this.raw(one, `reflect, near ${kind === 'open' ? 'an open' : 'a short'}`, 1, 2),
    );
    const reflect =
      sides[0] === sides[1]
        ? first
        : buildNetwork(this.frequency, [this.z0, this.z0], (_, point) =>
            matrix2(reflectionAt(first, 0, point), 0, 0, reflectionAt(second, 1, point)),
          );
    return { reflect, reflectSign: kind === 'open' ? 1 : -1 };
  }

  switches(): SwitchTerms | undefined {
    const files = this.bench.switchTerms;
    if (files.length === 0) {
      this.warnings.push({
        message:
          'there are no switch terms, so the raw data are taken as already corrected for them',
      });
      return undefined;
    }
    if (files.length === 1 && files[0].sweeps.at(0)?.z0.length === 2) {
      const both = this.raw(files[0], 'switch terms: forward in S21, reverse in S12', 2);
      const size = (row: number): number => median(sTrace(both, row, 0).map((s) => s.abs()));
      if (size(1) === 0 && size(0) > 0) {
        throw new InputError(
          'switch terms must be in S21 (forward) and S12 (reverse), or in two one-port files',
          { file: files[0].file },
        );
      }
      return { forward: sTrace(both, 1, 0), reverse: sTrace(both, 0, 1) };
    }
    const [forward, reverse] = [
      ['forward', 'fwd|fw|f|21'],
      ['reverse', 'rev|rv|r|12'],
    ].map(([direction, short]) => {
      const found = files.filter((one) =>
        hasWord(extra(one, 'direction') ?? stemOf(one.file), `${direction}|${short}`),
      );
      if (found.length !== 1) {
        const names = files.map(({ file }) => file).join(', ');
        throw new InputError(
          `which of ${names} is the ${direction} switch term? Say so in the manifest's column "direction"`,
        );
      }
      return sTrace(this.raw(found[0], `${direction} switch term`, 1), 0, 0);
    });
    return { forward, reverse };
  }

  private mayDefine(definition: Measurement, raw: Measurement): boolean {
    const named = namedDefinition(raw, this.bench.definitions);
    return named ? named === definition : definition.labels.role === raw.labels.role;
  }

  private definitionOf(raw: Measurement, port?: number): Measurement | undefined {
    const all = this.bench.definitions.filter((one) => this.mayDefine(one, raw));
    const found = all.length > 1 ? all.filter((one) => (portOf(one) ?? port) === port) : all;
    if (found.length <= 1) return found.at(0);
    const names = found.map(({ file }) => file).join(', ');
    throw new InputError(
      `which of ${names} defines it? Say so in the manifest's column "definition"`,
      { file: raw.file },
    );
  }
}
