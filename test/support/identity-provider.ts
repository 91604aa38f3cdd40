import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { freePort } from 'pinchoff/platform';
import type { Environment } from './server.js';

export interface Person {
  sub: string;
  email: string;
  email_verified: boolean;
}

export interface TestProvider {
  env: Environment;
  /** Whoever comes next is taken for this person. */
  expect: (person: Person) => void;
  /** Follows redirects as a browser would, and gives the query with which it returns. */
  visit: (url: string) => Promise<string>;
  close: () => void;
}

/** A certified OpenID provider on loopback, with a sign-in page that asks nothing. */
export async function startProvider(publicUrl: string): Promise<TestProvider> {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  const client = { client_id: 'pinchoff', client_secret: 'a test secret' };
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  let person: Person;
  const provider = new Provider(issuer, {
    clients: [{ ...client, redirect_uris: [`${publicUrl}/single-sign-on`] }],
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    cookies: { keys: ['a test key'] },
    claims: { email: ['email', 'email_verified'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ ...person }) }),
  });
  const answer = provider.callback();
  const server = createServer((request, response) => {
    if (!request.url?.startsWith('/interaction/')) return void answer(request, response);
    const grant = new provider.Grant({ accountId: person.sub, clientId: client.client_id });
    grant.addOIDCScope('openid email');
    void grant.save().then((grantId) =>
      provider.interactionFinished(request, response, {
        login: { accountId: person.sub },
        consent: { grantId },
      }),
    );
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    env: {
      PINCHOFF_PUBLIC_URL: publicUrl,
      PINCHOFF_OIDC_ISSUER: issuer,
      PINCHOFF_OIDC_CLIENT_ID: client.client_id,
      PINCHOFF_OIDC_CLIENT_SECRET: client.client_secret,
    },
    expect: (next) => (person = next),
    visit: (url) => follow(new URL(url), issuer, []),
    close: () => server.close().closeAllConnections(),
  };
}

async function follow(url: URL, issuer: string, cookies: string[]): Promise<string> {
  if (url.origin !== issuer) return url.search;
  const response = await fetch(url, {
    redirect: 'manual',
    headers: { cookie: cookies.join('; ') },
  });
  const location = response.headers.get('location');
  if (!location) throw new Error(`the provider answered ${await response.text()}`);
  const given = response.headers.getSetCookie().map((cookie) => cookie.split(';')[0]);
  return follow(new URL(location, issuer), issuer, [...given, ...cookies]);
}
