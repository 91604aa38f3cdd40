import type { ComplexMatrix } from 'pinchoff/numerics';
import { congruence, hasNoise, type NoisyPorts, type Ports, toForm } from './forms.js';

export const CONNECTIONS = ['cascade', 'series', 'parallel'] as const;
export type Connection = (typeof CONNECTIONS)[number];

/** Where a known network lies: before or after the rest in a cascade, in series, or in parallel. */
export type Position = 'input' | 'output' | 'series' | 'parallel';

const NATURAL_FORM = {
  cascade: 'ABCD',
  input: 'ABCD',
  output: 'ABCD',
  series: 'Z',
  parallel: 'Y',
} as const;

function correlationOf(ports: Ports): ComplexMatrix | undefined {
  return hasNoise(ports) ? ports.correlation : undefined;
}

/** In the form that is natural to the connection: ABCD, Z or Y. With noise, if both have it. */
export function connect(how: Connection, first: NoisyPorts, second: NoisyPorts): NoisyPorts;
export function connect(how: Connection, first: Ports, second: Ports): Ports;
export function connect(how: Connection, first: Ports, second: Ports): Ports | NoisyPorts {
  const form = NATURAL_FORM[how];
  const [a, b] = [toForm(first, form), toForm(second, form)];
  const signal = how === 'cascade' ? a.signal.mul(b.signal) : a.signal.add(b.signal);
  const [ca, cb] = [correlationOf(a), correlationOf(b)];
  if (!ca || !cb) return { form, signal };
  return { form, signal, correlation: ca.add(how === 'cascade' ? congruence(a.signal, cb) : cb) };
}

/** What is left of `whole` without a known `part`: the inverse of `connect`. */
export function remove(where: Position, whole: NoisyPorts, part: NoisyPorts): NoisyPorts;
export function remove(where: Position, whole: Ports, part: Ports): Ports;
export function remove(where: Position, whole: Ports, part: Ports): Ports | NoisyPorts {
  const form = NATURAL_FORM[where];
  const [all, known] = [toForm(whole, form), toForm(part, form)];
  const [cAll, cKnown] = [correlationOf(all), correlationOf(known)];
  const rest = (signal: ComplexMatrix, correlation?: ComplexMatrix): Ports | NoisyPorts =>
    correlation ? { form, signal, correlation } : { form, signal };
  if (where === 'input') {
    const undo = known.signal.inverse();
    return rest(undo.mul(all.signal), cAll && cKnown && congruence(undo, cAll.sub(cKnown)));
  }
  if (where === 'output') {
    const signal = all.signal.mul(known.signal.inverse());
    return rest(signal, cKnown && cAll?.sub(congruence(signal, cKnown)));
  }
  return rest(all.signal.sub(known.signal), cKnown && cAll?.sub(cKnown));
}
