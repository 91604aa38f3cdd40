import { pinVoltage, STANDARD_NOISE } from 'pinchoff/circuit';
import { Complex, ComplexMatrix, extent } from 'pinchoff/numerics';
import { noiseAt, noiseFactor, type NoiseParameters, sAt, toS } from 'pinchoff/rf';
import { literal } from './infix.js';
import type { Vectors } from './ngspice.js';
import type { Probe } from './probe.js';
import {
  benchNode,
  copyLines,
  gridText,
  instanceLine,
  netlist,
  optionsLine,
  pinCurrent,
  portsOf,
  type SpiceCard,
  valueIn,
} from './test-bench.js';

/** One run of the simulator, and how far its result is from what some probes expect. */
export interface Trial {
  quantity: 'DC' | 'S' | 'noise';
  netlist: string;
  misses: (vectors: Vectors) => { probe: Probe; miss: number }[];
}

const PROBES_IN_A_RUN = 25;
/** The simulator's time to read a netlist grows faster than its length. */
const CHARACTERS_IN_A_RUN = 150_000;
/** A current's error is relative to it plus this. */
const CURRENT_FLOOR = 1e-6;

/** Four sources that are not on one circle fix all four noise parameters. */
const NOISE_SOURCES = [
  { ohms: 50, reactance: 0 },
  { ohms: 200, reactance: 0 },
  { ohms: 15, reactance: 0 },
  { ohms: 50, reactance: 80 },
];

export function trialsOf(card: SpiceCard, probes: readonly Probe[]): Trial[] {
  const firstSubcircuit = card.text.indexOf('\n.ends');
  const fitting = Math.floor(CHARACTERS_IN_A_RUN / Math.max(1, firstSubcircuit));
  const most = Math.max(1, Math.min(PROBES_IN_A_RUN, fitting));
  const biased = probes.filter(({ currents }) => currents);
  const sameRun = (probe: Probe): string => optionsLine(probe) + gridText(probe.expected.frequency);
  return [
    ...batches(biased, optionsLine, most).map((batch) => dcTrial(card, batch)),
    ...batches(probes, sameRun, most).map((batch) => acTrial(card, batch)),
    ...probes.flatMap((probe) => {
      const { noise } = probe.expected;
      return noise ? NOISE_SOURCES.map((source) => noiseTrial(card, probe, noise, source)) : [];
    }),
  ];
}

function batches(probes: readonly Probe[], keyOf: (p: Probe) => string, most: number): Probe[][] {
  const open = new Map<string, Probe[]>();
  const all: Probe[][] = [];
  for (const probe of probes) {
    let batch = open.get(keyOf(probe));
    if (!batch || batch.length === most) {
      all.push((batch = []));
      open.set(keyOf(probe), batch);
    }
    batch.push(probe);
  }
  return all;
}

function worst(misses: Iterable<number>): number {
  const all = Array.from(misses);
  return all.some(Number.isNaN) ? Infinity : Math.max(0, extent(all)[1]);
}

function dcTrial(card: SpiceCard, probes: readonly Probe[]): Trial {
  const copies = probes.flatMap((probe, k) => copyLines(card, probe, `${k}`));
  return {
    quantity: 'DC',
    netlist: netlist(card, [...copies, optionsLine(probes[0]), '.op']),
    misses: (vectors) =>
      probes.map((probe, k) => {
        const misses = Object.entries(probe.currents ?? {}).map(([pin, expected]) => {
          const found = pinCurrent(vectors, pin, `${k}`, 0).re;
          return Math.abs(found - expected) / (Math.abs(expected) + CURRENT_FLOOR);
        });
        return { probe, miss: worst(misses) };
      }),
  };
}

/** A copy for each port of each probe, driven by a voltage: the currents are Y. */
function acTrial(card: SpiceCard, probes: readonly Probe[]): Trial {
  const copies = probes.flatMap((probe, k) =>
    portsOf(probe).flatMap((driven) => copyLines(card, probe, `${k}${driven}`, driven)),
  );
  const analysis = `.ac ${gridText(probes[0].expected.frequency)}`;
  return {
    quantity: 'S',
    netlist: netlist(card, [...copies, optionsLine(probes[0]), analysis]),
    misses: (vectors) =>
      probes.map((probe, k) => {
        const [ports, { expected }] = [portsOf(probe), probe];
        const misses = Array.from(expected.frequency).flatMap((_, point) => {
          const y = ComplexMatrix.build(ports.length, (row, column) =>
            pinCurrent(vectors, ports[row], `${k}${ports[column]}`, point),
          );
          const difference = toS('Y', y, expected.z0).sub(sAt(expected, point));
          return difference.entries.map((z) => z.abs());
        });
        return { probe, miss: worst(misses) };
      }),
  };
}

/** The noise referred to a noiseless source gives the noise factor for that source. */
function noiseTrial(
  card: SpiceCard,
  probe: Probe,
  noise: NoiseParameters,
  { ohms, reactance }: (typeof NOISE_SOURCES)[number],
): Trial {
  const [input, output] = portsOf(probe);
  const top = noise.frequency[noise.frequency.length - 1];
  const node = (pin: string): string => benchNode(pin, 'n');
  const supplies = card.pins.map((pin) => {
    const held = pin === input ? 'source' : pin === output ? 'load' : node(pin);
    return `V${node(pin)} ${held} 0 dc ${literal(pinVoltage(probe, pin))} ac ${Number(pin === input)}`;
  });
  // Chokes hold the bias, and at these frequencies are as good as absent.
  const choke = literal(1e9 / noise.frequency[0]);
  const lines = [
    ...supplies,
    `Lsource source series ${literal(reactance / (2 * Math.PI * top))}`,
    `Rsource series ${node(input)} ${ohms} noisy=0`,
    `Lgate series ${node(input)} ${choke}`,
    `Rload load ${node(output)} 50 noisy=0`,
    `Ldrain load ${node(output)} ${choke}`,
    instanceLine(card, probe, 'n', card.pins.map(node)),
    optionsLine(probe),
    `.noise v(${node(output)}) V${node(input)} ${gridText(noise.frequency)}`,
  ];
  return {
    quantity: 'noise',
    netlist: netlist(card, lines),
    misses: (vectors) => {
      const misses = noise.frequency.map((hertz, point) => {
        const density = valueIn(vectors, 'inoise_spectrum', point).re ** 2;
        const source = new Complex(ohms, (reactance * hertz) / top).inverse();
        const expected = noiseFactor(noiseAt(noise, point, probe.expected.z0[0]), source);
        return Math.abs((1 + density / (STANDARD_NOISE * ohms)) / expected - 1);
      });
      return [{ probe, miss: worst(misses) }];
    },
  };
}
