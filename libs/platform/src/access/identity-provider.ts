import { messageOf } from 'pinchoff/core';
import * as oidc from 'openid-client';
import { PlatformError } from '../errors.js';
import { sha256Of } from '../sha256.js';

export interface Registration {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  returnUrl: string;
}

/** Someone for whom the provider vouches. */
export interface Vouched {
  providerId: string;
  /** Only if the provider has verified it. */
  email?: string;
}

const PATIENCE_SECONDS = 10;

/** OpenID Connect's code flow with PKCE. All that binds a flow to its browser derives from one secret. */
export class IdentityProvider {
  private constructor(
    private readonly configuration: oidc.Configuration,
    private readonly returnUrl: string,
  ) {}

  static async discover(registration: Registration): Promise<IdentityProvider> {
    const { issuer, clientId, clientSecret, returnUrl } = registration;
    const configuration = await oidc
      .discovery(
        new URL(issuer),
        clientId,
        undefined,
        clientSecret ? oidc.ClientSecretBasic(clientSecret) : oidc.None(),
        {
          timeout: PATIENCE_SECONDS,
          // eslint-disable-next-line @typescript-eslint/no-deprecated -- The settings allow plain HTTP only on loopback.
          execute: issuer.startsWith('http:') ? [oidc.allowInsecureRequests] : [],
        },
      )
      .catch((cause: unknown) => {
        throw new PlatformError('unavailable', 'the identity provider is not available', { cause });
      });
    oidc.enableNonRepudiationChecks(configuration);
    return new IdentityProvider(configuration, returnUrl);
  }

  async signInUrl(secret: string): Promise<string> {
    const { pkceCodeVerifier, expectedState, expectedNonce } = checksOf(secret);
    return oidc.buildAuthorizationUrl(this.configuration, {
      redirect_uri: this.returnUrl,
      scope: 'openid email',
      state: expectedState,
      nonce: expectedNonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: 'S256',
    }).href;
  }

  /** `query` is what the provider added to the return address. */
  async redeem(secret: string, query: string): Promise<Vouched> {
    const returned = Object.assign(new URL(this.returnUrl), { search: query });
    try {
      const tokens = await oidc.authorizationCodeGrant(
        this.configuration,
        returned,
        checksOf(secret),
      );
      const claims = tokens.claims();
      if (!claims) throw new Error('it gave no ID token');
      const { email, email_verified: verified } =
        'email' in claims
          ? claims
          : await oidc.fetchUserInfo(this.configuration, tokens.access_token, claims.sub);
      return {
        providerId: `${claims.iss} ${claims.sub}`,
        email: verified === true && typeof email === 'string' ? email.toLowerCase() : undefined,
      };
    } catch (cause) {
      const { error: reason = messageOf(cause) } = cause as { error?: string };
      throw new PlatformError('unauthenticated', `single sign-on failed: ${reason}`, { cause });
    }
  }
}

function checksOf(
  secret: string,
): Record<'pkceCodeVerifier' | 'expectedState' | 'expectedNonce', string> {
  return {
    pkceCodeVerifier: sha256Of(`verifier:${secret}`),
    expectedState: sha256Of(`state:${secret}`),
    expectedNonce: sha256Of(`nonce:${secret}`),
  };
}
