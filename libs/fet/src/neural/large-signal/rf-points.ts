import { LEAST_RESISTANCE, operatingPoint, voltage } from 'pinchoff/circuit';
import { extent, fitLine, median } from 'pinchoff/numerics';
import { type Network, selectPoints } from 'pinchoff/rf';
import { type IntrinsicBias, intrinsicVoltages } from '../../large-signal/intrinsic.js';
import type { PreparedFet } from '../../large-signal/prepare.js';
import { INTRINSIC_NODES } from '../../small-signal/circuit.js';
import { type ElementValues, type Shell, transferLag } from '../../small-signal/elements.js';
import { smallSignalNetwork } from '../../small-signal/networks.js';
import { valuesOf } from '../network/network.js';
import type { SlopeTargets } from './charge-lessons.js';
import { findNetwork, type Lags, type NeuralFet, neuralFetCircuit } from './device.js';
import { inputsOf, linearised, type RfPoint } from './points.js';
import { SweepMisfit } from './sweep-misfit.js';

export type ExtractedPoint = RfPoint & { elements: IntrinsicBias };

/** An intrinsic device has few features across a band, so more points would only cost time. */
const MOST_FREQUENCIES = 16;
/** Slower than any signal, for traps and heat whose own speed the sweeps do not show. */
const USUAL_TAU_LOW = 1e-6;
export const TARGET_NAMES = ['gm', 'gds', 'cgg', 'cgx', 'cdg', 'cdd'] as const;
export type TargetName = (typeof TARGET_NAMES)[number];

/** The sweeps that a circuit can fit, at their intrinsic voltages. */
export function rfPointsOf(
  { data, split, intrinsic, smallSignal }: PreparedFet,
  shell: Shell,
): ExtractedPoint[] {
  const fits = new Map(smallSignal?.biases.map((fit) => [fit.sweep, fit]));
  const usual = median([...fits.values()].map(({ screenedError }) => screenedError));
  const heldOut = new Set(split.heldOut.sweeps);
  return data.sweeps.flatMap((sweep, k) => {
    const [fit, elements] = [fits.get(sweep.measured), intrinsic[k]];
    if (!fit || fit.leftOut) return [];
    const point = {
      ...{
        ...intrinsicVoltages(sweep, shell),
        ggs: 0,
        ggd: 0,
        measured: condensed(fit.measured, { ...smallSignal?.shell, ...fit.intrinsic }),
      },
      ...(sweep.id === undefined && { pins: { vgs: sweep.vgs, vds: sweep.vds } }),
      weight: fit.screenedError > 2 * usual ? (2 * usual) / fit.screenedError : 1,
    };
    return [{ ...point, heldOut: heldOut.has(sweep), elements }];
  });
}

/**
 * A sweep at a few frequencies, with all of its points in them. Its difference from its small-signal
 * circuit is smooth but for the noise, so that is averaged over each point's neighbours.
 */
function condensed(measured: Network, elements: ElementValues): Network {
  const { frequency, s } = measured;
  const width = 1 + 2 * Math.ceil((frequency.length / MOST_FREQUENCIES - 1) / 2);
  const reach = (width - 1) / 2;
  const centres = Array.from(
    { length: Math.floor(frequency.length / width) },
    (_, k) => k * width + reach,
  );
  const model = smallSignalNetwork(elements, frequency);
  const kept = selectPoints(model, centres);
  const parts = s.length / frequency.length;
  const averaged = kept.s.map((modelled, at) => {
    const centre = parts * centres[Math.floor(at / parts)] + (at % parts);
    let misses = 0;
    for (let k = -reach; k <= reach; k++)
      misses += s[centre + k * parts] - model.s[centre + k * parts];
    return modelled + misses / width;
  });
  return { ...kept, s: averaged };
}

/** The half of the range of gm in which the device is used. */
export function amplifying<Point extends ExtractedPoint>(points: readonly Point[]): Point[] {
  const [, most] = extent(points.map(({ elements }) => elements.gm));
  return points.filter(({ elements }) => elements.gm >= Math.min(most, most / 2));
}

/** Each starts above zero, since it is trained as a logarithm. */
export function firstLags(points: readonly ExtractedPoint[], topHertz: number): Lags {
  const active = amplifying(points).map(({ elements }) => elements);
  const usual = (name: Exclude<keyof Lags, 'tau' | 'tauQ'>): number =>
    median(active.map((each) => each[name] ?? 0));
  const brief = 0.005 / (2 * Math.PI * topHertz);
  const leastOhms = Math.max(LEAST_RESISTANCE, brief / median(active.map(({ Cgs }) => Cgs)));
  // A charge in transit, unlike a delay, also lowers Cds in proportion to gds.
  const all = points.map(({ elements }) => elements);
  const { slope } = fitLine(
    all.map(({ gds }) => gds),
    all.map(({ Cds }) => Cds),
  );
  const lag = median(active.map(transferLag));
  const tauQ = Math.max(Math.min(-slope || 0, lag), brief);
  return {
    Ri: Math.max(usual('Ri'), leastOhms),
    Rgd: Math.max(usual('Rgd'), leastOhms),
    tau: Math.max(lag - tauQ, brief),
    tauQ,
    tauLow: usual('tauLow') || USUAL_TAU_LOW,
  };
}

/** Adds what the networks so far say of each point: its place if no current was measured, its gate. */
export function located<Point extends RfPoint>(points: readonly Point[], fet: NeuralFet): Point[] {
  const circuit = neuralFetCircuit(fet);
  const { gate, drain, source } = INTRINSIC_NODES;
  const placed = points.map((point) => {
    if (!point.pins) return point;
    const solution = operatingPoint(circuit, { bias: point.pins });
    const [vgs, vds] = [gate, drain].map((node) => solution.valueOf(voltage(node, source)));
    return { ...point, vgs, vds };
  });
  const [ggs, ggd] = (['Igs', 'Igd'] as const).map((name) => {
    const network = findNetwork(fet, name);
    return network ? valuesOf(network, inputsOf(name, placed), [0]) : placed.map(() => 0);
  });
  return placed.map((point, k) => ({ ...point, ggs: ggs[k], ggd: ggd[k] }));
}

/** The conductances and capacitances that fit each sweep best, given the lags and Qgd. */
export function slopeTargets(
  points: readonly ExtractedPoint[],
  cgd: readonly number[],
  { shell, lags }: { shell: Shell; lags: Lags },
): Record<TargetName, SlopeTargets> {
  const fits = points.map((point, k) => {
    const misfit = new SweepMisfit(point.measured, shell, point.weight);
    const { Cgs, gm, gds } = point.elements;
    const q = misfit.best(
      { ...linearised(point, lags), cgd: cgd[k], cgg: Cgs, gm, gds },
      TARGET_NAMES,
      2,
    );
    const { factor } = misfit.condense(q, TARGET_NAMES);
    return { q, weights: TARGET_NAMES.map((_, n) => Math.hypot(...factor.map((row) => row[n]))) };
  });
  const entries = TARGET_NAMES.map((name, n) => [
    name,
    { values: fits.map(({ q }) => q[name]), weights: fits.map(({ weights }) => weights[n]) },
  ]);
  return Object.fromEntries(entries) as Record<TargetName, SlopeTargets>;
}
