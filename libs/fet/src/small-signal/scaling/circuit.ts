import { type Circuit, LEAST_RESISTANCE, type Parameter } from 'pinchoff/circuit';
import { type Expression, expression, sumOf, variable } from 'pinchoff/numerics';
import { FET_PINS, INTRINSIC_NODES, intrinsicElements, shellElements } from '../circuit.js';
import { byName, type ElementName, elementUnit, namesIn } from '../elements.js';
import type { GateSize, Growth, WidthRule } from './rules.js';
import type { WidthRules } from './scalable.js';

const [fingers, fingerWidth] = [variable('nf'), variable('wf')];
const width = fingers.mul(fingerWidth);

const GROWTHS: Record<Growth, { suffix: string; unit: string; factor: Expression; text: string }> =
  {
    constant: { suffix: '_0', unit: '', factor: expression(1), text: '' },
    width: { suffix: '_per_w', unit: '/m', factor: width, text: ' W' },
    inverse: { suffix: '_times_w', unit: ' m', factor: expression(1).div(width), text: ' / W' },
    finger: { suffix: '_finger', unit: '/m', factor: fingerWidth.div(fingers), text: ' wf / nf' },
  };

/** A rule's coefficients, as the card names them. */
export function ruleParameters(name: ElementName, rule: WidthRule): Parameter[] {
  const unit = elementUnit(name);
  if (rule.kind === 'table') {
    return rule.rows.map(({ value }, row) => ({ name: `${name}_${row + 1}`, value, unit }));
  }
  return rule.terms.map(({ growth, coefficient }) => ({
    name: name + GROWTHS[growth].suffix,
    value: coefficient,
    unit: unit + GROWTHS[growth].unit,
  }));
}

/** 'Rg_0 + Rg_finger wf / nf'. */
export function describeRule(name: ElementName, rule: WidthRule): string {
  if (rule.kind === 'table') return 'tabulated against W';
  return rule.terms
    .map(({ growth }) => name + GROWTHS[growth].suffix + GROWTHS[growth].text)
    .join(' + ');
}

/** One circuit for every size, with the finger count `nf` and the finger width `wf` as parameters. */
export function scalableCircuit(rules: WidthRules, size: GateSize): Circuit {
  const entries = Object.entries(rules) as [ElementName, WidthRule][];
  const values = new Map(entries.map(([name, rule]) => [name, ruleExpression(name, rule)]));
  const value = (name: ElementName): Expression => values.get(name) ?? expression(0);
  const present = byName(namesIn(rules), () => 1);
  return {
    pins: [FET_PINS.drain, FET_PINS.gate, FET_PINS.source],
    parameters: [
      { name: 'nf', value: size.fingers, unit: '' },
      { name: 'wf', value: size.fingerWidth, unit: 'm' },
      ...entries.flatMap(([name, rule]) => ruleParameters(name, rule)),
    ],
    elements: [
      ...shellElements(present, INTRINSIC_NODES, value),
      ...intrinsicElements(present, INTRINSIC_NODES, value),
    ],
  };
}

function ruleExpression(name: ElementName, rule: WidthRule): Expression {
  const coefficients = ruleParameters(name, rule).map((parameter) => variable(parameter.name));
  if (rule.kind === 'terms') {
    const total = sumOf(
      rule.terms.map(({ growth }, k) => coefficients[k].mul(GROWTHS[growth].factor)),
    );
    return elementUnit(name) === 'ohm' ? total.max(LEAST_RESISTANCE) : total;
  }
  const ramps = rule.rows.slice(1).map((high, k) => {
    const low = rule.rows[k].width;
    const share = width
      .sub(low)
      .div(high.width - low)
      .max(0)
      .min(1);
    return coefficients[k + 1].sub(coefficients[k]).mul(share);
  });
  return sumOf([coefficients[0], ...ramps]);
}
