import { InputError, type ProgressListener } from 'pinchoff/core';
import { ComplexMatrix, groupBy } from 'pinchoff/numerics';
import {
  type Connection,
  connect,
  coveredPoints,
  hasNoise,
  impedanceToGamma,
  interpolateNetwork,
  type Network,
  noiseGrid,
  type NoisyPorts,
  noisyPortsOver,
  overSweep,
  passive,
  type Ports,
  reconfigure,
  sAt,
  STANDARD_IMPEDANCE,
  terminate,
  toForm,
} from 'pinchoff/rf';
import { trimToBand } from '../fixture-parts.js';
import { type NetworkOptions, parseImpedance } from './options.js';

/** A network after the changes that the options ask for, in the S form against real references. */
export interface Transformed {
  frequency: Float64Array;
  z0: number[];
  signal: Ports[];
  /** On the grid of the noise data. */
  noise?: { frequency: Float64Array; ports: NoisyPorts[] };
  warnings: string[];
}

/** How much more than it takes in a measured network may give out, and still count as passive. */
const PASSIVE_TOLERANCE = 0.02;

export function changesNetwork({
  connect: how,
  to,
  terminate: end,
  reference,
  passive: thermal,
}: NetworkOptions): boolean {
  return [how, to, end, reference].some((option) => option !== undefined) || thermal;
}

/** Connects the parts, if there are several; then changes the configuration; then ends a port. */
export function transform(
  parts: readonly Network[],
  options: NetworkOptions,
  progress: ProgressListener,
): Transformed {
  const { network: first, warnings } = trimToBand(
    parts[0],
    parts.map(({ frequency }) => frequency),
    'another network',
  );
  const { frequency } = first;
  const ports = checkPorts(parts, options);
  const z0 = outputReferences(parts, ports, options);
  const run = (grid: Float64Array, partsAt: ((point: number) => Ports)[]): Ports[] =>
    overSweep(
      grid,
      'the result does not exist (a matrix on the way to it is singular)',
      (_, point) => {
        const result = toForm(
          change(
            partsAt.map((at) => at(point)),
            options,
          ),
          'S',
          z0,
        );
        return result.signal.entries.every((entry) => entry.isFinite()) ? result : undefined;
      },
      progress,
    );
  const signal = run(
    frequency,
    parts.map((part) => portsOver(part, frequency)),
  );

  const noisy = parts.filter(({ noise }) => noise);
  if (noisy.length === 0 && !options.passive) return { frequency, z0, signal, warnings };
  if (parts.some((part) => !part.noise && !isPassive(part))) {
    return {
      frequency,
      z0,
      signal,
      warnings: [
        ...warnings,
        'no noise is computed, as a network without noise data is not passive',
      ],
    };
  }
  const own = noisy.length > 0 ? noiseGrid(noisy[0]) : frequency;
  const grid = Float64Array.from(
    coveredPoints(own, frequency, ...noisy.map(noiseGrid)),
    (point) => own[point],
  );
  if (grid.length < (noisy.at(0)?.noise?.frequency.length ?? 0))
    warnings.push('noise data outside the band that all the data share are left out');
  if (grid.length === 0) return { frequency, z0, signal, warnings };
  const noisyParts = parts.map((part) => {
    if (part.noise) return noisyPortsOver(part, part.noise, grid);
    const at = portsOver(part, grid);
    return (point: number) => passive(at(point), options.temperature);
  });
  return {
    frequency,
    z0,
    signal,
    noise: { frequency: grid, ports: run(grid, noisyParts).filter(hasNoise) },
    warnings,
  };
}

function portsOver(network: Network, frequency: Float64Array): (point: number) => Ports {
  const onGrid = interpolateNetwork(network, frequency);
  return (point) => ({ form: 'S', signal: sAt(onGrid, point), references: network.z0 });
}

function change(parts: readonly Ports[], options: NetworkOptions): Ports {
  const how: Connection = options.connect ?? 'cascade';
  const joined = parts.reduce((first, second) => connect(how, first, second));
  const from = options.from ?? (joined.signal.size === 3 ? 'three-port' : 'common-source');
  const turned = options.to ? reconfigure(joined, from, options.to) : joined;
  if (!options.terminate) return turned;
  const waves = toForm(turned, 'S', new Array<number>(turned.signal.size).fill(STANDARD_IMPEDANCE));
  const gamma = impedanceToGamma(
    parseImpedance(options.terminate.impedance, 'terminate.impedance'),
  );
  const port = options.terminate.port - 1;
  return hasNoise(waves)
    ? terminate(waves, port, gamma, options.temperature)
    : terminate(waves, port, gamma);
}

/** Refuses what the options cannot do to these networks, and gives the number of ports that results. */
function checkPorts(
  parts: readonly Network[],
  { connect: how, from, to, terminate: end }: NetworkOptions,
): number {
  const given = parts[0].z0.length;
  if (groupBy(parts, ({ z0 }) => z0.length).size > 1)
    throw new InputError('networks with different numbers of ports cannot be connected');
  if (how === 'cascade' && given !== 2) throw new InputError('only two-ports can be cascaded');
  if (from && !to) throw new InputError('the option from needs the option to');
  const needed = (from ?? (given === 3 ? 'three-port' : 'common-source')) === 'three-port' ? 3 : 2;
  if (to && given !== needed)
    throw new InputError(
      `is a ${given}-port, and changing its configuration needs a ${needed}-port`,
    );
  const turned = to ? (to === 'three-port' ? 3 : 2) : given;
  if (!end) return turned;
  if (end.port > turned || turned === 1)
    throw new InputError(`port ${end.port} of a ${turned}-port cannot be ended`);
  if (parseImpedance(end.impedance, 'terminate.impedance').re < 0)
    throw new InputError('a termination cannot have a negative resistance');
  return turned - 1;
}

/** The wanted references, one for each port; undefined if none are. */
export function wantedReferences(
  ports: number,
  { reference }: NetworkOptions,
): ReturnType<typeof parseImpedance>[] | undefined {
  if (reference === undefined) return undefined;
  const given = [reference].flat().map((one) => parseImpedance(one, 'reference'));
  if (given.length !== 1 && given.length !== ports)
    throw new InputError(`the option reference has ${given.length} values, for ${ports} ports`);
  if (given.some(({ re }) => !(re > 0)))
    throw new InputError('a reference impedance needs a positive real part');
  return Array.from({ length: ports }, (_, port) => given[port % given.length]);
}

/** A file can hold only real references, so complex ones apply to the tables alone. */
function outputReferences(
  parts: readonly Network[],
  ports: number,
  options: NetworkOptions,
): number[] {
  const wanted = wantedReferences(ports, options);
  if (wanted?.every(({ im }) => im === 0)) return wanted.map(({ re }) => re);
  const [{ z0 }] = parts;
  return z0.length === ports ? z0 : new Array<number>(ports).fill(z0[0]);
}

/** Whether no excitation that a few power iterations find gets more back than it puts in. */
function isPassive(network: Network): boolean {
  return network.frequency.every((_, point) => {
    const s = sAt(network, point);
    let power: ComplexMatrix = s
      .conjugateTranspose()
      .mul(s)
      .scale(1 / (1 + PASSIVE_TOLERANCE));
    // Squaring drives every eigenvalue below one to nothing, and any other beyond all bounds.
    for (let round = 0; round < 10; round++) power = power.mul(power);
    return power.entries.every((entry) => entry.abs() <= 1);
  });
}
