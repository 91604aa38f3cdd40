import type { Module, Term } from './parse.js';

const FUNCTIONS: Partial<Record<string, (...operands: number[]) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '<': (a, b) => Number(a < b),
  minus: (a) => -a,
  abs: Math.abs,
  atan: Math.atan,
  exp: Math.exp,
  ln: Math.log,
  max: Math.max,
  min: Math.min,
  pow: Math.pow,
  sqrt: Math.sqrt,
  tanh: Math.tanh,
};

export interface Evaluation {
  /** The current out of each net; then the error in the voltage of each voltage source. */
  residual: number[];
  noises: { ends: number[]; power: number; exponent: number }[];
}

/** The nets, then the branches that are voltage sources, whose currents are unknown. */
export function unknownsOf({ nets, statements }: Module): string[] {
  const sources = statements.flatMap(({ target }) =>
    target.kind === 'call' && target.name === 'V' ? target.operands.map(nameOf) : [],
  );
  return [...nets, ...new Set(sources)];
}

/** Runs the analog block once, with `ddt` standing for a multiplication by `rate`. */
export function evaluate(
  module: Module,
  x: readonly number[],
  rate: number,
  given: Readonly<Record<string, number>>,
): Evaluation {
  const unknowns = unknownsOf(module);
  const { residual, noises }: Evaluation = { residual: x.map(() => 0), noises: [] };
  const known = new Map(Object.entries(given));
  const placeOf = (name: string): number => {
    if (!unknowns.includes(name)) throw new Error(`${name} is not declared`);
    return unknowns.indexOf(name);
  };
  const endsOf = (names: string[]): number[] =>
    (module.branches.get(names[0]) ?? names).map(placeOf);
  const across = (ends: number[]): number => x[ends[0]] - (ends.length > 1 ? x[ends[1]] : 0);
  const flow = (ends: number[], amperes: number): void =>
    ends.forEach((place, side) => (residual[place] += side === 0 ? amperes : -amperes));

  const valueOf = (term: Term, ends: number[] = []): number => {
    if (term.kind === 'number') return term.value;
    if (term.kind === 'name') return known.get(term.name) ?? fail(`${term.name} has no value`);
    const { name, operands } = term;
    if (name === 'V') return across(endsOf(operands.map(nameOf)));
    if (name === 'I') return x[placeOf(nameOf(operands[0]))];
    if (name === 'ddt') return rate * valueOf(operands[0]);
    if (name === '?') return valueOf(operands[valueOf(operands[0]) ? 1 : 2]);
    if (name === 'white_noise' || name === 'flicker_noise') {
      const exponent = name === 'white_noise' ? 0 : valueOf(operands[1]);
      noises.push({ ends, power: valueOf(operands[0]), exponent });
      return 0;
    }
    const value = FUNCTIONS[name]?.(...operands.map((operand) => valueOf(operand))) ?? NaN;
    return Number.isFinite(value) ? value : fail(`${name} gave ${value}`);
  };

  for (const [name, value] of module.parameters) known.set(name, known.get(name) ?? valueOf(value));
  for (const branch of unknowns.slice(module.nets.length)) {
    flow(endsOf([branch]), x[placeOf(branch)]);
    residual[placeOf(branch)] = across(endsOf([branch]));
  }
  for (const { target, value } of module.statements) {
    if (target.kind === 'call') {
      const names = target.operands.map(nameOf);
      if (target.name === 'V') residual[placeOf(names[0])] -= valueOf(value);
      else flow(endsOf(names), valueOf(value, endsOf(names)));
    } else if (module.variables.includes(nameOf(target))) known.set(nameOf(target), valueOf(value));
    else fail(`${nameOf(target)} is no variable`);
  }
  return { residual, noises };
}

function nameOf(term: Term): string {
  return term.kind === 'name' ? term.name : fail('expected a name');
}

function fail(message: string): never {
  throw new Error(message);
}
