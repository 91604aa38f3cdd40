import { AMBIENT, type Circuit, type Element, type Model, type Variant } from 'pinchoff/circuit';
import { oneLine } from 'pinchoff/core';
import { type Expression, shared } from 'pinchoff/numerics';
import { BOLTZMANN } from 'pinchoff/rf';
import { cardHeader, type CardOptions, checkCardNames, variantName } from './card.js';
import { literal, wrapped } from './infix.js';
import { SpiceExpressions } from './spice-expressions.js';

/** A charge over this is a current of ordinary size. */
const CHARGE_HENRIES = 1e-9;

/** Keeps the square root of a noise density, and its derivative, finite at zero. */
const LEAST_NOISE_GAIN = 1e-40;

/** The model as a subcircuit with parameters, then a subcircuit for each variant. */
export function writeSpice(model: Model, options: CardOptions): string {
  const { pins, parameters } = model.circuit;
  const { name } = options;
  checkCardNames(model.circuit);
  const lines = [
    ...cardHeader(model, options).map((line) => `* ${line}`),
    '',
    `.subckt ${name} ${pins.join(' ')}`,
    ...settingLines(parameters.map((parameter) => [parameter.name, parameter.value])),
    ...bodyLines(model.circuit).flatMap((line) => wrapped(line, '+ ')),
    `.ends ${name}`,
    ...model.variants.flatMap((variant) => variantLines(name, pins, variant)),
  ];
  return `${lines.join('\n')}\n`;
}

function bodyLines(circuit: Circuit): string[] {
  const values = shared(circuit.elements.map(writtenValue));
  const expressions = new SpiceExpressions(circuit, values);
  const elements = circuit.elements.flatMap((element, k) =>
    elementLines(element, values[k], expressions),
  );
  return [...expressions.parameterLines, ...expressions.helperLines, ...elements];
}

/** For noise, the gain from the noise voltage of the resistor that stands in for it. */
function writtenValue(element: Element): Expression {
  if (element.kind === 'charge') return element.value.div(CHARGE_HENRIES);
  if (element.kind !== 'noise') return element.value;
  const power = element.exponent ? element.value : element.value.div(AMBIENT.mul(4 * BOLTZMANN));
  return power.max(LEAST_NOISE_GAIN).sqrt();
}

function elementLines(element: Element, value: Expression, writer: SpiceExpressions): string[] {
  const nodes = element.nodes.join(' ');
  const [own, inner] = [`x_e_${element.name}`, `x_i_${element.name}`];
  const named = (letter: string): string =>
    element.name.toUpperCase().startsWith(letter) ? element.name : `${letter}_${element.name}`;
  switch (element.kind) {
    case 'resistor':
      return [
        `${named('R')} ${nodes} ${writer.braced(value)}${element.noiseless ? ' noisy=0' : ''}`,
      ];
    case 'capacitor':
      return [`${named('C')} ${nodes} ${writer.braced(value)}`];
    case 'inductor':
      return [`${named('L')} ${nodes} ${writer.braced(value)}`];
    case 'transconductance':
      return [`${named('G')} ${nodes} ${element.control.join(' ')} ${writer.braced(value)}`];
    case 'current':
      return currentLines(own, nodes, writer.formula(value));
    case 'charge':
      // The inductor's flux is the charge, so its voltage is the current, and charge is conserved.
      return [
        ...currentLines(own, `0 ${inner}`, writer.formula(value)),
        `L${inner} ${inner} 0 ${literal(CHARGE_HENRIES)}`,
        `G${inner} ${nodes} ${inner} 0 1`,
      ];
    case 'noise':
      return [
        ...noiseVoltageLines(inner, element.exponent),
        ...currentLines(own, nodes, `${writer.formula(value)}*v(${inner})`),
      ];
  }
}

/** By way of a voltage, because ngspice 39 leaves an instance's `m=` off behavioural currents. */
function currentLines(helper: string, nodes: string, formula: string): string[] {
  return [`B${helper} ${helper} 0 V=${formula}`, `G${helper} ${nodes} ${helper} 0 1`];
}

/** A node at 0 V, with a noise of 4 k T V^2/Hz if white, or else of 1 / f^exponent. */
function noiseVoltageLines(node: string, exponent: number): string[] {
  if (exponent === 0) return [`R${node} ${node} 0 1`];
  // One ampere flows through the resistor, and on into the current source.
  return [
    `V${node} ${node}_supply 0 1`,
    `R${node} ${node}_supply ${node} 1 ${node}_flicker`,
    `I${node} ${node} 0 1`,
    `.model ${node}_flicker r (kf=1 af=1 ef=${literal(exponent)})`,
  ];
}

function settingLines(settings: readonly (readonly [string, number])[]): string[] {
  return settings.map(([name, value], i) => `+ ${i ? '' : 'params: '}${name}=${literal(value)}`);
}

function variantLines(name: string, pins: readonly string[], variant: Variant): string[] {
  return [
    '',
    `* Variant: ${oneLine(variant.title)}`,
    // ngspice does not hand an instance's multiplier down to the subcircuits within it.
    `.subckt ${variantName(name, variant)} ${pins.join(' ')}`,
    '+ params: m=1',
    `X1 ${pins.join(' ')} ${name} params: m={m}`,
    ...Object.entries(variant.values).map(([key, value]) => `+ ${key}=${literal(value)}`),
    `.ends ${variantName(name, variant)}`,
  ];
}
