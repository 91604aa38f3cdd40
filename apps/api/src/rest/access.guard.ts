import { type CanActivate, type ExecutionContext, Injectable, SetMetadata } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { PlatformError } from 'pinchoff/platform';
import { credentialsOf, Gatekeeper } from '../gatekeeper.js';
import type { Access, Principal } from '../operation.js';

declare module 'fastify' {
  interface FastifyRequest {
    principal: Principal;
  }
}

const ACCESS = Symbol('access');

export const Allow = (access: Access): MethodDecorator => SetMetadata(ACCESS, access);

/** A route that declares no access is closed to everyone. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(private readonly gatekeeper: Gatekeeper) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const access = Reflect.getOwnMetadata(ACCESS, context.getHandler()) as Access | undefined;
    if (!access) throw new PlatformError('forbidden', 'this route is closed');
    const request = context.getArgByIndex<FastifyRequest>(0);
    request.principal = await this.gatekeeper.admit(access, credentialsOf(request));
    return true;
  }
}
