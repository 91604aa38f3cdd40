import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import {
  ANONYMOUS,
  Authenticator,
  type Caller,
  csrfTokenOf,
  PlatformError,
  requireScope,
} from 'pinchoff/platform';
import type { Access, Principal } from './operation.js';

export const SESSION_COOKIE = 'pinchoff_session';
const CSRF_HEADER = 'x-csrf-token';

export interface Credentials {
  secret: string;
  /** Present when the secret is a cookie, and the request could change something. */
  csrf?: { token: unknown };
}

export function bearerCredentials(authorization: unknown): Credentials | undefined {
  if (typeof authorization !== 'string') return undefined;
  return { secret: /^bearer +(\S+)$/i.exec(authorization)?.[1] ?? '' };
}

export function credentialsOf(request: FastifyRequest): Credentials | undefined {
  const { headers, method, server } = request;
  const bearer = bearerCredentials(headers.authorization);
  if (bearer || !headers.cookie) return bearer;
  const secret = server.parseCookie(headers.cookie)[SESSION_COOKIE];
  if (!secret) return undefined;
  return method === 'GET' || method === 'HEAD'
    ? { secret }
    : { secret, csrf: { token: headers[CSRF_HEADER] } };
}

/** Decides who is calling, and whether that is enough. */
@Injectable()
export class Gatekeeper {
  constructor(private readonly authenticator: Authenticator) {}

  async admit(access: Access, credentials: Credentials | undefined): Promise<Principal> {
    if (access === 'anyone') return undefined;
    if (access === 'reader' && !credentials) return ANONYMOUS;
    const caller = await this.identify(credentials);
    if (access !== 'caller') requireScope(caller, access === 'reader' ? 'libraries:read' : access);
    return caller;
  }

  async identify(credentials: Credentials | undefined): Promise<Caller> {
    if (!credentials)
      throw new PlatformError(
        'unauthenticated',
        'sign in, or send a token as "Authorization: Bearer"',
      );
    const caller = await this.authenticator.callerOf(credentials.secret);
    if (credentials.csrf && credentials.csrf.token !== csrfTokenOf(caller)) {
      throw new PlatformError(
        'forbidden',
        `a request by cookie needs the header ${CSRF_HEADER} from /v1/me`,
      );
    }
    return caller;
  }
}
