import { COMMON_SOURCE, DEFAULT_AMBIENT, pinVoltage } from 'pinchoff/circuit';
import type { Complex } from 'pinchoff/numerics';
import { variantName } from './card.js';
import { literal } from './infix.js';
import { SimulatorError, type Vectors } from './ngspice.js';
import type { Probe } from './probe.js';

export interface SpiceCard {
  text: string;
  name: string;
  pins: readonly string[];
}

export function portsOf(probe: Probe): readonly string[] {
  return probe.ports ?? COMMON_SOURCE;
}

/** The node of a pin in one copy of the card. The source that holds it is `V` and this. */
export function benchNode(pin: string, copy: string): string {
  return `${pin}_${copy}`.toLowerCase();
}

/** One copy of the card, with a voltage source on each pin. */
export function copyLines(card: SpiceCard, probe: Probe, copy: string, driven?: string): string[] {
  const nodes = card.pins.map((pin) => benchNode(pin, copy));
  const sources = card.pins.flatMap((pin, k) => [
    `V${nodes[k]} ${nodes[k]} 0 dc ${literal(pinVoltage(probe, pin))} ac ${Number(pin === driven)}`,
    `.save i(V${nodes[k]})`,
  ]);
  return [...sources, instanceLine(card, probe, copy, nodes)];
}

export function instanceLine(
  card: SpiceCard,
  { variant, parameters = {} }: Probe,
  copy: string,
  nodes: readonly string[],
): string {
  const name = variantName(card.name, variant ? { name: variant } : undefined);
  const settings = Object.entries(parameters).map(([key, value]) => `${key}=${literal(value)}`);
  return [`X${copy}`, ...nodes, name, ...settings].join(' ');
}

/** The default tolerances would let the simulator stop further off than the check allows. */
export function optionsLine({ temperature = DEFAULT_AMBIENT }: Probe): string {
  return `.options reltol=1e-6 abstol=1e-11 temp=${literal(temperature - 273.15)}`;
}

export function gridText(frequency: Float64Array): string {
  const [first, last] = [frequency[0], frequency[frequency.length - 1]];
  return `lin ${frequency.length} ${literal(first)} ${literal(last)}`;
}

export function netlist(card: SpiceCard, lines: readonly string[]): string {
  return [card.text, ...lines, '.end', ''].join('\n');
}

export function valueIn(vectors: Vectors, name: string, point: number): Complex {
  const value = vectors.get(name)?.at(point);
  if (!value) throw new SimulatorError('its result is incomplete');
  if (!value.isFinite()) throw new SimulatorError('its result is not finite');
  return value;
}

/** Into the pin. */
export function pinCurrent(vectors: Vectors, pin: string, copy: string, point: number): Complex {
  return valueIn(vectors, `i(v${benchNode(pin, copy)})`, point).neg();
}
