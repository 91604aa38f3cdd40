import { checkLimit, count, engineering, InputError } from 'pinchoff/core';
import { Complex, ComplexMatrix, SingularMatrixError } from 'pinchoff/numerics';
import {
  buildNetwork,
  type Immittance,
  type Network,
  renormaliseS,
  sAt,
  selectPoints,
  STANDARD_IMPEDANCE,
  statesToS,
  toS,
} from 'pinchoff/rf';
import type { Reading } from '../reading.js';
import { rowsWhere } from '../columns/rows.js';

export type Form = 'S' | Immittance;

/** A network as a file gives it: in any form, against any references, in any order. */
export interface RawNetwork {
  form: Form;
  frequency: Float64Array;
  /** Laid out as `Network.s`, in ohms and siemens. */
  values: Float64Array;
  /** The impedance of each port: one list for the sweep, or one for each frequency. */
  references: Complex[][];
  /** Field solvers define S by travelling waves, circuit simulators by power waves. */
  travellingWaves?: boolean;
  line?: number;
}

/** S-parameters against real, constant references, by rising frequency. */
export function toNetwork(raw: RawNetwork, reading: Reading): Network {
  const { frequency, references, line } = raw;
  const [first] = references;
  checkLimit(reading.limits, 'ports', first.length, { line });
  checkLimit(reading.limits, 'frequencies', frequency.length, { line });
  checkFrequencies(frequency, line);
  if ((raw.form === 'H' || raw.form === 'G') && first.length !== 2) {
    throw new InputError(`${raw.form}-parameters need two ports, not ${first.length}`, { line });
  }
  const plain = references.every((impedances) =>
    impedances.every(({ re, im }, port) => im === 0 && re > 0 && re === first[port].re),
  );
  const z0 = first.map(({ re }) => (plain ? re : STANDARD_IMPEDANCE));
  if (!plain && raw.form === 'S') {
    reading.warn('the port impedances are complex or vary with frequency: renormalised to 50 ohm');
  }
  const given = { frequency, z0, s: raw.values };
  checkFinite(given, line);
  if (plain && raw.form === 'S') return inOrder(given, reading, line);
  const network = buildNetwork(frequency, z0, (_, point) => convertPoint(raw, given, point));
  checkFinite(network, line);
  return inOrder(network, reading, line);
}

export function checkFrequencies(frequency: Float64Array, line?: number): void {
  const bad = frequency.find((hertz) => !(hertz >= 0 && hertz < Infinity));
  if (bad !== undefined) {
    throw new InputError(`expected a frequency of zero or more, but found ${bad}`, { line });
  }
}

function convertPoint(raw: RawNetwork, given: Network, point: number): ComplexMatrix {
  const matrix = sAt(given, point);
  const references = raw.references.at(point) ?? raw.references[0];
  const failure = (cause: string): InputError =>
    new InputError(`${cause} at ${engineering(raw.frequency[point], 'Hz')}`, { line: raw.line });
  try {
    if (raw.form !== 'S') return toS(raw.form, matrix, given.z0);
    if (references.some((z) => !(raw.travellingWaves ? z.abs() > 0 : z.re > 0))) {
      throw failure('a port impedance is not positive');
    }
    return raw.travellingWaves
      ? fromTravellingWaves(matrix, references, given.z0)
      : renormaliseS(matrix, references, given.z0);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw failure(`the ${raw.form}-parameters cannot be converted: the matrix is singular`);
  }
}

/** V = sqrt(Z) (a + b) and I = (a - b) / sqrt(Z). */
function fromTravellingWaves(s: ComplexMatrix, from: Complex[], to: number[]): ComplexMatrix {
  const a = ComplexMatrix.identity(s.size);
  const roots = from.map((impedance) => impedance.sqrt());
  const voltage = ComplexMatrix.build(s.size, (i, k) => a.at(i, k).add(s.at(i, k)).mul(roots[i]));
  const current = ComplexMatrix.build(s.size, (i, k) => a.at(i, k).sub(s.at(i, k)).div(roots[i]));
  return statesToS({ voltage, current }, to);
}

function checkFinite({ frequency, z0, s }: Network, line?: number): void {
  for (let index = 0; index < s.length; index++) {
    if (Number.isFinite(s[index])) continue;
    const hertz = frequency[Math.floor(index / (2 * z0.length ** 2))];
    throw new InputError(`a value at ${engineering(hertz, 'Hz')} is missing or not finite`, {
      line,
    });
  }
}

function inOrder(network: Network, reading: Reading, line?: number): Network {
  const order = risingOrder(network.frequency, 'frequencies', reading, line);
  return order ? selectPoints(network, order) : network;
}

/** The order that makes frequencies rise, if they do not. Warns of that, and of repeats. */
export function risingOrder(
  frequency: Float64Array,
  what: string,
  reading: Reading,
  line?: number,
): number[] | undefined {
  let rising = true;
  for (let point = 1; point < frequency.length; point++) {
    rising &&= frequency[point] > frequency[point - 1];
  }
  if (rising) return undefined;
  const order = rowsWhere(frequency.length).sort((a, b) => frequency[a] - frequency[b]);
  if (order.some((point, k) => point !== k)) {
    reading.warn(`the ${what} are out of order, and were sorted`, line);
  }
  const repeats = order.filter((point, k) => k > 0 && frequency[point] === frequency[order[k - 1]]);
  if (repeats.length > 0) {
    const first = engineering(frequency[repeats[0]], 'Hz', 6);
    reading.warn(
      `repeated ${what}: ${count(repeats.length, 'point')}, the first at ${first}`,
      line,
    );
  }
  return order;
}
