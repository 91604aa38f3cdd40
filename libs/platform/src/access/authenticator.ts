import { Injectable } from '@nestjs/common';
import { BriefCache } from '../brief-cache.js';
import { Database } from '../database/database.js';
import { PlatformError } from '../errors.js';
import { sha256Of } from '../sha256.js';
import { type Caller, ROLE_SCOPES } from './caller.js';

@Injectable()
export class Authenticator {
  private readonly callers = new BriefCache<Caller>();

  constructor(private readonly database: Database) {}

  callerOf(secret: string): Promise<Caller> {
    return this.callers.get(secret, () => this.look(secret));
  }

  rememberedCaller(secret: string): Caller | undefined {
    return this.callers.peek(secret);
  }

  /** Makes a revocation hold at once here; other instances follow within `TRUST_MS`. */
  forget(): void {
    this.callers.clear();
  }

  forgetAfterCommit(): void {
    this.database.afterCommit(() => this.forget());
  }

  private async look(secret: string): Promise<Caller> {
    const token = await this.database.system.token.findUnique({
      where: { hash: sha256Of(secret) },
      include: { member: { include: { organisation: true, user: true } } },
    });
    if (!token) throw new PlatformError('unauthenticated', 'the token is unknown, or was revoked');
    const { member, session, library, expiresAt } = token;
    if (expiresAt && expiresAt <= new Date()) {
      throw new PlatformError(
        'unauthenticated',
        `the ${session ? 'session' : 'token'} has expired`,
      );
    }
    return {
      organisationId: member.organisationId,
      organisation: member.organisation.name,
      email: member.email,
      userId: member.userId,
      memberId: member.id,
      role: member.role,
      operator: member.user.operator,
      tokenId: token.id,
      session,
      scopes: ROLE_SCOPES[member.role].filter((scope) => token.scopes.includes(scope)),
      library,
      expiresAt,
      privateKey: sha256Of(`private:${secret}`),
    };
  }
}
