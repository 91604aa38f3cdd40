import { Complex, ComplexMatrix } from 'pinchoff/numerics';
import {
  congruence,
  hasNoise,
  type NoisyPorts,
  type Ports,
  referencesOf,
  toForm,
} from './forms.js';
import { T0 } from './noise.js';

export const CONFIGURATIONS = [
  'common-source',
  'common-gate',
  'common-drain',
  'three-port',
] as const;
export type Configuration = (typeof CONFIGURATIONS)[number];

const [GATE, DRAIN, SOURCE] = [0, 1, 2];

/** The terminal at each port. */
const TERMINALS: Record<Configuration, number[]> = {
  'common-source': [GATE, DRAIN],
  'common-gate': [SOURCE, DRAIN],
  'common-drain': [GATE, SOURCE],
  'three-port': [GATE, DRAIN, SOURCE],
};

/**
 * A transistor with another terminal grounded, or none, in the Y form. Anything between a terminal
 * and the true ground, such as a pad, must be removed first, or it moves with the common terminal.
 */
export function reconfigure(ports: NoisyPorts, from: Configuration, to: Configuration): NoisyPorts;
export function reconfigure(ports: Ports, from: Configuration, to: Configuration): Ports;
export function reconfigure(
  ports: Ports,
  from: Configuration,
  to: Configuration,
): Ports | NoisyPorts {
  // The grounded terminal carries what the others do not, so its row and column are minus their sum.
  const shares = TERMINALS[to].map((terminal) =>
    TERMINALS[from].map((known) =>
      TERMINALS[from].includes(terminal) ? Number(known === terminal) : -1,
    ),
  );
  const move = (matrix: ComplexMatrix): ComplexMatrix =>
    ComplexMatrix.build(shares.length, (row, column) =>
      matrix.entries.reduce((total, entry, k) => {
        const [i, j] = [Math.floor(k / matrix.size), k % matrix.size];
        return total.add(entry.mul(shares[row][i] * shares[column][j]));
      }, Complex.ZERO),
    );
  const y = toForm(ports, 'Y');
  const moved = { form: 'Y', signal: move(y.signal) } as const;
  return hasNoise(y) ? { ...moved, correlation: move(y.correlation) } : moved;
}

/** The other ports, in the S form, once one ends in a reflection `gamma` at a temperature. */
export function terminate(
  ports: NoisyPorts,
  port: number,
  gamma: Complex,
  temperature?: number,
): NoisyPorts;
export function terminate(ports: Ports, port: number, gamma: Complex): Ports;
export function terminate(
  ports: Ports,
  port: number,
  gamma: Complex,
  temperature: number = T0,
): Ports | NoisyPorts {
  const waves = toForm(ports, 'S');
  const s = waves.signal;
  const loop = Complex.ONE.sub(gamma.mul(s.at(port, port)));
  // What reaches each port of a wave that the termination sends in.
  const reach = Array.from({ length: s.size }, (_, row) => s.at(row, port).div(loop));
  const bounce = ComplexMatrix.identity(s.size).add(
    ComplexMatrix.build(s.size, (row, column) => (column === port ? reach[row].mul(gamma) : 0)),
  );
  const skip = (index: number): number => (index < port ? index : index + 1);
  const others = (matrix: ComplexMatrix): ComplexMatrix =>
    ComplexMatrix.build(s.size - 1, (row, column) => matrix.at(skip(row), skip(column)));
  const references = referencesOf(waves).filter((_, index) => index !== port);
  const rest = { form: 'S', signal: others(bounce.mul(s)), references } as const;
  if (!hasNoise(waves)) return rest;
  const emitted = ((1 - gamma.abs2()) * temperature) / T0;
  const thermal = ComplexMatrix.build(s.size, (row, column) =>
    reach[row].mul(reach[column].conj()),
  );
  const correlation = congruence(bounce, waves.correlation).add(thermal.scale(emitted));
  return { ...rest, correlation: others(correlation) };
}
