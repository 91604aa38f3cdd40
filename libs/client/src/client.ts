import createClient, { type Client } from 'openapi-fetch';
import type { components, paths } from './generated/api.js';

/** The REST API, typed from its committed OpenAPI document. */
export type Api = Client<paths>;
export type Schemas = components['schemas'];

export interface Connection {
  url: string;
  token?: string;
  /** Where the session is a cookie. */
  csrfToken?: () => string | undefined;
}

/** The server refused, or failed. */
export class ApiError extends Error {
  override readonly name: string = 'ApiError';

  constructor(readonly problem: Schemas['Problem']) {
    super(problem.detail);
  }
}

export class UnreachableError extends Error {
  override readonly name: string = 'UnreachableError';
}

/** Every call throws unless it succeeds. */
export function connect({ url, token, csrfToken }: Connection): Api {
  const api = createClient<paths>({ baseUrl: url });
  api.use({
    onRequest({ request }) {
      const csrf = csrfToken?.();
      if (token) request.headers.set('authorization', `Bearer ${token}`);
      if (csrf) request.headers.set('x-csrf-token', csrf);
    },
    async onResponse({ response }) {
      if (!response.ok) throw new ApiError(await problemIn(response));
    },
    onError({ error }) {
      if (error instanceof Error && error.name === 'AbortError') return error;
      const reason =
        error instanceof Error && error.cause instanceof Error ? `: ${error.cause.message}` : '';
      return new UnreachableError(`cannot reach ${url || 'the server'}${reason}`, { cause: error });
    },
  });
  return api;
}

/** The body of a call's reply. */
export async function reply<Data>(call: Promise<{ data?: Data }>): Promise<Data> {
  return (await call).data as Data;
}

async function problemIn(response: Response): Promise<Schemas['Problem']> {
  const { status, statusText: title, headers } = response;
  if (headers.get('content-type')?.startsWith('application/problem+json')) {
    return (await response.json()) as Schemas['Problem'];
  }
  const code = status >= 502 && status <= 504 ? 'unavailable' : 'internal';
  return {
    type: 'about:blank',
    title,
    status,
    code,
    detail: `the server answered ${status} ${title}`,
  };
}
