import { type Element, internalNodes, type Model } from 'pinchoff/circuit';
import { oneLine } from 'pinchoff/core';
import { cardHeader, type CardOptions } from './card.js';
import { infix, literal } from './infix.js';

/** One module. A variant is chosen by its parameter values, which the closing comment lists. */
export function writeVerilogA(model: Model, options: CardOptions): string {
  const { circuit } = model;
  const pins = circuit.pins.join(', ');
  const lines = [
    ...cardHeader(model, options).map((line) => `// ${line}`),
    '',
    '`include "disciplines.vams"',
    '',
    `module ${options.name}(${pins});`,
    `  inout ${pins};`,
    `  electrical ${[...circuit.pins, ...internalNodes(circuit)].join(', ')};`,
    ...circuit.elements.map(({ name, nodes }) => `  branch (${nodes.join(', ')}) b_${name};`),
    '',
    ...circuit.parameters.map(
      ({ name, value, unit }) =>
        `  parameter real ${name} = ${literal(value)};${unit && ` // ${oneLine(unit)}`}`,
    ),
    '',
    '  analog begin',
    ...circuit.elements.map((element) => `    ${contribution(element)};`),
    '  end',
    'endmodule',
    ...model.variants.map(({ title, values }) => {
      const settings = Object.entries(values).map(([name, value]) => `.${name}(${literal(value)})`);
      return `// Variant: ${oneLine(title)}: #(${settings.join(', ')})`;
    }),
  ];
  return `${lines.join('\n')}\n`;
}

function contribution(element: Element): string {
  const [branch, value] = [`b_${element.name}`, infix(element.value)];
  switch (element.kind) {
    case 'resistor':
      return `I(${branch}) <+ V(${branch}) / ${value}`;
    case 'capacitor':
      return `I(${branch}) <+ ddt(${value} * V(${branch}))`;
    case 'inductor':
      return `V(${branch}) <+ ddt(${value} * I(${branch}))`;
    case 'transconductance':
      return `I(${branch}) <+ ${value} * V(${element.control.join(', ')})`;
  }
}
