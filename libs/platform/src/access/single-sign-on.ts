import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import type { User } from '../database/generated/client.js';
import { PlatformError } from '../errors.js';
import { Settings } from '../settings.js';
import { IdentityProvider, type Vouched } from './identity-provider.js';
import { Invitations } from './invitations.js';
import { Passwords } from './passwords.js';
import { newSecret } from './secrets.js';
import { type Session, Sessions } from './sessions.js';

export interface Return {
  /** From the start of this sign-in. */
  secret: string;
  query: string;
  organisation?: string;
  invitation?: string;
}

/** The provider says who someone is. What they may do still comes from an invitation. */
@Injectable()
export class SingleSignOn {
  private discovered?: IdentityProvider;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly sessions: Sessions,
    private readonly invitations: Invitations,
    private readonly passwords: Passwords,
  ) {}

  get enabled(): boolean {
    return this.settings.env.PINCHOFF_OIDC_ISSUER !== undefined;
  }

  /** The client keeps the secret, so that any instance can finish what another began. */
  async start(): Promise<{ url: string; secret: string }> {
    const { secret } = newSecret('sso');
    return { secret, url: await (await this.provider()).signInUrl(secret) };
  }

  async finish({ secret, query, organisation, invitation }: Return): Promise<Session> {
    const person = await (await this.provider()).redeem(secret, query);
    if (invitation)
      return this.invitations.redeem(invitation, (email) => this.invited(person, email));
    const user = await this.userOf(person);
    if (!user) {
      throw new PlatformError(
        'forbidden',
        `${person.email ?? ''} has no account; ask for an invitation`,
      );
    }
    return this.sessions.open(user.id, organisation);
  }

  private async invited(person: Vouched, email: string): Promise<string> {
    const users = this.database.system.user;
    if (
      person.email === email &&
      !(await users.findUnique({ where: { providerId: person.providerId } }))
    ) {
      await users.createMany({ data: { email }, skipDuplicates: true });
    }
    const user = await this.userOf(person);
    if (user?.email !== email) {
      throw new PlatformError(
        'forbidden',
        `the invitation is for another e-mail address than ${user?.email ?? 'yours'}`,
      );
    }
    return user.id;
  }

  /** The address finds an account once. From then on the provider's id does, which is never reused. */
  private async userOf({ providerId, email }: Vouched): Promise<User | null> {
    const users = this.database.system.user;
    const known = await users.findUnique({ where: { providerId } });
    if (known) return known;
    if (!email) {
      throw new PlatformError('forbidden', 'the identity provider gave no verified e-mail address');
    }
    const user = await users.findUnique({ where: { email } });
    if (!user) return null;
    if (user.providerId?.split(' ')[0] === providerId.split(' ')[0]) {
      throw new PlatformError('forbidden', `${email} belongs to another account of the provider`);
    }
    // Nobody checked the address when the password was chosen, so it may be somebody else's.
    if (user.passwordHash) await this.passwords.set(user, null);
    return users.update({ where: { id: user.id }, data: { providerId } });
  }

  private async provider(): Promise<IdentityProvider> {
    const { env } = this.settings;
    const [issuer, clientId] = [env.PINCHOFF_OIDC_ISSUER, env.PINCHOFF_OIDC_CLIENT_ID];
    if (!issuer || !clientId)
      throw new PlatformError('not-found', 'this server has no single sign-on');
    return (this.discovered ??= await IdentityProvider.discover({
      issuer,
      clientId,
      clientSecret: env.PINCHOFF_OIDC_CLIENT_SECRET,
      returnUrl: `${env.PINCHOFF_PUBLIC_URL ?? ''}/single-sign-on`,
    }));
  }
}
