import { InputError, type ProgressListener } from 'pinchoff/core';
import { Complex, type ComplexMatrix } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { type Column, columnsOf, complexColumns } from '../findings.js';
import { type NetworkOptions, parseImpedance } from './options.js';
import { type Transformed, wantedReferences } from './transform.js';

export interface Tabulated {
  columns: Column[];
  warnings: string[];
}

/** Of each entry of a form, by rows; one stands for all. */
const UNITS: Record<rf.Form, string[]> = {
  S: [''],
  T: [''],
  Z: ['ohm'],
  Y: ['S'],
  H: ['ohm', '', '', 'S'],
  G: ['S', '', '', 'ohm'],
  ABCD: ['', 'ohm', 'S', ''],
};

/** Two columns for each entry of some matrices, which may be missing. */
export function matrixColumns(
  symbol: string,
  size: number,
  units: readonly string[],
  matrices: readonly (ComplexMatrix | undefined)[],
): Column[] {
  return Array.from({ length: size * size }, (_, k) => {
    const place = [Math.floor(k / size) + 1, (k % size) + 1].join(size > 9 ? '_' : '');
    const label = symbol === 'ABCD' ? symbol[k] : symbol + place;
    return complexColumns(
      label,
      units[k % units.length],
      matrices.map((matrix) => matrix?.entries[k]),
    );
  }).flat();
}

/** Undefined, and named in a warning, where the form does not exist; an error if it nowhere does. */
export function inForm<Given extends rf.Ports, Value>(
  frequency: Float64Array,
  ports: readonly Given[],
  form: rf.Form,
  convert: (ports: Given) => Value,
  progress?: ProgressListener,
): { values: (Value | undefined)[]; warnings: string[] } {
  const { size } = ports[0].signal;
  if (size !== 2 && !['S', 'Z', 'Y'].includes(form))
    throw new InputError(`only a two-port has ${form}-parameters, and this is a ${size}-port`);
  const values = rf.trySweep(frequency, (_, point) => convert(ports[point]), progress);
  const singular = rf.pointsWhere(values, (value) => value === undefined);
  const warnings = rf.frequencyWarning(
    `the network has no ${form}-parameters (the conversion is singular)`,
    frequency,
    singular,
  );
  if (singular.length === frequency.length) throw new InputError(warnings[0]);
  return { values, warnings };
}

export function parameterColumns(
  { frequency, z0, signal }: Transformed,
  options: NetworkOptions,
  progress: ProgressListener,
): Tabulated {
  const { form } = options;
  const references = wantedReferences(z0.length, options) ?? z0;
  const { values, warnings } = inForm(
    frequency,
    signal,
    form,
    (ports) => rf.toForm(ports, form, references).signal,
    progress,
  );
  return { columns: matrixColumns(form, z0.length, UNITS[form], values), warnings };
}

export function equivalentColumns(
  { frequency, z0, signal }: Transformed,
  { equivalent }: NetworkOptions,
): Tabulated {
  if (!equivalent) return { columns: [], warnings: [] };
  if (z0.length !== 2) throw new InputError('only a two-port has a T or a Pi equivalent');
  const form = equivalent === 'tee' ? 'Z' : 'Y';
  const armsOf = equivalent === 'tee' ? rf.teeOf : rf.piOf;
  const { values, warnings } = inForm(frequency, signal, form, (ports) =>
    armsOf(rf.toForm(ports, form).signal),
  );
  const labels = equivalent === 'tee' ? ['Za', 'Zb', 'Zc', 'Zm'] : ['Y1', 'Y2', 'Y3', 'Ym'];
  const columns = (['first', 'middle', 'second', 'transfer'] as const).flatMap((arm, k) =>
    complexColumns(
      labels[k],
      UNITS[form][0],
      values.map((arms) => arms?.[arm]),
    ),
  );
  return { columns, warnings };
}

/** The reflection of the source or the load: the option's, else the wanted reference, else none. */
export function termination(
  z0: readonly number[],
  side: 'source' | 'load',
  options: NetworkOptions,
): Complex {
  const port = side === 'source' ? 0 : 1;
  const given = options[side];
  const impedance =
    given === undefined ? wantedReferences(2, options)?.[port] : parseImpedance(given, side);
  if (impedance && !(impedance.re > 0))
    throw new InputError(`the ${side} impedance needs a positive real part`);
  return impedance ? rf.impedanceToGamma(impedance, z0[port]) : Complex.ZERO;
}

/** Of a two-port. A gain that does not exist, or is negative, has no value in decibels. */
export function gainColumns(
  { z0, signal }: Transformed,
  options: NetworkOptions,
): Record<'limits' | 'gains' | 'stability', Column[]> {
  const matrices = signal.map((ports) => ports.signal);
  const [source, load] = [termination(z0, 'source', options), termination(z0, 'load', options)];
  const inDb = (gains: Record<string, (s: ComplexMatrix) => number | undefined>): Column[] =>
    columnsOf(
      matrices,
      Object.entries(gains).map(([label, gain]) => [label, 'dB', (s) => rf.toDb(gain(s) ?? NaN)]),
    );
  return {
    limits: inDb({
      '|h21|^2': (s) => rf.currentGain(s, z0).abs2(),
      "Mason's U": rf.masonU,
      MSG: rf.maximumStableGain,
      MAG: rf.maximumAvailableGain,
      'Maximum unilateral gain': (s) =>
        s.at(0, 0).abs() < 1 ? rf.maximumUnilateralGain(s) : undefined,
    }),
    gains: inDb({
      'Transducer gain': (s) => rf.transducerGain(s, source, load),
      'Unilateral gain': (s) => rf.unilateralGain(s, source, load),
      'Operating gain': (s) => rf.operatingGain(s, load),
      'Available gain': (s) => rf.availableGain(s, source),
    }),
    stability: columnsOf(matrices, [
      ['K', '', rf.rollettK],
      ['mu', '', rf.stabilityMu],
      ["mu'", '', (s) => rf.stabilityMu(rf.flipPorts(s))],
    ]),
  };
}
