import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { type ElementName, LINE_NAMES, type SmallSignalElements } from '../elements.js';
import { IntrinsicBranches } from './intrinsic-branches.js';
import {
  cross,
  DRAIN,
  GATE,
  GATE_TO_DRAIN,
  INCIDENCES,
  INWARD,
  type Layer,
  LAYERS,
  OUTWARD,
  type States,
} from './layers.js';
import {
  addScaled,
  delayPorts,
  divide,
  type Incidence,
  MATRIX_LENGTH,
  setIdentity,
  sumAndDifference,
  transpose,
  weightedOuterProduct,
} from './matrices.js';

/** Sweeps are worked through this many frequencies at a time, which stay in the cache. */
export const SEGMENT_POINTS = 64;

/** Where to add the derivative of S by each element that is wanted. */
export type Derivatives = ReadonlyMap<ElementName, Float64Array>;

/** An immittance through which some elements act, each with its derivative's trace. */
interface Branch {
  output: Incidence;
  control: Incidence;
  terms: readonly { name: ElementName; slope: Float64Array }[];
}

export const segmentBuffer = (): Float64Array => new Float64Array(MATRIX_LENGTH * SEGMENT_POINTS);

const intrinsic = new IntrinsicBranches(SEGMENT_POINTS);
const forward: States = { voltage: segmentBuffer(), current: segmentBuffer() };
const adjoint: States = { voltage: segmentBuffer(), current: segmentBuffer() };
const sensitivity = segmentBuffer();
const one = Float64Array.from({ length: 2 * SEGMENT_POINTS }, (_, at) => 1 - (at % 2));
const jOmega = new Float64Array(2 * SEGMENT_POINTS);
const minusJOmega = new Float64Array(2 * SEGMENT_POINTS);

function branch(
  output: Incidence,
  control: Incidence,
  slopes: Partial<Record<ElementName, Float64Array>>,
): Branch {
  const terms = Object.entries(slopes).map(([name, slope]) => ({
    name: name as ElementName,
    slope,
  }));
  return { output, control, terms };
}

function branchesOf({ kind, reactive, resistive }: Layer): Branch[] {
  return INCIDENCES[kind].map((incidence, arm) =>
    branch(incidence, incidence, {
      [reactive[arm]]: jOmega,
      ...(resistive && { [resistive[arm]]: one }),
    }),
  );
}

const { gateSource, gateDrain, substrate, transfer, dispersion } = intrinsic;
const INTRINSIC_BRANCHES = [
  branch(GATE, GATE, { Gfs: one, Cgs: gateSource.byC, Ri: gateSource.byR }),
  branch(GATE_TO_DRAIN, GATE_TO_DRAIN, { Gfd: one, Cgd: gateDrain.byC, Rgd: gateDrain.byR }),
  branch(DRAIN, DRAIN, {
    gds: one,
    Cds: jOmega,
    Csub: substrate.byC,
    Rsub: substrate.byR,
    gdsLow: dispersion.lag,
    tauLow: dispersion.outputByTau,
  }),
  branch(DRAIN, GATE, {
    gm: transfer.byGm,
    tau: transfer.byTau,
    Cgs: transfer.byCgs,
    Ri: transfer.byRi,
    Cm: minusJOmega,
    gmLow: dispersion.lag,
    tauLow: dispersion.transferByTau,
  }),
];
const FROM_OUTSIDE = LAYERS.map((layer) => ({ layer, branches: branchesOf(layer) })).reverse();

/** Writes S inside the port lines, at up to `SEGMENT_POINTS` frequencies. */
export function respond(s: Float64Array, elements: SmallSignalElements, omega: Float64Array): void {
  setIdentity(forward.voltage, omega.length);
  intrinsic.evaluate(forward.current, elements, omega);
  for (const layer of LAYERS) cross(forward, layer, elements, omega, OUTWARD);
  sumAndDifference(forward.voltage, forward.current, omega.length);
  divide(s, forward.current, forward.voltage, omega.length);
}

/** S at the ports, against 50 ohm, at any number of frequencies. */
export function scattering(elements: SmallSignalElements, omega: Float64Array): Float64Array {
  const s = new Float64Array(MATRIX_LENGTH * omega.length);
  for (let first = 0; first < omega.length; first += SEGMENT_POINTS) {
    const segment = omega.subarray(first, first + SEGMENT_POINTS);
    respond(s.subarray(MATRIX_LENGTH * first), elements, segment);
  }
  delayPorts(s, omega, elements.tauG, elements.tauD);
  return s;
}

/**
 * Adds the weighted derivatives of the `s` that `respond` has just written. By Tellegen's theorem
 * a shunt branch gives dSjk = -(z0 / 2) dY V'j Vk and a series one dSjk = (z0 / 2) dZ I'j Ik, where
 * k is the port that is driven, and the primes mark the transposed network, driven at port j.
 */
export function differentiate(
  derivatives: Derivatives,
  s: Float64Array,
  elements: SmallSignalElements,
  omega: Float64Array,
  weights: Float64Array,
): void {
  const points = omega.length;
  for (let point = 0; point < points; point++) {
    jOmega[2 * point + 1] = omega[point];
    minusJOmega[2 * point + 1] = -omega[point];
  }
  transpose(adjoint.current, s, points);
  transpose(forward.current, adjoint.current, points);
  for (const states of [forward, adjoint]) {
    setIdentity(states.voltage, points);
    sumAndDifference(states.voltage, states.current, points);
  }
  for (const { layer, branches } of FROM_OUTSIDE) {
    addBranches(derivatives, branches, layer.kind, weights);
    cross(forward, layer, elements, omega, INWARD);
    cross(adjoint, layer, elements, omega, INWARD);
  }
  addBranches(derivatives, INTRINSIC_BRANCHES, 'shunt', weights);
  LINE_NAMES.forEach((name, port) => {
    const derivative = derivatives.get(name);
    if (derivative) addLine(derivative, port, s, weights);
  });
}

function addBranches(
  derivatives: Derivatives,
  branches: readonly Branch[],
  kind: Layer['kind'],
  weights: Float64Array,
): void {
  const series = kind === 'series';
  const left = series ? adjoint.current : adjoint.voltage;
  const right = series ? forward.current : forward.voltage;
  const scale = series ? 0.5 / STANDARD_IMPEDANCE : -0.5 * STANDARD_IMPEDANCE;
  for (const { output, control, terms } of branches) {
    let known = false;
    for (const { name, slope } of terms) {
      const derivative = derivatives.get(name);
      if (!derivative) continue;
      if (!known) weightedOuterProduct(sensitivity, left, output, right, control, scale, weights);
      known = true;
      addScaled(derivative, slope, sensitivity, weights.length / 4);
    }
  }
}

/** A line delays Sjk once for each of j and k that is its port. */
function addLine(
  derivative: Float64Array,
  port: number,
  s: Float64Array,
  weights: Float64Array,
): void {
  for (let at = 0; at < 2 * weights.length; at++) {
    const passes = Number(((at >> 2) & 1) === port) + Number(((at >> 1) & 1) === port);
    sensitivity[at] = -passes * weights[at >> 1] * s[at];
  }
  addScaled(derivative, jOmega, sensitivity, weights.length / 4);
}
