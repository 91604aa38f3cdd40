import {
  compile,
  type Compiled,
  constantOf,
  differentiator,
  expression,
  type Expression,
  variablesOf,
} from 'pinchoff/numerics';
import { BOLTZMANN } from 'pinchoff/rf';
import { type Circuit, type Element, internalNodes, isBehavioural } from '../circuit.js';
import { validateCircuit } from '../validate.js';
import { AMBIENT, AMBIENT_NAME, GROUND, type NodePair, nodesOfVoltage } from '../variables.js';

/** Two places among the unknowns, or the equations; what counts is the first less the second. */
export type Pair = readonly [number, number];

/** The place of the ground, which has no unknown and no equation. */
export const NOWHERE = -1;

/** Something that flows out of one equation and into another; if `reactive`, its rate does. */
export interface Flow {
  rows: Pair;
  reactive: boolean;
  value: Expression;
}

/** A flow of `value` times a difference of unknowns. */
export interface Stamp extends Flow {
  columns: Pair;
}

/** The derivative of one nonlinear flow by one control voltage. */
export interface Slope extends Stamp {
  flow: number;
  control: number;
}

export interface Pin {
  name: string;
  voltage: number;
  /** Of the current into the pin; and of the equation that says what the pin is connected to. */
  current: number;
}

/**
 * Modified nodal analysis. The unknowns are the node voltages, then the currents of the pins and
 * the inductors.
 */
export interface Equations {
  size: number;
  pins: Pin[];
  placesOf: (nodes: NodePair) => Pair;
  stamps: Stamp[];
  /** The currents and charges. */
  flows: Flow[];
  /** The voltages that flows and noise depend on. */
  controls: Pair[];
  slopes: Slope[];
  noises: { rows: Pair; exponent: number; value: Expression }[];
  /** Whether small signals, noise included, are the same at every bias. */
  linear: boolean;
  /** What the compiled functions take: the controls, the parameters, the ambient temperature. */
  inputs: string[];
  stampValues: Compiled;
  /** The flows, then the slopes. */
  flowValues: Compiled;
  noiseValues: Compiled;
}

const compiledCircuits = new WeakMap<Circuit, Equations>();

/** Compiled once for each circuit object, whatever values its parameters are then given. */
export function equationsOf(circuit: Circuit): Equations {
  const equations = compiledCircuits.get(circuit) ?? assemble(circuit);
  compiledCircuits.set(circuit, equations);
  return equations;
}

export function across(unknowns: ArrayLike<number>, [plus, minus]: Pair): number {
  return (plus === NOWHERE ? 0 : unknowns[plus]) - (minus === NOWHERE ? 0 : unknowns[minus]);
}

export function addFlow(totals: Float64Array, [from, to]: Pair, amount: number): void {
  if (from !== NOWHERE) totals[from] += amount;
  if (to !== NOWHERE) totals[to] -= amount;
}

function assemble(circuit: Circuit): Equations {
  validateCircuit(circuit);
  const { elements, parameters } = circuit;
  const nodes = [...internalNodes(circuit), ...circuit.pins];
  const placeOf = (node: string): number => (node === GROUND ? NOWHERE : nodes.indexOf(node));
  const placesOf = ([plus, minus]: NodePair): Pair => [placeOf(plus), placeOf(minus)];
  let size = nodes.length;
  const pins = circuit.pins.map((name) => ({ name, voltage: placeOf(name), current: size++ }));
  const stamps = [
    ...pins.map((pin) => stamp([NOWHERE, pin.voltage], [pin.current, NOWHERE], expression(1))),
    ...elements.flatMap((element) => stampsOf(element, placesOf, () => size++)),
  ];
  const flows = elements
    .filter(({ kind }) => kind === 'current' || kind === 'charge')
    .map(({ kind, nodes, value }) => ({
      rows: placesOf(nodes),
      reactive: kind === 'charge',
      value,
    }));
  const noises = elements.flatMap((element) => noisesOf(element, placesOf(element.nodes)));
  const voltages = voltagesIn(elements.filter(isBehavioural));
  const controls = [...voltages.values()].map(placesOf);
  const slopes = [...voltages.keys()].flatMap((name, control) => {
    const derivative = differentiator(name);
    const columns = controls[control];
    return flows
      .map((each, flow) => ({ ...each, value: derivative(each.value), columns, flow, control }))
      .filter(({ value }) => constantOf(value) !== 0);
  });
  const inputs = [...voltages.keys(), ...parameters.map(({ name }) => name), AMBIENT_NAME];
  const compiled = (items: readonly { value: Expression }[]): Compiled =>
    compile(valuesOf(items), inputs);
  return {
    ...{ size, pins, placesOf, stamps, flows, controls, slopes, noises, inputs },
    linear: voltagesIn([...slopes, ...noises]).size === 0,
    stampValues: compiled(stamps),
    flowValues: compiled([...flows, ...slopes]),
    noiseValues: compiled(noises),
  };
}

function valuesOf(items: readonly { value: Expression }[]): Expression[] {
  return items.map(({ value }) => value);
}

function voltagesIn(items: readonly { value: Expression }[]): Map<string, NodePair> {
  return new Map(
    variablesOf(valuesOf(items)).flatMap((name) => {
      const nodes = nodesOfVoltage(name);
      return nodes ? [[name, nodes] as const] : [];
    }),
  );
}

function stamp(rows: Pair, columns: Pair, value: Expression, reactive: boolean = false): Stamp {
  return { rows, columns, value, reactive };
}

function stampsOf(
  element: Element,
  placesOf: (nodes: NodePair) => Pair,
  newUnknown: () => number,
): Stamp[] {
  const [ends, one] = [placesOf(element.nodes), expression(1)];
  switch (element.kind) {
    case 'resistor':
      return [stamp(ends, ends, one.div(element.value))];
    case 'capacitor':
      return [stamp(ends, ends, element.value, true)];
    case 'transconductance':
      return [stamp(ends, placesOf(element.control), element.value)];
    case 'inductor': {
      const own: Pair = [newUnknown(), NOWHERE];
      const flux = stamp(own, own, element.value.neg(), true);
      return [stamp(ends, own, one), stamp(own, ends, one), flux];
    }
    default:
      return [];
  }
}

function noisesOf(element: Element, rows: Pair): Equations['noises'] {
  if (element.kind === 'noise') {
    return [{ rows, exponent: element.exponent, value: element.value.max(0) }];
  }
  if (element.kind !== 'resistor' || element.noiseless) return [];
  const ohms = element.value.max(element.value.neg());
  return [{ rows, exponent: 0, value: AMBIENT.mul(4 * BOLTZMANN).div(ohms) }];
}
