import type { DescribedOperation, OpenApi, Schema } from '../apps/api/src/rest/openapi.js';

/** A request must accept all that it did. A reply must hold all that it did. */
type Direction = 'request' | 'reply';

const BOUNDS = {
  minimum: 1,
  exclusiveMinimum: 1,
  minLength: 1,
  minItems: 1,
  maximum: -1,
  maxLength: -1,
  maxItems: -1,
} as const;

/** The changes that could break a client of `before`. */
export function openApiBreaks(before: OpenApi, after: OpenApi): string[] {
  const compare = (was: Schema, is: Schema, direction: Direction, place: string): string[] =>
    schemaBreaks(inlined(was, before), inlined(is, after), direction, place);
  return Object.entries(before.paths).flatMap(([path, verbs]) =>
    Object.entries(verbs).flatMap(([verb, was]) => {
      const place = `${verb.toUpperCase()} ${path}`;
      const is = (after.paths[path] as typeof verbs | undefined)?.[verb];
      if (!is) return [`${place} is gone`];
      const locked = was.description !== is.description ? [`${place} needs other credentials`] : [];
      return [
        ...locked,
        ...compare(requestOf(was), requestOf(is), 'request', place),
        ...compare(repliesOf(was), repliesOf(is), 'reply', place),
      ];
    }),
  );
}

function objectOf(members: [name: string, schema: Schema, required: boolean][]): Schema {
  return {
    type: 'object',
    properties: Object.fromEntries(members.map(([name, schema]) => [name, schema])),
    required: members.flatMap(([name, , required]) => (required ? [name] : [])),
  };
}

function requestOf({ parameters, requestBody }: DescribedOperation): Schema {
  return objectOf([
    ...parameters.map((one): [string, Schema, boolean] => [
      `${one.in}:${one.name}`,
      one.schema,
      one.required,
    ]),
    ...Object.entries(requestBody?.content ?? {}).map(
      ([type, { schema }]): [string, Schema, boolean] => [
        type,
        schema,
        requestBody?.required ?? false,
      ],
    ),
  ]);
}

function repliesOf({ responses }: DescribedOperation): Schema {
  return objectOf(
    Object.entries(responses).map(([status, { content = {} }]) => [
      status,
      objectOf(Object.entries(content).map(([type, { schema }]) => [type, schema, true])),
      true,
    ]),
  );
}

function inlined(schema: Schema, document: OpenApi): Schema {
  return JSON.parse(JSON.stringify(schema), (_, value: Schema | null) =>
    typeof value?.$ref === 'string'
      ? inlined(document.components.schemas[value.$ref.replace(/.*\//, '')], document)
      : value,
  ) as Schema;
}

function schemaBreaks(was: Schema, is: Schema, direction: Direction, place: string): string[] {
  const [narrow, wide] = direction === 'request' ? [was, is] : [is, was];
  const choices = (schema: Schema): Schema[] =>
    (schema.anyOf ?? [schema]).flatMap((one) =>
      [one.type].flat().map((type) => ({ ...one, type })),
    );
  return choices(narrow).flatMap((inner) => {
    const outer = choices(wide).find(
      ({ type }) => !type || type === inner.type || (type === 'number' && inner.type === 'integer'),
    );
    if (!outer) return [`${place} has changed its type`];
    return direction === 'request'
      ? memberBreaks(inner, outer, direction, place)
      : memberBreaks(outer, inner, direction, place);
  });
}

function memberBreaks(was: Schema, is: Schema, direction: Direction, place: string): string[] {
  const [before, after] = [was, is].map(
    ({ properties = {}, items, additionalProperties: rest }) => ({
      ...properties,
      ...(items && { '[]': items }),
      ...(typeof rest === 'object' && { '*': rest }),
    }),
  ) as Record<string, Schema>[];
  const [demanded, offered] = (direction === 'request' ? [is, was] : [was, is]).map(
    ({ required = [] }) => required,
  );
  return [
    ...Object.keys(before).flatMap((name) =>
      name in after
        ? schemaBreaks(before[name], after[name], direction, `${place} ${name}`)
        : [`${place} ${name} is gone`],
    ),
    ...demanded
      .filter((name) => name in after && !offered.includes(name))
      .map(
        (name) =>
          `${place} ${name} ${direction === 'request' ? 'is now required' : 'may now be absent'}`,
      ),
    ...(direction === 'request' && isStricter(was, is)
      ? [`${place} accepts less, or has another default`]
      : []),
  ];
}

function isStricter(was: Schema, is: Schema): boolean {
  const tightened = Object.entries(BOUNDS).some(([bound, sign]) => {
    const [old, now] = [was[bound], is[bound]];
    return typeof now === 'number' && (typeof old !== 'number' || sign * now > sign * old);
  });
  const fewerValues =
    is.enum !== undefined && !was.enum?.every((value) => is.enum?.includes(value));
  const otherForm = (['pattern', 'format'] as const).some(
    (key) => is[key] !== undefined && is[key] !== was[key],
  );
  const otherDefault =
    was.default !== undefined && JSON.stringify(was.default) !== JSON.stringify(is.default);
  return tightened || fewerValues || otherForm || otherDefault;
}
