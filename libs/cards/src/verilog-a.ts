import {
  type Circuit,
  type Element,
  GROUND,
  internalNodes,
  type Model,
  type NodePair,
  nodesOfVoltage,
} from 'pinchoff/circuit';
import { oneLine } from 'pinchoff/core';
import { interpreter, shared } from 'pinchoff/numerics';
import { BOLTZMANN } from 'pinchoff/rf';
import { cardHeader, type CardOptions, checkCardNames } from './card.js';
import { countUses, literal, operand, operationText, wrapped } from './infix.js';

/** A longer formula is split at a variable. */
const LONGEST_FORMULA = 400;

/** One module. A variant is chosen by its parameter values, which the closing comment lists. */
export function writeVerilogA(model: Model, options: CardOptions): string {
  const { circuit } = model;
  checkCardNames(circuit);
  const pins = circuit.pins.join(', ');
  const { assignments, values } = formulasOf(circuit);
  const contributions = circuit.elements.flatMap((element, k) =>
    contributionsOf(circuit, element, values[k]),
  );
  const statements = [...assignments.map((text, k) => `x_${k + 1} = ${text}`), ...contributions];
  const nets = [...circuit.pins, ...internalNodes(circuit)].map((node) => net(circuit, node));
  const lines = [
    ...cardHeader(model, options).map((line) => `// ${line}`),
    '',
    '`include "disciplines.vams"',
    '',
    `module ${options.name}(${pins});`,
    `  inout ${pins};`,
    `  electrical ${nets.join(', ')};`,
    ...circuit.elements.map(({ name, nodes }) => `  branch (${ends(circuit, nodes)}) b_${name};`),
    '',
    ...circuit.parameters.map(
      ({ name, value, unit }) =>
        `  parameter real ${name} = ${literal(value)};${unit && ` // ${oneLine(unit)}`}`,
    ),
    ...assignments.map((_, k) => `  real x_${k + 1};`),
    '',
    '  analog begin',
    ...statements.flatMap((statement) => wrapped(`    ${statement};`, '        ')),
    '  end',
    'endmodule',
    ...model.variants.map(({ title, values }) => {
      const settings = Object.entries(values).map(([name, value]) => `.${name}(${literal(value)})`);
      return `// Variant: ${oneLine(title)}: #(${settings.join(', ')})`;
    }),
  ];
  return `${lines.join('\n')}\n`;
}

/** Nets and parameters share one set of names, hence the prefix. */
function net({ pins }: Circuit, node: string): string {
  return pins.includes(node) ? node : `n_${node}`;
}

/** The ground goes unnamed, and so can only come second: see `facing`. */
function ends(circuit: Circuit, nodes: NodePair): string {
  const named = nodes.filter((node) => node !== GROUND);
  return named.map((node) => net(circuit, node)).join(', ');
}

function facing(nodes: NodePair, text: string): string {
  return nodes[0] === GROUND ? `(-${text})` : text;
}

function probe(circuit: Circuit, nodes: NodePair): string {
  return facing(nodes, `V(${ends(circuit, nodes)})`);
}

/** What is used twice is worked out once, in a variable. */
function formulasOf(circuit: Circuit): { assignments: string[]; values: string[] } {
  const roots = shared(circuit.elements.map(({ value }) => value));
  const uses = countUses(roots);
  const assignments: string[] = [];
  const textOf = interpreter<string>({
    constant: operand,
    variable: (name) => {
      const nodes = nodesOfVoltage(name);
      return nodes ? probe(circuit, nodes) : name;
    },
    operation: (operation, operands, self) => {
      const text = operationText(operation, operands);
      const inline = uses.get(self) === 1 && text.length <= LONGEST_FORMULA;
      return inline ? text : `x_${assignments.push(text)}`;
    },
  });
  return { assignments, values: roots.map(textOf) };
}

function contributionsOf(circuit: Circuit, element: Element, value: string): string[] {
  const { name, nodes } = element;
  const branch = `b_${name}`;
  const flow = (text: string): string => `I(${branch}) <+ ${text}`;
  switch (element.kind) {
    case 'resistor': {
      const thermal = `${literal(4 * BOLTZMANN)} * $temperature / abs(${value})`;
      const noise = element.noiseless ? [] : [flow(`white_noise(${thermal}, "${name}")`)];
      return [flow(`V(${branch}) / ${value}`), ...noise];
    }
    case 'capacitor':
      return [flow(`ddt(${value} * V(${branch}))`)];
    case 'inductor':
      return [`V(${branch}) <+ ddt(${value} * I(${branch}))`];
    case 'transconductance':
      return [flow(`${facing(nodes, value)} * ${probe(circuit, element.control)}`)];
    case 'current':
      return [flow(facing(nodes, value))];
    case 'charge':
      return [flow(`ddt(${facing(nodes, value)})`)];
    case 'noise':
      return element.exponent === 0
        ? [flow(`white_noise(max(${value},0e+0), "${name}")`)]
        : [flow(`flicker_noise(max(${value},0e+0), ${literal(element.exponent)}, "${name}")`)];
  }
}
