import { Complex, type ComplexLike, ComplexMatrix, SingularMatrixError } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from './network.js';

const MOST_ROUNDING_GROWTH = 1e12;

export const FORMS = ['S', 'Z', 'Y', 'H', 'G', 'ABCD', 'T'] as const;

/** S, Z and Y take any number of ports, the others two. T is [a1; b1] = T [b2; a2]. */
export type Form = (typeof FORMS)[number];

/** A network at one frequency. Its form reads: outputs = `signal` inputs + noise sources. */
export interface Ports {
  form: Form;
  signal: ComplexMatrix;
  /** For the waves of S and T; 50 ohm at each port unless given. */
  references?: readonly ComplexLike[];
}

export interface NoisyPorts extends Ports {
  /** Of the noise sources, per hertz: over 4 k T0, or over k T0 in the wave forms S and T. */
  correlation: ComplexMatrix;
}

export function hasNoise(ports: Ports): ports is NoisyPorts {
  return 'correlation' in ports;
}

/** Voltage, current in, current out, and the incident and reflected power waves. */
type Variable = readonly [kind: 'v' | 'i' | '-i' | 'a' | 'b', port: number];

/** A form's outputs, then its inputs. */
function variablesOf(form: Form, ports: number): Variable[] {
  const each = (kind: Variable[0]): Variable[] =>
    Array.from({ length: ports }, (_, port) => [kind, port]);
  const [v, i, a, b] = [each('v'), each('i'), each('a'), each('b')];
  if (form === 'S') return [...b, ...a];
  if (form === 'Z') return [...v, ...i];
  if (form === 'Y') return [...i, ...v];
  if (ports !== 2) throw new RangeError(`only a two-port has ${form}-parameters`);
  if (form === 'H') return [v[0], i[1], i[0], v[1]];
  if (form === 'G') return [i[0], v[1], v[0], i[1]];
  return form === 'T' ? [a[0], b[0], b[1], a[1]] : [v[0], i[0], v[1], ['-i', 1]];
}

/** Gives a form's variables from the voltages, then the currents, of the ports. */
function basis(form: Form, references: readonly ComplexLike[]): ComplexMatrix {
  const ports = references.length;
  const rows = variablesOf(form, ports).map(([kind, port]) => {
    const z = Complex.from(references[port]);
    const wave = 0.5 / Math.sqrt(z.re);
    const [ofVoltage, ofCurrent] = {
      v: [1, 0],
      i: [0, 1],
      '-i': [0, -1],
      a: [wave, z.mul(wave)],
      b: [wave, z.conj().mul(-wave)],
    }[kind];
    const row = new Array<ComplexLike>(2 * ports).fill(0);
    [row[port], row[ports + port]] = [ofVoltage, ofCurrent];
    return row;
  });
  return ComplexMatrix.of(rows);
}

export function referencesOf({ signal, references }: Ports): readonly ComplexLike[] {
  return references ?? new Array<number>(signal.size).fill(STANDARD_IMPEDANCE);
}

/** A sweep makes the same few changes of basis at every frequency. */
const recentChanges = new Map<string, ComplexMatrix>();
const MOST_CHANGES = 64;

function changeOfBasis(from: Ports, form: Form, references: readonly ComplexLike[]): ComplexMatrix {
  let key = `${from.form} ${form}`;
  for (const z of [...referencesOf(from), ...references]) {
    key += typeof z === 'number' ? ` ${z}` : ` ${z.re},${z.im}`;
  }
  const known = recentChanges.get(key);
  if (known) return known;
  const change = basis(from.form, referencesOf(from)).mul(basis(form, references).inverse());
  if (recentChanges.size >= MOST_CHANGES) recentChanges.clear();
  recentChanges.set(key, change);
  return change;
}

/** M C M^H: the correlation of the sources M n, where the sources n have the correlation C. */
export function congruence(m: ComplexMatrix, correlation: ComplexMatrix): ComplexMatrix {
  return m.mul(correlation).mul(m.conjugateTranspose());
}

/**
 * The same network in another form or against other references, with its noise if it has any. It
 * goes directly, so it throws a `SingularMatrixError` only where the wanted form does not exist.
 */
export function toForm(
  from: NoisyPorts,
  form: Form,
  references?: readonly ComplexLike[],
): NoisyPorts;
export function toForm(from: Ports, form: Form, references?: readonly ComplexLike[]): Ports;
export function toForm(
  from: Ports,
  form: Form,
  references: readonly ComplexLike[] = referencesOf(from),
): Ports | NoisyPorts {
  if (form === from.form && (references === from.references || !isWaveForm(form))) {
    return { ...from, references };
  }
  // In the new variables, outputs - signal inputs = n becomes P outputs + Q inputs = n.
  const { size } = from.signal;
  const change = changeOfBasis(from, form, references);
  const block = (rows: number, columns: number): ComplexMatrix =>
    ComplexMatrix.build(size, (row, column) => change.at(rows + row, columns + column));
  const inverseP = inverseOfDifference(block(0, 0), from.signal.mul(block(size, 0)));
  const signal = inverseP.mul(from.signal.mul(block(size, size)).sub(block(0, size)));
  if (!hasNoise(from)) return { form, signal, references };
  const units = (isWaveForm(form) ? 4 : 1) / (isWaveForm(from.form) ? 4 : 1);
  const correlation = congruence(inverseP, from.correlation).scale(units);
  return { form, signal, references, correlation };
}

/** (a - b)^-1. A difference that is only rounding error is singular, however regular it looks. */
function inverseOfDifference(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  const inverse = a.sub(b).inverse();
  inverse.entries.forEach((entry, k) => {
    const [row, column] = [Math.floor(k / a.size), k % a.size];
    const growth = entry.abs() * (a.at(column, row).abs() + b.at(column, row).abs());
    if (!(growth < MOST_ROUNDING_GROWTH)) throw new SingularMatrixError('singular matrix');
  });
  return inverse;
}

function isWaveForm(form: Form): boolean {
  return form === 'S' || form === 'T';
}
