import { z } from 'zod';
import { SESSION_COOKIE } from '../gatekeeper.js';
import {
  type Access,
  FILE,
  hasJsonBody,
  isIdempotent,
  type Operation,
  routeOf,
} from '../operation.js';
import { OPERATION_GROUPS } from '../operations/index.js';
import { problemView } from '../problem.js';
import { statusOf } from './controllers.js';

export type Schema = z.core.JSONSchema.BaseSchema;
type Content = Record<string, { schema: Schema }>;

export interface DescribedOperation {
  operationId: string;
  summary: string;
  description: string;
  tags: string[];
  security: Record<string, string[]>[];
  parameters: { name: string; in: string; required: boolean; schema: Schema }[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

export interface OpenApi {
  openapi: string;
  info: { title: string; version: string; description: string };
  paths: Record<string, Record<string, DescribedOperation>>;
  components: { schemas: Record<string, Schema>; securitySchemes: object };
}

const BINARY: Schema = { type: 'string', format: 'binary' };
const FILES: Schema = {
  type: 'object',
  properties: { files: { type: 'array', items: BINARY } },
  required: ['files'],
};

export function describeAccess(access: Access): string {
  if (access === 'anyone') return 'Needs no credentials.';
  if (access === 'reader')
    return 'Needs the scope libraries:read, or no credentials for a public library.';
  return access === 'caller' ? 'Needs credentials.' : `Needs the scope ${access}.`;
}

export function openApiDocument(): OpenApi {
  const document: OpenApi = {
    openapi: '3.1.0',
    info: {
      title: 'Pinchoff',
      version: '1',
      description: 'Quantities are in SI units. The same operations are at /graphql.',
    },
    paths: {},
    components: {
      schemas: {},
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        session: { type: 'apiKey', in: 'cookie', name: SESSION_COOKIE },
      },
    },
  };
  for (const [tag, operations] of Object.entries(OPERATION_GROUPS)) {
    for (const operation of operations) {
      const { verb, path } = routeOf(operation);
      (document.paths[path] ??= {})[verb.toLowerCase()] = describe(
        operation,
        tag,
        document.components.schemas,
      );
    }
  }
  return document;
}

function describe(
  operation: Operation,
  tag: string,
  components: Record<string, Schema>,
): DescribedOperation {
  const { name, summary, access, kind, input, output } = operation;
  const inPath = routeOf(operation).parameters;
  const { properties = {}, required = [] } = jsonSchema(input, components);
  const fields = Object.entries(properties as Record<string, Schema>);
  const inBody = hasJsonBody(operation) ? fields.filter(([key]) => !inPath.includes(key)) : [];
  const needed = required.filter((key) => !inPath.includes(key));
  const body: Schema = {
    type: 'object',
    properties: Object.fromEntries(inBody),
    required: needed,
    additionalProperties: false,
  };
  const status = statusOf(operation);
  const replyType = kind === 'stream' ? 'text/event-stream' : 'application/json';
  const reply = (): Content =>
    output === FILE
      ? { '*/*': { schema: BINARY } }
      : { [replyType]: { schema: jsonSchema(output, components) } };
  const credentials: DescribedOperation['security'] = [{ token: [] }, { session: [] }];
  return {
    operationId: name,
    summary,
    description: describeAccess(access),
    tags: [tag],
    security: access === 'anyone' ? [] : access === 'reader' ? [...credentials, {}] : credentials,
    parameters: [
      ...fields
        .filter((field) => !inBody.includes(field))
        .map(([key, schema]) => ({
          name: key,
          in: inPath.includes(key) ? 'path' : 'query',
          required: required.includes(key),
          schema,
        })),
      ...(isIdempotent(operation)
        ? [
            {
              name: 'Idempotency-Key',
              in: 'header',
              required: false,
              schema: { type: 'string' } as const,
            },
          ]
        : []),
    ],
    ...(inBody.length > 0 && {
      requestBody: {
        required: needed.length > 0,
        content: { 'application/json': { schema: body } },
      },
    }),
    ...(kind === 'upload' && {
      requestBody: { required: true, content: { 'multipart/form-data': { schema: FILES } } },
    }),
    responses: {
      [status]: { description: 'Done', ...(status !== 204 && { content: reply() }) },
      default: {
        description: 'Refused or failed',
        content: { 'application/problem+json': { schema: jsonSchema(problemView, components) } },
      },
    },
  };
}

/** Schemas that have an id move to the components. */
function jsonSchema(schema: z.ZodType, components: Record<string, Schema>): Schema {
  const wrapped = z.toJSONSchema(z.object({ schema }), {
    io: 'input',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema: made }) => {
      if (zodSchema instanceof z.ZodDate)
        Object.assign(made, { type: 'string', format: 'date-time' });
      if (made.format) delete made.pattern;
      if (made.maximum === Number.MAX_SAFE_INTEGER) delete made.maximum;
      if (made.minimum === Number.MIN_SAFE_INTEGER) delete made.minimum;
    },
  });
  const { properties, $defs } = JSON.parse(
    JSON.stringify(wrapped).replaceAll('#/$defs/', '#/components/schemas/'),
  ) as Schema;
  Object.assign(components, $defs);
  return properties?.schema as Schema;
}
