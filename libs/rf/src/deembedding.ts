import type { ProgressListener } from 'pinchoff/core';
import { Complex, ComplexMatrix } from 'pinchoff/numerics';
import { type Position, remove } from './connections.js';
import { renormalise } from './conversions.js';
import { type Ports, toForm } from './forms.js';
import { overSweep } from './frequencies.js';
import { interpolateNetwork } from './interpolation.js';
import { buildNetwork, type Network, sAt, STANDARD_IMPEDANCE } from './network.js';
import { passive, T0 } from './noise.js';
import { transformNoise } from './noise-sweep.js';
import { flipPorts, matrix2 } from './two-by-two.js';

/** What lies around a device, from the outside in. */
export interface Fixture {
  /** In cascade before the rest. Its port 2 faces the device. */
  input?: Network;
  /** In cascade after the rest. Its port 1 faces the device. */
  output?: Network;
  /** An open dummy gives what is in parallel, a short what is in series; the outer one first. */
  dummies?: readonly { kind: 'open' | 'short'; network: Network }[];
  /** Of its thermal noise. */
  temperature?: number;
}

/** A layer of the fixture at one frequency. */
interface Layer {
  position: Position;
  ports: Ports;
}

const FAULT = 'the de-embedding is singular';

/**
 * The device without the fixture, noise included, against its own references. The fixture must
 * cover the sweep; noise parameters outside the sweep are left out, with a warning.
 */
export function deembed(
  measured: Network,
  fixture: Fixture,
  progress?: ProgressListener,
): { network: Network; warnings: string[] } {
  const { frequency, z0 } = measured;
  const whole = renormalise(measured, STANDARD_IMPEDANCE);
  const layersAt = layersOver(fixture, frequency);
  const peelAll = (_: number, point: number): ComplexMatrix | undefined => {
    const s = layersAt(point).reduce(peel, sAt(whole, point));
    const { signal } = toForm({ form: 'S', signal: s }, 'S', z0);
    return signal.entries.every((entry) => entry.isFinite()) ? signal : undefined;
  };
  const matrices = overSweep(frequency, FAULT, peelAll, progress);
  const network = buildNetwork(frequency, z0, (_, point) => matrices[point]);
  const { noise, warnings } = transformNoise(measured, z0[0], (grid) => {
    const noisyLayersAt = layersOver(fixture, grid);
    return (noisy, point) =>
      noisyLayersAt(point).reduce(
        (rest, { position, ports }) =>
          remove(position, rest, passive(ports, fixture.temperature ?? T0)),
        noisy,
      );
  });
  return { network: noise ? { ...network, noise } : network, warnings };
}

function layersOver(
  { input, output, dummies = [] }: Fixture,
  frequency: Float64Array,
): (point: number) => Layer[] {
  const onGrid = (network: Network): Network =>
    renormalise(interpolateNetwork(network, frequency), STANDARD_IMPEDANCE);
  const ends = [
    ...(input ? [{ position: 'input' as const, network: onGrid(input) }] : []),
    ...(output ? [{ position: 'output' as const, network: onGrid(output) }] : []),
  ];
  const inner = dummies.map(({ kind, network }) => ({ kind, network: onGrid(network) }));
  return (point) => {
    const layers = ends.map(({ position, network }): Layer => ({
      position,
      ports: { form: 'S', signal: sAt(network, point) },
    }));
    for (const { kind, network } of inner) {
      // A dummy was measured through the outer layers too.
      const bare = { form: 'S', signal: layers.reduce(peel, sAt(network, point)) } as const;
      layers.push(
        kind === 'open'
          ? { position: 'parallel', ports: toForm(bare, 'Y') }
          : { position: 'series', ports: toForm(bare, 'Z') },
      );
    }
    return layers;
  };
}

/**
 * Takes a layer off an S matrix. It stays with waves, so it also works on what has no Z, Y or
 * chain matrix, such as a thru, or a dummy.
 */
function peel(s: ComplexMatrix, { position, ports: { signal: layer } }: Layer): ComplexMatrix {
  if (position === 'input') return peelInput(s, layer);
  if (position === 'output') return flipPorts(peelInput(flipPorts(s), flipPorts(layer)));
  const identity = ComplexMatrix.identity(s.size);
  if (position === 'parallel') {
    const k = identity
      .add(s)
      .mul(layer)
      .scale(STANDARD_IMPEDANCE / 2);
    return identity.sub(k).solve(s.add(k));
  }
  const k = identity
    .sub(s)
    .mul(layer)
    .scale(0.5 / STANDARD_IMPEDANCE);
  return identity.sub(k).solve(s.sub(k));
}

function peelInput(s: ComplexMatrix, layer: ComplexMatrix): ComplexMatrix {
  const [m11, m12, m21, m22] = s.entries;
  const [e11, e12, e21, e22] = layer.entries;
  const seen = m11.sub(e11);
  const scale = Complex.ONE.div(e12.mul(e21).add(e22.mul(seen)));
  return matrix2(
    seen.mul(scale),
    m12.mul(e21).mul(scale),
    m21.mul(e12).mul(scale),
    m22.sub(m12.mul(m21).mul(e22).mul(scale)),
  );
}
