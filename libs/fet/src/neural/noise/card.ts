import {
  capacitor,
  type Circuit,
  type Element,
  GROUND,
  inductor,
  noise,
  sharedNoise,
  STANDARD_NOISE,
  transconductance,
} from 'pinchoff/circuit';
import { Complex, expression, fitResiduals, median, variable } from 'pinchoff/numerics';
import { buildNoise, type NoiseParameters, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { Correlation } from '../../noise/correlation.js';
import {
  ambientParameters,
  DRAIN_BRANCH,
  GATE_BRANCH,
  heldAt,
  NOISE_AMBIENT,
} from '../../noise/elements.js';
import { circuitEmbedding } from '../../noise/embedding.js';
import type { Prc } from '../../noise/sources.js';
import { allElements, type ElementValues } from '../../small-signal/elements.js';
import { noiseMeasures } from './lesson.js';

// A circuit cannot hold a function of frequency, so a card follows the networks with filtered noise.
// With x = j f / corner and L = 1 / (1 + x), two white sources a and b make the currents
//   gate: x (Ng0 + Ng1 L) a,   drain: (Nc0 + Nc1 L + Nc2 L^2) a + (Nd0 + Nd1 L) b;
// and the gate has a white noise Nleak of its own, the drain a flicker noise Nflicker.

const UNITS = {
  ...{ Ng0: 'S^0.5', Ng1: 'S^0.5', Nc0: 'S^0.5', Nc1: 'S^0.5', Nc2: 'S^0.5' },
  ...{ Nd0: 'S^0.5', Nd1: 'S^0.5', Nleak: 'S', Nflicker: 'S' },
};
const NAMES = Object.keys(UNITS) as (keyof typeof UNITS)[];
export type NoiseFilters = Record<keyof typeof UNITS, number>;

/** A filter's terms cost this much, beside a relative error, so that they do not cancel wildly. */
const RESTRAINT = 1e-3;

function sourcesOf(n: NoiseFilters, corner: number, hertz: number): Correlation {
  const x = new Complex(0, hertz / corner);
  const low = x.add(1).inverse();
  const gate = x.mul(low.mul(n.Ng1).add(n.Ng0));
  const shared = low.mul(low.mul(n.Nc2).add(n.Nc1)).add(n.Nc0);
  const own = low.mul(n.Nd1).add(n.Nd0);
  const { re, im } = gate.mul(shared.conj());
  return [gate.abs2() + n.Nleak, re, im, shared.abs2() + own.abs2() + n.Nflicker / x.im];
}

/** The noise parameters of a card, against 50 ohm, worked out without its circuit. */
export function filteredNoise(
  elements: ElementValues,
  frequency: Float64Array,
  { ambient, corner }: { ambient: number; corner: number },
): (filters: NoiseFilters) => NoiseParameters {
  const embeddings = Array.from(frequency, (hertz) => circuitEmbedding(elements, hertz, ambient));
  return (filters) =>
    buildNoise(frequency, STANDARD_IMPEDANCE, (hertz, point) =>
      embeddings[point].noiseWith(sourcesOf(filters, corner, hertz)),
    );
}

/** The filters that come nearest to some noise, and the greatest relative miss that is left. */
export function fitFilters(
  elements: ElementValues,
  wanted: { prc: readonly Prc[]; noise: NoiseParameters },
  conditions: { ambient: number; corner: number },
): { filters: NoiseFilters; miss: number } {
  const { Cgs, gm } = allElements(elements);
  const [P, R, C] = (['P', 'R', 'C'] as const).map((name) =>
    median(wanted.prc.map((prc) => prc[name])),
  );
  const [gate, drain] = [
    2 * Math.PI * conditions.corner * Cgs * Math.sqrt(R / gm),
    Math.sqrt(gm * P),
  ];
  const starts = {
    Ng0: gate,
    Nc0: C * drain,
    Nd0: Math.sqrt(1 - C * C) * drain,
  } as Partial<NoiseFilters>;
  const unknowns = NAMES.map((name) => {
    const power = UNITS[name] === 'S';
    const size = name.startsWith('Ng') || name === 'Nleak' ? gate : drain;
    const scale = power ? 1e-2 * size ** 2 : size;
    return { start: starts[name] ?? 0, lower: power ? 0 : -Infinity, upper: Infinity, scale };
  });
  const noiseOf = filteredNoise(elements, wanted.noise.frequency, conditions);
  const named = (values: Float64Array): NoiseFilters =>
    Object.fromEntries(NAMES.map((name, k) => [name, values[k]])) as NoiseFilters;
  const missesAt = (values: Float64Array): number[] => {
    const found = noiseOf(named(values));
    return wanted.prc.flatMap((_, point) => {
      const target = noiseMeasures(wanted.noise, point);
      return noiseMeasures(found, point).map((measure, k) => measure - target[k]);
    });
  };
  const { values } = fitResiduals(unknowns, (trial) => {
    const restraints = unknowns.map(
      ({ start, scale }, k) => (RESTRAINT * (trial[k] - start)) / scale,
    );
    return Float64Array.from([...missesAt(trial), ...restraints]);
  });
  return { filters: named(values), miss: Math.max(...missesAt(values).map(Math.abs)) };
}

/** A small-signal circuit with the filtered sources in it. The noise of Ri is part of those. */
export function withFilteredNoise(
  circuit: Circuit,
  filters: NoiseFilters,
  { ambient, corner }: { ambient: number; corner: number },
): Circuit {
  const seconds = 1 / (2 * Math.PI * corner);
  const lowPass = (from: string, to: string): Element[] => [
    transconductance(`G${to}`, [to, GROUND], [to, from], 1),
    capacitor(`C${to}`, [to, GROUND], seconds),
  ];
  const taps = (
    to: readonly [string, string],
    prefix: string,
    nodes: readonly string[],
  ): Element[] =>
    nodes.map((node, k) =>
      transconductance(`G${prefix}${k}`, to, [node, GROUND], variable(prefix + String(k))),
    );
  const sources = [
    ...sharedNoise('nn_a'),
    ...sharedNoise('nn_b'),
    ...lowPass('nn_a', 'nn_a1'),
    ...lowPass('nn_a1', 'nn_a2'),
    ...lowPass('nn_b', 'nn_b1'),
    ...taps([GROUND, 'nn_rate'], 'Ng', ['nn_a', 'nn_a1']),
    inductor('Lnn_rate', ['nn_rate', GROUND], seconds),
    transconductance('Gnn_gate', GATE_BRANCH, ['nn_rate', GROUND], 1),
    ...taps(DRAIN_BRANCH, 'Nc', ['nn_a', 'nn_a1', 'nn_a2']),
    ...taps(DRAIN_BRANCH, 'Nd', ['nn_b', 'nn_b1']),
    noise('Nnn_leak', GATE_BRANCH, variable('Nleak').mul(STANDARD_NOISE)),
    noise('Nnn_flicker', DRAIN_BRANCH, variable('Nflicker').mul(STANDARD_NOISE * corner), 1),
  ];
  return {
    pins: circuit.pins,
    parameters: [
      ...circuit.parameters,
      ...ambientParameters(ambient, false),
      ...NAMES.map((name) => ({ name, value: filters[name], unit: UNITS[name] })),
    ],
    elements: [
      ...heldAt(circuit.elements, (name) => (name === 'Ri' ? expression(0) : NOISE_AMBIENT)),
      ...sources,
    ],
  };
}
