import {
  AMBIENT_NAME,
  type Circuit,
  DEFAULT_AMBIENT,
  GROUND,
  nodesOfVoltage,
} from 'pinchoff/circuit';
import {
  applyOperation,
  type Expression,
  interpreter,
  type Operation,
  sum,
} from 'pinchoff/numerics';
import { countUses, operand, operationText } from './infix.js';

/** SPICE cannot name a subexpression, so it is repeated unless that would add more terms than this. */
const MOST_REPEATED_TERMS = 120;
/** SPICE's derivative of a formula grows with the square of its depth. */
const MOST_DEPTH = 40;
/**
 * SPICE works through a whole formula for each voltage in it, even the parts that do not hold that
 * voltage. A part gets a node of its own if that would waste more terms than this.
 */
const MOST_IDLE_TERMS = 300;
const NEEDS_POSITIVE: readonly Operation[] = ['ln', 'sqrt', 'pow'];
const SWITCHES: readonly Operation[] = ['min', 'max', 'ifLess'];

interface Bound {
  operation: 'min' | 'max';
  limit: string;
}

interface Formula {
  text: string;
  terms: number;
  /** The terms in its comparisons, which SPICE keeps even in a derivative that is zero. */
  switched: number;
  depth: number;
  /** With the default parameters, and no voltage anywhere: where a simulator starts. */
  start: number;
  /** Whether it depends on more than parameters. */
  varies: boolean;
  voltages: ReadonlySet<string>;
  /** Whether it reads a helper node, which may be anywhere until the simulator has converged. */
  unsettled: boolean;
  /** The min and max with constants that it ends in. They bound what is read of its helper node too. */
  bounds?: readonly Bound[];
}

/**
 * Writes expressions for one subcircuit, in text that grows in step with their graph. What depends
 * on parameters alone becomes a `.param`, and what is large and shared becomes a helper node.
 */
export class SpiceExpressions {
  /** The definitions that the formulas so far refer to. */
  readonly parameterLines: string[] = [];
  readonly helperLines: string[] = [];
  private readonly formulaOf: (root: Expression) => Formula;
  private readonly nodeNames = new Map<string, string>();
  private readonly parameterNames = new Map<string, string>();

  constructor({ parameters }: Circuit, roots: readonly Expression[]) {
    const uses = countUses(roots);
    const defaults = new Map(parameters.map(({ name, value }) => [name, value]));
    this.formulaOf = interpreter<Formula>({
      constant: (value) => leaf(operand(value), value, false),
      variable: (name) => variableFormula(name, defaults),
      operation: (operation, operands, self) => {
        const formula = this.combined(operation, operands);
        const repeated = ((uses.get(self) ?? 1) - 1) * (formula.terms - 1);
        if (repeated <= MOST_REPEATED_TERMS && formula.depth <= MOST_DEPTH) return formula;
        return formula.varies ? this.asNode(formula) : this.asParameter(formula);
      },
    });
  }

  /** The value of a linear element. */
  braced(root: Expression): string {
    return `{${this.formulaOf(root).text}}`;
  }

  /** The value of a behavioural source. */
  formula(root: Expression): string {
    const formula = this.formulaOf(root);
    return (formula.varies ? formula : this.asParameter(formula)).text;
  }

  private combined(operation: Operation, given: readonly Formula[]): Formula {
    const varies = given.some((each) => each.varies);
    const { size } = voltagesOf(given);
    const operands = given.map((each) => {
      if (!each.varies) return varies ? this.asParameter(each) : each;
      const idle = (size - each.voltages.size) * each.switched;
      return idle > MOST_IDLE_TERMS ? this.asNode(each) : each;
    });
    const texts = operands.map(({ text }) => text);
    if (operands[0].unsettled && NEEDS_POSITIVE.includes(operation)) {
      texts[0] = `max(${texts[0]},1e-60)`;
    }
    return {
      text: operationText(operation, texts),
      terms: 1 + sum(operands.map(({ terms }) => terms)),
      switched: switchedTerms(operation, operands),
      voltages: voltagesOf(operands),
      depth: 1 + Math.max(...operands.map(({ depth }) => depth)),
      start: applyOperation(
        operation,
        operands.map(({ start }) => start),
      ),
      varies,
      unsettled: operands.some(({ unsettled }) => unsettled),
      bounds:
        (operation === 'max' || operation === 'min') && !operands[1].varies
          ? [...(operands[0].bounds ?? []), { operation, limit: texts[1] }]
          : undefined,
    };
  }

  private asParameter(formula: Formula): Formula {
    if (formula.terms === 1) return formula;
    let name = this.parameterNames.get(formula.text);
    if (name === undefined) {
      name = `x_${this.parameterNames.size + 1}`;
      this.parameterNames.set(formula.text, name);
      this.parameterLines.push(`.param ${name}={${formula.text}}`);
    }
    return leaf(name, formula.start, false);
  }

  /** The node holds the change from the start, so that a cold start divides by no zero. */
  private asNode({ text, start, bounds = [] }: Formula): Formula {
    const node = this.nodeNames.get(text) ?? `x_n${this.nodeNames.size + 1}`;
    const offset = Number.isFinite(start) ? Number(start.toPrecision(3)) : 0;
    const shifted = (sign: string, value: string): string =>
      offset === 0 ? value : `(${value}${sign}${operand(offset)})`;
    if (!this.nodeNames.has(text))
      this.helperLines.push(`B${node} ${node} 0 V=${shifted('-', text)}`);
    this.nodeNames.set(text, node);
    const value = shifted('+', `v(${node})`);
    return {
      ...voltageLeaf(`v(${node})`),
      text: bounds.reduce((read, { operation, limit }) => `${operation}(${read},${limit})`, value),
      start,
      unsettled: true,
    };
  }
}

function switchedTerms(operation: Operation, operands: readonly Formula[]): number {
  const within = operands.map(({ switched }) => switched);
  if (!SWITCHES.includes(operation)) return sum(within);
  return operands[0].terms + operands[1].terms + Math.max(...within.slice(-2));
}

function leaf(text: string, start: number, varies: boolean): Formula {
  return {
    text,
    terms: 1,
    switched: 0,
    depth: 0,
    start,
    varies,
    voltages: new Set(),
    unsettled: false,
  };
}

function voltageLeaf(text: string): Formula {
  return { ...leaf(text, 0, true), voltages: new Set([text]) };
}

function voltagesOf(formulas: readonly Formula[]): Set<string> {
  return new Set(formulas.flatMap(({ voltages }) => [...voltages]));
}

function variableFormula(name: string, defaults: ReadonlyMap<string, number>): Formula {
  if (name === AMBIENT_NAME) return leaf('(temper+2.7315e+2)', DEFAULT_AMBIENT, true);
  const nodes = nodesOfVoltage(name);
  if (!nodes) return leaf(name, defaults.get(name) ?? NaN, false);
  const [plus, minus] = nodes;
  if (minus === GROUND) return voltageLeaf(`v(${plus})`);
  return voltageLeaf(plus === GROUND ? `(-v(${minus}))` : `v(${plus},${minus})`);
}
