import {
  type FieldNode,
  getNamedType,
  GraphQLError,
  type GraphQLNamedType,
  isObjectType,
  Kind,
  type SelectionSetNode,
  type ValidationContext,
  type ValidationRule,
} from 'graphql';
import { LimitError, type Limits } from 'pinchoff/core';
import { DEFAULT_PAGE_SIZE } from '../views/common.js';

/** A field costs 1 for each record that may have it; a root field costs its own price. */
export const COSTS = { query: 1000, work: 10_000, relatedItems: 5, most: 100_000 };

interface Size {
  depth: number;
  cost: number;
}

const NOTHING: Size = { depth: 0, cost: 0 };

/** Refuses a query that is too deep or too dear, before any of it runs. */
export function sizeLimits(limits: Limits): ValidationRule {
  return (context) => ({
    OperationDefinition(node) {
      const root = context.getSchema().getRootType(node.operation);
      const { depth, cost } = measurer(context, limits)(node.selectionSet, root);
      const refuse = (message: string): void =>
        context.reportError(new GraphQLError(message, { nodes: node }));
      if (depth > limits.graphqlDepth) refuse(new LimitError(limits, 'graphqlDepth').message);
      else if (cost > COSTS.most)
        refuse(`the query costs ${cost}, over the limit of ${COSTS.most}; ask for less at once`);
    },
  });
}

type Measure = (
  selections: SelectionSetNode | undefined,
  parent: GraphQLNamedType | null | undefined,
) => Size;

function measurer(context: ValidationContext, limits: Limits): Measure {
  // Remembered, or fragments that spread each other twice would take exponential time.
  const fragments = new Map<string, Size>();
  const ofFragment = (name: string, parent: GraphQLNamedType): Size => {
    if (!fragments.has(name)) {
      fragments.set(name, NOTHING);
      fragments.set(name, measure(context.getFragment(name)?.selectionSet, parent));
    }
    return fragments.get(name) ?? NOTHING;
  };
  const measure: Measure = (selections, parent) => {
    if (!selections || !isObjectType(parent)) return NOTHING;
    const sizes = selections.selections.map((node): Size => {
      if (node.kind === Kind.FRAGMENT_SPREAD) return ofFragment(node.name.value, parent);
      if (node.kind === Kind.INLINE_FRAGMENT) return measure(node.selectionSet, parent);
      const field = Object.values(parent.getFields()).find(({ name }) => name === node.name.value);
      if (!field) return { depth: 1, cost: node.selectionSet ? COSTS.work : 1 };
      const { cost = 1, fanOut = 1 } = field.extensions as { cost?: number; fanOut?: number };
      const records = field.args.some(({ name }) => name === 'limit')
        ? pageSize(node, limits)
        : fanOut;
      const inner = measure(node.selectionSet, getNamedType(field.type));
      return { depth: inner.depth + 1, cost: cost + records * inner.cost };
    });
    return sizes.reduce(
      (a, b) => ({ depth: Math.max(a.depth, b.depth), cost: a.cost + b.cost }),
      NOTHING,
    );
  };
  return measure;
}

/** Validation does not see variables, so one counts as the largest page. */
function pageSize(node: FieldNode, limits: Limits): number {
  const limit = node.arguments?.find(({ name }) => name.value === 'limit')?.value;
  if (!limit) return DEFAULT_PAGE_SIZE;
  return limit.kind === Kind.INT
    ? Math.max(1, Math.min(Number(limit.value), limits.pageSize))
    : limits.pageSize;
}
