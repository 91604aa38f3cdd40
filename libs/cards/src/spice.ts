import type { Element, Model, Variant } from 'pinchoff/circuit';
import { oneLine } from 'pinchoff/core';
import { cardHeader, type CardOptions, variantName } from './card.js';
import { infix, literal } from './infix.js';

const LETTERS: Record<Element['kind'], string> = {
  resistor: 'R',
  capacitor: 'C',
  inductor: 'L',
  transconductance: 'G',
};

/** The model as a subcircuit with parameters, then a subcircuit for each variant. */
export function writeSpice(model: Model, options: CardOptions): string {
  const { pins, parameters, elements } = model.circuit;
  const { name } = options;
  const lines = [
    ...cardHeader(model, options).map((line) => `* ${line}`),
    '',
    `.subckt ${name} ${pins.join(' ')}`,
    ...parameters.map(
      (parameter, i) => `+ ${i ? '' : 'params: '}${parameter.name}=${literal(parameter.value)}`,
    ),
    ...elements.map(elementLine),
    `.ends ${name}`,
    ...model.variants.flatMap((variant) => variantLines(name, pins, variant)),
  ];
  return `${lines.join('\n')}\n`;
}

function elementLine(element: Element): string {
  const letter = LETTERS[element.kind];
  const name = element.name.toUpperCase().startsWith(letter) ? element.name : letter + element.name;
  const control = element.kind === 'transconductance' ? element.control : [];
  return [name, ...element.nodes, ...control, `{${infix(element.value)}}`].join(' ');
}

function variantLines(name: string, pins: readonly string[], variant: Variant): string[] {
  return [
    '',
    `* Variant: ${oneLine(variant.title)}`,
    `.subckt ${variantName(name, variant)} ${pins.join(' ')}`,
    `X1 ${pins.join(' ')} ${name}`,
    ...Object.entries(variant.values).map(
      ([parameter, value], i) => `+ ${i ? '' : 'params: '}${parameter}=${literal(value)}`,
    ),
    `.ends ${variantName(name, variant)}`,
  ];
}
