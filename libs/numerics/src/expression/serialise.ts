import { interpreter } from './evaluate.js';
import {
  expression,
  type Expression,
  operate,
  type Operation,
  OPERATIONS,
  variable,
} from './expression.js';

/** A constant, a variable, or an operation on earlier nodes of the same list. */
export type FlatNode = number | string | [Operation, ...number[]];

/**
 * Lists the nodes of a graph, equal subexpressions once. `indexOf` adds an expression and gives
 * its place.
 */
export function flattener(): { nodes: FlatNode[]; indexOf: (root: Expression) => number } {
  const nodes: FlatNode[] = [];
  const places = new Map<number | string, number>();
  const add = (key: number | string, node: FlatNode): number => {
    let place = places.get(key);
    if (place === undefined) places.set(key, (place = nodes.push(node) - 1));
    return place;
  };
  const indexOf = interpreter<number>({
    constant: (value) => add(value, value),
    variable: (name) => add(`$${name}`, name),
    operation: (operation, operands) => add(operation + operands.join(), [operation, ...operands]),
  });
  return { nodes, indexOf };
}

export function unflatten(nodes: readonly FlatNode[]): Expression[] {
  const built: Expression[] = [];
  for (const node of nodes) {
    if (typeof node === 'number') built.push(expression(node));
    else if (typeof node === 'string') built.push(variable(node));
    else {
      const [operation, ...operands] = node;
      if (operands.length !== OPERATIONS[operation].length || !operands.every((i) => i in built)) {
        throw new RangeError(`node ${built.length} has the wrong operands for ${operation}`);
      }
      built.push(operate(operation, ...operands.map((index) => built[index])));
    }
  }
  return built;
}

/** The same expressions, in which subexpressions that are equal are also the same object. */
export function shared(roots: readonly Expression[]): Expression[] {
  const { nodes, indexOf } = flattener();
  const places = roots.map(indexOf);
  const built = unflatten(nodes);
  return places.map((place) => built[place]);
}
