import type { Check, ProgressListener } from 'pinchoff/core';
import { count, ignoreProgress } from 'pinchoff/core';
import { ComplexMatrix } from 'pinchoff/numerics';
import { type Bias, buildNetwork, type Network, toS } from 'pinchoff/rf';
import { variantName } from './card.js';
import { literal } from './infix.js';
import { embeddedNgspice, type Simulator, SimulatorError, type Vectors } from './ngspice.js';

export const SIMULATOR_CHECK = 'simulator';
export const SIMULATOR_TOLERANCE = 1e-4;
const PROBES_IN_A_RUN = 25;

/** What the fit itself says that a card must do. It must not be worked out from the card. */
export interface Probe {
  /** The first subcircuit, if absent. */
  variant?: string;
  /** Instance parameters, such as a finger count. */
  parameters?: Readonly<Record<string, number>>;
  /** Voltages to apply; none for a linear card. */
  bias?: Bias;
  /** The pin at each port; the others are grounded. Gate and drain, if absent. */
  ports?: readonly string[];
  /** On at least three evenly spaced frequencies. */
  expected: Network;
}

export interface SpiceCard {
  text: string;
  name: string;
  pins: readonly string[];
}

/** Runs a card's own text in ngspice, and compares its S-parameters with the fit's. */
export async function checkInSimulator(
  card: SpiceCard,
  probes: readonly Probe[],
  progress: ProgressListener = ignoreProgress,
  simulator: Simulator = embeddedNgspice,
): Promise<Check> {
  const verdict = { name: SIMULATOR_CHECK, limit: SIMULATOR_TOLERANCE };
  if (probes.length === 0) return { ...verdict, passed: false, detail: 'nothing was simulated' };
  let worst = 0;
  let done = 0;
  try {
    for (const batch of batches(probes)) {
      progress({ fraction: done / probes.length, message: 'checking the card in ngspice' });
      const vectors = await simulator(testBench(card, batch));
      batch.forEach((probe, k) => {
        worst = Math.max(worst, difference(simulated(vectors, probe, k), probe.expected));
      });
      done += batch.length;
    }
    if (!Number.isFinite(worst)) throw new SimulatorError('its result is not finite');
  } catch (error) {
    if (!(error instanceof SimulatorError)) throw error;
    return { ...verdict, passed: false, detail: `ngspice could not run it: ${error.message}` };
  }
  return {
    ...verdict,
    passed: worst <= SIMULATOR_TOLERANCE,
    value: worst,
    detail: `S from ngspice is within ${worst.toExponential(1)} of the fit, over ${count(done, 'case')}`,
  };
}

const portsOf = (probe: Probe): readonly string[] => probe.ports ?? ['g', 'd'];

function analysis({ expected: { frequency } }: Probe): string {
  const [first, last] = [frequency[0], frequency[frequency.length - 1]];
  return `.ac lin ${frequency.length} ${literal(first)} ${literal(last)}`;
}

/** One run has one frequency grid. */
function batches(probes: readonly Probe[]): Probe[][] {
  const open = new Map<string, Probe[]>();
  const all: Probe[][] = [];
  for (const probe of probes) {
    let batch = open.get(analysis(probe));
    if (!batch || batch.length === PROBES_IN_A_RUN) {
      all.push((batch = []));
      open.set(analysis(probe), batch);
    }
    batch.push(probe);
  }
  return all;
}

/** An instance for each port of each probe, driven by voltage sources: their currents are Y. */
function testBench(card: SpiceCard, probes: readonly Probe[]): string {
  const instances = probes.flatMap((probe, k) => {
    const ports = portsOf(probe);
    const supply: Partial<Record<string, number>> = { g: probe.bias?.vgs, d: probe.bias?.vds };
    const name = variantName(card.name, probe.variant ? { name: probe.variant } : undefined);
    const settings = Object.entries(probe.parameters ?? {}).map(([p, v]) => `${p}=${literal(v)}`);
    return ports.flatMap((driven) => {
      const node = (pin: string): string => (ports.includes(pin) ? `${pin}_${k}${driven}` : '0');
      const sources = ports.flatMap((pin) => [
        `V${node(pin)} ${node(pin)} 0 dc ${literal(supply[pin] ?? 0)} ac ${Number(pin === driven)}`,
        `.save i(V${node(pin)})`,
      ]);
      return [...sources, [`X${k}${driven}`, ...card.pins.map(node), name, ...settings].join(' ')];
    });
  });
  return [card.text, ...instances, analysis(probes[0]), '.end', ''].join('\n');
}

function simulated(vectors: Vectors, probe: Probe, k: number): Network {
  const ports = portsOf(probe);
  const { frequency, z0 } = probe.expected;
  return buildNetwork(frequency, z0, (_, point) => {
    const y = ComplexMatrix.build(ports.length, (row, column) => {
      const current = vectors.get(`i(v${ports[row]}_${k}${ports[column]})`)?.at(point);
      if (!current) throw new SimulatorError('its result is incomplete');
      return current.neg();
    });
    return toS('Y', y, z0);
  });
}

function difference(found: Network, expected: Network): number {
  let worst = 0;
  for (let i = 0; i < found.s.length; i += 2) {
    const miss = Math.hypot(found.s[i] - expected.s[i], found.s[i + 1] - expected.s[i + 1]);
    worst = Math.max(worst, miss);
  }
  return worst;
}
