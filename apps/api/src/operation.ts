import type { Type } from '@nestjs/common';
import type {
  Caller,
  Download,
  Reader,
  Scope,
  Scratch,
  Session,
  StagedFile,
} from 'pinchoff/platform';
import type { z } from 'zod';

/**
 * Who may call: anyone at all; a `reader` of libraries, who needs no credentials for public ones;
 * any `caller` with credentials; or one with a scope.
 */
export type Access = 'anyone' | 'reader' | 'caller' | Scope;

export type Principal<A extends Access = Access> = A extends 'anyone'
  ? undefined
  : A extends 'reader'
    ? Reader
    : Caller;

/** What an operation may need of the transport that carries it. */
export interface Exchange {
  /** The client's network address. */
  address: string;
  /** Aborts when the client leaves. */
  signal: () => AbortSignal;
  /** Authenticates again, for work that outlasts a revocation. */
  caller: () => Promise<Caller>;
  /** Puts a session in an HttpOnly cookie, or clears the cookie. */
  setCookie: (session: Session | undefined) => void;
  /** The files of a multipart body. */
  receive: (scratch: Scratch) => Promise<StagedFile[]>;
  idempotencyKey?: string;
}

/** Runs work at most once for the request's idempotency key. `extra` is part of the request. */
export type Once = <Reply>(extra: unknown, work: () => Promise<Reply>) => Promise<Reply>;

/** A reply that is a file. */
export const FILE = 'file';

type Output = z.ZodType | typeof FILE;
type Reply<O extends Output> = O extends z.ZodType ? z.input<O> : Download;

/** REST, GraphQL, the OpenAPI document and the client's types all derive from these. */
export interface Operation<
  Service = unknown,
  A extends Access = Access,
  Input extends z.ZodObject = z.ZodObject,
  O extends Output = Output,
> {
  /** Its GraphQL field, and its OpenAPI id. A GET is a query; the other verbs are mutations. */
  name: string;
  /** Inputs that the path does not name are in the query of a GET or DELETE, or else in the body. */
  route: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`;
  summary: string;
  access: A;
  /**
   * `creates` answers 201 and takes an idempotency key. `upload` does too, but takes a multipart
   * body, calls `once` itself, and is not in GraphQL. `stream` is SSE, and a subscription.
   * `costly` is a query that runs in the sandbox.
   */
  kind?: 'creates' | 'upload' | 'stream' | 'costly';
  input: Input;
  /** Every reply is parsed by this, so nothing that it does not name can leak. */
  output: O;
  service: Type<Service>;
  run(
    service: Service,
    principal: Principal<A>,
    input: z.output<Input>,
    exchange: Exchange & { once: Once },
  ): Promise<Reply<O>> | AsyncIterable<Reply<O>> | Reply<O>;
}

export function operation<Service, A extends Access, Input extends z.ZodObject, O extends Output>(
  declared: Operation<Service, A, Input, O>,
): Operation {
  return declared;
}

export function routeOf({ route }: Operation): {
  verb: string;
  path: string;
  parameters: string[];
} {
  const [verb, path] = route.split(' ');
  return { verb, path, parameters: Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => name) };
}

export function hasJsonBody(declared: Operation): boolean {
  return declared.kind !== 'upload' && !/^(GET|DELETE)/.test(declared.route);
}

export function isIdempotent({ kind }: Operation): boolean {
  return kind === 'creates' || kind === 'upload';
}
