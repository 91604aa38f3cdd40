import DataLoader from 'dataloader';
import { type GraphQLFieldConfig, GraphQLObjectType, GraphQLSchema, GraphQLString } from 'graphql';
import { type Caller, type Download, PlatformError, sha256Of } from 'pinchoff/platform';
import { z } from 'zod';
import type { Dispatcher } from '../dispatcher.js';
import {
  type Access,
  type Exchange,
  FILE,
  isIdempotent,
  type Operation,
  type Principal,
} from '../operation.js';
import { OPERATIONS } from '../operations/index.js';
import { describeAccess } from '../rest/openapi.js';
import { namedFileView } from '../views/common.js';
import { COSTS } from './limits.js';
import { type Relation, RELATIONS } from './relations.js';
import { TypeMaker } from './types.js';

/** One for each request. */
export interface Context {
  dispatcher: Dispatcher;
  exchange: Exchange;
  admit: (access: Access) => Promise<Principal>;
  loaders: Map<Relation, DataLoader<string, unknown[]>>;
}

type Field = GraphQLFieldConfig<unknown, Context, Record<string, unknown>>;

const LARGEST_FILE = 16 * 2 ** 20;
const fileContentView = namedFileView.extend({ base64: z.string() }).meta({ id: 'FileContent' });

export function graphqlSchema(): GraphQLSchema {
  const types: TypeMaker<Context> = new TypeMaker((view) =>
    Object.fromEntries(
      RELATIONS.filter(({ from }) => from === view).map((one) => [
        one.name,
        relationField(one, types),
      ]),
    ),
  );
  const root = (name: string): GraphQLObjectType =>
    new GraphQLObjectType({
      name,
      fields: Object.fromEntries(
        OPERATIONS.filter((one) => rootOf(one) === name).map((one) => [
          one.name,
          operationField(one, types),
        ]),
      ),
    });
  return new GraphQLSchema({
    query: root('Query'),
    mutation: root('Mutation'),
    subscription: root('Subscription'),
  });
}

export function rootOf({ kind, route }: Operation): string | undefined {
  if (kind === 'upload') return undefined;
  return kind === 'stream' ? 'Subscription' : route.startsWith('GET') ? 'Query' : 'Mutation';
}

function operationField(operation: Operation, types: TypeMaker<Context>): Field {
  const { name, summary, access, kind, input, output } = operation;
  const argumentsOf = async (
    { idempotencyKey, ...args }: Record<string, unknown>,
    context: Context,
  ): Promise<Parameters<Dispatcher['call']>> => [
    operation,
    await context.admit(access),
    Object.fromEntries(Object.entries(args).filter(([, value]) => value !== null)),
    {
      ...context.exchange,
      idempotencyKey: typeof idempotencyKey === 'string' ? idempotencyKey : undefined,
    },
  ];
  const cheap = rootOf(operation) === 'Query' && kind !== 'costly' && output !== FILE;
  const field: Field = {
    description: `${summary} ${describeAccess(access)}`,
    type: types.output(output === FILE ? fileContentView : output, name),
    args: {
      ...types.inputFields(input, name),
      ...(isIdempotent(operation) && { idempotencyKey: { type: GraphQLString } }),
    },
    extensions: { cost: cheap ? COSTS.query : COSTS.work },
    resolve: async (_, args, context) => {
      const reply = await context.dispatcher.call(...(await argumentsOf(args, context)));
      return output === FILE ? inline(reply as Download) : (reply ?? true);
    },
  };
  if (kind !== 'stream') return field;
  return {
    ...field,
    subscribe: async (_, args, context) =>
      context.dispatcher.stream(...(await argumentsOf(args, context))),
    resolve: (event) => {
      if (event === undefined)
        throw new PlatformError('invalid-input', 'subscribe over WebSocket, with graphql-ws');
      return event;
    },
  };
}

async function inline({ name, body }: Download): Promise<z.output<typeof fileContentView>> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of Buffer.isBuffer(body) ? [body] : (body as AsyncIterable<Buffer>)) {
    chunks.push(chunk);
    if ((size += chunk.length) <= LARGEST_FILE) continue;
    throw new PlatformError(
      'over-limit',
      `GraphQL gives files of up to ${LARGEST_FILE} bytes; fetch this one by REST`,
    );
  }
  const bytes = Buffer.concat(chunks);
  return { name, size, sha256: sha256Of(bytes), base64: bytes.toString('base64') };
}

function relationField(relation: Relation, types: TypeMaker<Context>): Field {
  const { name, to, many } = relation;
  return {
    type: types.output(many ? z.array(to) : to, name),
    extensions: { fanOut: many ? COSTS.relatedItems : 1 },
    resolve: async (source, _, context) => {
      const keys = [relation.keys(source as Record<string, unknown>)].flat();
      const loader = loaderFor(relation, context);
      const rows = (await Promise.all(keys.map((key) => loader.load(key)))).flat();
      return many ? rows : rows[0];
    },
  };
}

function loaderFor(relation: Relation, context: Context): DataLoader<string, unknown[]> {
  const loader =
    context.loaders.get(relation) ??
    new DataLoader(async (keys: readonly string[]) => {
      const caller = (await context.admit(relation.access)) as Caller;
      const rows = await relation.load(
        context.dispatcher.serviceOf(relation.service),
        caller,
        keys,
      );
      const groups = new Map(keys.map((key): [string, unknown[]] => [key, []]));
      for (const row of rows)
        groups.get(relation.groupBy?.(row) ?? row.id)?.push(relation.to.parse(row));
      return [...groups.values()];
    });
  context.loaders.set(relation, loader);
  return loader;
}
