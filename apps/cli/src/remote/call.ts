import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pipeline } from 'node:stream/promises';
import { InputError, quote } from 'pinchoff/core';
import { optionsFromText } from 'pinchoff/methods';
import type { DescribedOperation, OpenApi } from '../../../api/src/rest/openapi.js';
import { describeOptions, type Schema } from '../schema-help.js';
import { columns, print } from '../terminal.js';
import { idempotency, server } from './server.js';

type Callable = DescribedOperation & { verb: string; path: string };
type Untyped = (verb: string, path: string, init: object) => Promise<{ response: Response }>;

function operations(): Callable[] {
  const { paths } = JSON.parse(
    readFileSync(createRequire(import.meta.url).resolve('pinchoff/openapi.json'), 'utf8'),
  ) as OpenApi;
  return Object.entries(paths)
    .flatMap(([path, verbs]) =>
      Object.entries(verbs).map(([verb, operation]) => ({ ...operation, verb, path })),
    )
    .filter(({ requestBody }) => !requestBody || 'application/json' in requestBody.content);
}

export function operationNamed(name: string): Callable {
  const operation = operations().find(({ operationId }) => operationId === name);
  if (!operation)
    throw new InputError(`there is no operation ${quote(name)}; "pinchoff api" lists them`);
  return operation;
}

function schemaOf({ parameters, requestBody }: Callable): Schema {
  const body = requestBody?.content['application/json'].schema;
  const outside = parameters.filter((one) => one.in !== 'header');
  return {
    properties: {
      ...Object.fromEntries(outside.map(({ name, schema }) => [name, schema])),
      ...body?.properties,
    },
    required: [
      ...outside.flatMap(({ name, required }) => (required ? [name] : [])),
      ...(body?.required ?? []),
    ],
  };
}

export function inputOf(operation: Callable, settings: readonly string[]): Record<string, unknown> {
  return optionsFromText(schemaOf(operation), settings);
}

/** Prints the reply as it comes: JSON, a file, or events. */
export async function call(
  name: string | undefined,
  settings: string[],
  flags: { idempotencyKey?: string },
): Promise<void> {
  if (name === undefined) {
    print(
      undefined,
      {},
      columns(operations().map(({ operationId, summary }) => [operationId, summary])),
    );
    return;
  }
  const operation = operationNamed(name);
  const [input, schema] = [inputOf(operation, settings), schemaOf(operation)];
  const missing = schema.required?.filter((key) => !(key in input)) ?? [];
  if (missing.length > 0)
    throw new InputError(
      [`${name} needs ${missing.join(', ')}. It takes:`, ...describeOptions(schema)].join('\n'),
    );
  const inPath = (key: string): boolean => operation.path.includes(`{${key}}`);
  const rest = Object.fromEntries(Object.entries(input).filter(([key]) => !inPath(key)));
  const { response } = await (server().request as Untyped)(operation.verb, operation.path, {
    params: {
      path: input,
      header: idempotency(flags.idempotencyKey),
      query: operation.requestBody ? {} : rest,
    },
    body: operation.requestBody && rest,
    parseAs: 'stream',
  });
  if (response.body) await pipeline(response.body, process.stdout, { end: false });
  if (process.stdout.isTTY) process.stdout.write('\n');
}
