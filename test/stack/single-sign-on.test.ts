import { connect, reply } from 'pinchoff/client';
import { freePort } from 'pinchoff/platform';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Person, startProvider, type TestProvider } from '../support/identity-provider.js';
import { newMember, PASSWORD, refusal } from '../support/platform.js';
import { type Server, startServer } from '../support/server.js';

let provider: TestProvider;
let server: Server;

const anyone = () => connect({ url: server.url });
const person = (name: string, more = {}): Person => ({
  sub: `id of ${name}`,
  email: `${name}@Demo.example`,
  email_verified: true,
  ...more,
});

async function returned(who: Person) {
  provider.expect(who);
  const { url, secret } = await reply(anyone().POST('/v1/single-sign-on/start'));
  return { secret, query: await provider.visit(url) };
}

const finish = (body: { secret: string; query: string; invitation?: string }) =>
  reply(anyone().POST('/v1/single-sign-on/finish', { body }));

async function signOn(who: Person, invitation?: string) {
  const { token = '' } = await finish({ ...(await returned(who)), invitation });
  return reply(server.as(token).api.GET('/v1/me'));
}

const invite = async (email: string) =>
  (await reply(server.api.POST('/v1/invitations', { body: { email, role: 'viewer' } }))).secret;

beforeAll(async () => {
  const port = String(await freePort());
  provider = await startProvider(`http://127.0.0.1:${port}`);
  server = await startServer({ args: ['--no-example', '--port', port], env: provider.env });
});
afterAll(async () => {
  provider.close();
  await server.close();
});

test('the provider lets nobody in who was not invited, and an invitation only its addressee', async () => {
  const invitation = await invite('new@demo.example');
  expect((await refusal(signOn(person('new')))).detail).toMatch(/ask for an invitation/);
  expect((await refusal(signOn(person('other'), invitation))).detail).toMatch(/another e-mail/);
  const unverified = person('new', { email_verified: false });
  expect((await refusal(signOn(unverified, invitation))).detail).toMatch(/no verified e-mail/);

  const identity = { email: 'new@demo.example', organisation: 'demo', role: 'viewer' };
  expect(await signOn(person('new'), invitation)).toMatchObject(identity);
  expect(await signOn(person('new', { email: 'renamed@demo.example' }))).toMatchObject(identity);
  expect((await refusal(signOn(person('new', { sub: 'a successor' })))).status).toBe(403);
});

test('the first sign-on ends the password and the sessions that the account had', async () => {
  const email = 'old@demo.example';
  const before = await newMember(server, server, email, 'engineer');
  expect(await signOn(person('old'))).toMatchObject({ email, role: 'engineer' });
  expect((await refusal(before.api.GET('/v1/me'))).status).toBe(401);
  const signIn = anyone().POST('/v1/sessions', { body: { email, password: PASSWORD } });
  expect((await refusal(signIn)).status).toBe(401);
});

test("the provider's answer works once, and only for the browser that asked", async () => {
  await signOn(person('once'), await invite('once@demo.example'));
  const [mine, theirs] = [await returned(person('once')), await returned(person('once'))];
  expect((await refusal(finish({ ...theirs, secret: mine.secret }))).status).toBe(401);
  expect((await finish(mine)).organisation).toBe('demo');
  expect((await refusal(finish(mine))).detail).toBe('single sign-on failed: invalid_grant');
});
