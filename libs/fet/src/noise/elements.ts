import {
  AMBIENT,
  AMBIENT_NAME,
  capacitor,
  conductance,
  current,
  type Element,
  GROUND,
  inductor,
  LEAST_RESISTANCE,
  type NodePair,
  nodesOfVoltage,
  noise,
  type Parameter,
  sharedNoise,
  STANDARD_NOISE,
  transconductance,
  voltage,
} from 'pinchoff/circuit';
import {
  constantOf,
  expression,
  type Expression,
  type ExpressionLike,
  variable,
  variablesOf,
} from 'pinchoff/numerics';
import { BOLTZMANN, ELECTRON_CHARGE } from 'pinchoff/rf';
import { INTRINSIC_NODES } from '../small-signal/circuit.js';
import { quadraturePair } from './quadrature.js';
import type { ExcessNoise } from './sources.js';

/** The nodes of noise sources start with this, and their elements have it after one letter. */
export const NOISE_PREFIX = 'ns_';

export const GATE_BRANCH: NodePair = [INTRINSIC_NODES.gate, INTRINSIC_NODES.source];
export const DRAIN_BRANCH: NodePair = [INTRINSIC_NODES.drain, INTRINSIC_NODES.source];

/** The voltage across this is the rate of change of a noise, at an ordinary size. */
const RATE_HENRIES = 1e-9;
/** Keeps a power of the current, and its slope, finite. */
const LEAST_CURRENT = 1e-15;
/** A complex correlation holds over a band this many times wider, each way, than was measured. */
const BAND_MARGIN = 3;

/** The ambient of a card's thermal noise: `Tnoise`, or the simulator's if `Tfollow` is 1. */
export const NOISE_AMBIENT: Expression = variable('Tnoise').add(
  variable('Tfollow').mul(AMBIENT.sub(variable('Tnoise'))),
);

export function ambientParameters(kelvin: number, follow: boolean): Parameter[] {
  return [
    { name: 'Tnoise', value: kelvin, unit: 'K' },
    { name: 'Tfollow', value: Number(follow), unit: '' },
  ];
}

/** Gives each noisy resistor its thermal noise at a temperature other than the simulator's. */
export function heldAt(
  elements: readonly Element[],
  temperatureOf: (resistor: string) => Expression,
): Element[] {
  return elements.flatMap((element): Element[] => {
    if (element.kind !== 'resistor' || element.noiseless) return [element];
    const { name, nodes, value } = element;
    if (constantOf(temperatureOf(name)) === 0) return [{ ...element, noiseless: true }];
    const density = temperatureOf(name)
      .mul(4 * BOLTZMANN)
      .div(value.max(LEAST_RESISTANCE));
    return [{ ...element, noiseless: true }, noise(`N${NOISE_PREFIX}${name}`, nodes, density)];
  });
}

/** Two correlated noise currents, each of which may depend on parameters and on bias. */
export interface CorrelatedSources {
  /** CY11 / w^2, which is Cgs^2 R / gm. */
  gate: ExpressionLike;
  /** CY22, which is gm P. */
  drain: ExpressionLike;
  C: ExpressionLike;
  /** The imaginary part of the correlation, and the band over which it must hold. */
  imaginary?: { Cim: ExpressionLike; band: readonly [number, number] };
  /** A factor on the gate's power, and on the part of the drain's that is correlated with it. */
  warmth?: ExpressionLike;
}

/** Pucel's sources, between the intrinsic nodes. */
export function prcElements({
  gate,
  drain,
  C,
  imaginary,
  warmth = 1,
}: CorrelatedSources): Element[] {
  const [white, rate] = [`${NOISE_PREFIX}w`, `${NOISE_PREFIX}rate`];
  const pair =
    imaginary &&
    quadraturePair(white, [imaginary.band[0] / BAND_MARGIN, imaginary.band[1] * BAND_MARGIN]);
  const inPhase = pair?.leading ?? white;
  const Cim = expression(imaginary?.Cim ?? 0);
  const uncorrelated = expression(1).sub(expression(C).square()).sub(Cim.square());
  return [
    noise(`N${white}`, [GROUND, white], expression(warmth).mul(STANDARD_NOISE)),
    conductance(`G${white}`, [white, GROUND], 1),
    ...(pair?.elements ?? []),
    transconductance(`G${rate}`, [GROUND, rate], [inPhase, GROUND], 1),
    inductor(`L${rate}`, [rate, GROUND], RATE_HENRIES),
    driven('gate', GATE_BRANCH, rate, root(gate).div(RATE_HENRIES)),
    driven('real', DRAIN_BRANCH, inPhase, root(drain).mul(C)),
    ...(pair ? [driven('imaginary', DRAIN_BRANCH, pair.lagging, root(drain).mul(Cim))] : []),
    noise(`N${NOISE_PREFIX}drain`, DRAIN_BRANCH, uncorrelated.mul(drain).mul(STANDARD_NOISE)),
  ];
}

/** Shot noise at the gate, and flicker and generation-recombination noise at the drain, if given. */
export function excessElements(
  { IgL, alpha = 1, kf, af = 1, Sgr, fgr = 1 }: Partial<Record<keyof ExcessNoise, ExpressionLike>>,
  id: ExpressionLike,
): Element[] {
  const elements: Element[] = [];
  if (IgL !== undefined) {
    const shot = expression(IgL)
      .mul(alpha)
      .mul(2 * ELECTRON_CHARGE);
    elements.push(noise(`N${NOISE_PREFIX}leakage`, GATE_BRANCH, shot));
  }
  if (kf !== undefined) {
    const flicker = expression(id).max(LEAST_CURRENT).pow(af).mul(kf);
    elements.push(noise(`N${NOISE_PREFIX}flicker`, DRAIN_BRANCH, flicker, 1));
  }
  if (Sgr !== undefined) {
    const node = `${NOISE_PREFIX}gr`;
    elements.push(
      ...sharedNoise(node),
      capacitor(`C${node}`, [node, GROUND], expression(0.5 / Math.PI).div(fgr)),
      driven('recombination', DRAIN_BRANCH, node, root(expression(Sgr).div(STANDARD_NOISE))),
    );
  }
  return elements;
}

/** The floor keeps its slope finite where a power falls to zero with bias. */
function root(power: ExpressionLike): Expression {
  return expression(power).max(1e-60).sqrt();
}

/** A current in proportion to a node's noise: a linear element, unless the gain varies. */
function driven(name: string, nodes: NodePair, node: string, gain: Expression): Element {
  const varies = variablesOf([gain]).some((one) => one === AMBIENT_NAME || nodesOfVoltage(one));
  return varies
    ? current(`B${NOISE_PREFIX}${name}`, nodes, gain.mul(voltage(node)))
    : transconductance(`G${NOISE_PREFIX}${name}`, nodes, [node, GROUND], gain);
}
