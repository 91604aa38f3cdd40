import { isLinear, type Model, operatingPoint, sParameters } from 'pinchoff/circuit';
import { spanOf } from 'pinchoff/cards';
import { type Complex, linspace, maxBy, mean } from 'pinchoff/numerics';
import {
  buildNetwork,
  coveredPoints,
  interpolateNetwork,
  type Network,
  renormalise,
  sAt,
  STANDARD_IMPEDANCE,
  toForm,
} from 'pinchoff/rf';
import type { Values } from './population.js';

/** What a die is judged by. Fast is high in the first of them that a model has. */
export const FIGURE_UNITS = { Id: 'A', Imax: 'A', fT: 'Hz', gm: 'S' } as const;
export type FigureName = keyof typeof FIGURE_UNITS;
export type Figures = Partial<Record<FigureName, number>>;

/** Where the figures are taken. */
export interface Bench {
  /** Absent for a linear model. Imax is at `openVgs`. */
  dc?: { vgs: number; vds: number; openVgs: number };
  /** Absent for a model that holds at DC only. */
  frequency?: Float64Array;
}

export function figureNames({ dc, frequency }: Bench): FigureName[] {
  return [...(dc ? (['Id', 'Imax'] as const) : []), ...(frequency ? (['fT', 'gm'] as const) : [])];
}

const GATE_STEPS = 41;
const DRAIN_SHARE = 0.6;
const FREQUENCIES = 5;

/** Low in the band; in saturation, and at half the greatest current unless a bias is given. */
export function benchFor(model: Model, bias?: readonly [number, number]): Bench {
  const [band, gates, drains] = ['frequency', 'vgs', 'vds'].map((name) => spanOf(model, name));
  const within = ([low, high]: [number, number], share: number): number =>
    low + share * (high - low);
  const frequency = band && linspace(within(band, 0.05), within(band, 0.2), FREQUENCIES);
  if (isLinear(model.circuit) || !gates || !drains) return { frequency };
  const vds = bias?.[1] ?? DRAIN_SHARE * drains[1];
  const half = drainCurrent(model, {}, gates[1], vds) / 2;
  const vgs =
    bias?.[0] ??
    maxBy(
      [...linspace(...gates, GATE_STEPS)],
      (v) => -Math.abs(drainCurrent(model, {}, v, vds) - half),
    );
  return { dc: { vgs, vds, openVgs: gates[1] }, frequency };
}

function drainCurrent(model: Model, parameters: Values, vgs: number, vds: number): number {
  const { circuit, temperature } = model;
  return operatingPoint(circuit, { bias: { vgs, vds }, parameters, temperature }).currents.d;
}

export function modelFigures(model: Model, { dc, frequency }: Bench, parameters: Values): Figures {
  const bias = dc && { vgs: dc.vgs, vds: dc.vds };
  const conditions = { bias, parameters, temperature: model.temperature };
  return {
    ...(dc && {
      Id: drainCurrent(model, parameters, dc.vgs, dc.vds),
      Imax: drainCurrent(model, parameters, dc.openVgs, dc.vds),
    }),
    ...(frequency && networkFigures(sParameters(model.circuit, frequency, conditions), frequency)),
  };
}

/** None, if the network does not cover the frequencies. */
export function networkFigures(network: Network, frequency: Float64Array): Figures {
  if (coveredPoints(frequency, network.frequency).length < frequency.length) return {};
  const standard = renormalise(network, STANDARD_IMPEDANCE);
  // Low in the band Y is all but straight between the points of a coarse grid, where S is an arc.
  const admittances = buildNetwork(
    network.frequency,
    standard.z0,
    (_, point) => toForm({ form: 'S', signal: sAt(standard, point) }, 'Y').signal,
  );
  const near = interpolateNetwork(admittances, frequency);
  return admittanceFigures(
    Array.from(frequency, (hertz, point) => {
      const y = sAt(near, point);
      return { hertz, y11: y.at(0, 0), y21: y.at(1, 0) };
    }),
  );
}

export function admittanceFigures(
  points: readonly { hertz: number; y11: Complex; y21: Complex }[],
): Figures {
  return {
    fT: mean(points.map(({ hertz, y11, y21 }) => (hertz * y21.abs()) / y11.abs())),
    gm: mean(points.map(({ y21 }) => y21.abs())),
  };
}

/** The mean |S21| of a two-port, by which biases and dies are ranked before any fit. */
export function gainOf({ frequency, s }: Network): number {
  return mean(frequency.map((_, point) => Math.hypot(s[8 * point + 4], s[8 * point + 5])));
}
