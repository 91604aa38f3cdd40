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

/** Lists the nodes of a graph once each. `indexOf` adds an expression and gives its place. */
export function flattener(): { nodes: FlatNode[]; indexOf: (root: Expression) => number } {
  const nodes: FlatNode[] = [];
  const add = (node: FlatNode): number => nodes.push(node) - 1;
  const indexOf = interpreter({
    constant: add,
    variable: add,
    operation: (operation, operands) => add([operation, ...operands]),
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
