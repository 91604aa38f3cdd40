import {
  Invitations,
  Passwords,
  SCOPES,
  type Session,
  Sessions,
  SHORTEST_PASSWORD,
  SingleSignOn,
  Tokens,
} from 'pinchoff/platform';
import { z } from 'zod';
import { type Exchange, type Operation, operation } from '../operation.js';
import {
  identityView,
  newTokenView,
  sessionView,
  signInOptionsView,
  signOnStartView,
  tokenView,
} from '../views/accounts.js';
import {
  byId,
  email,
  instant,
  label,
  nothing,
  pageView,
  paging,
  slug,
  takes,
  text,
} from '../views/common.js';

const password = text(1000);
const newPassword = password.min(SHORTEST_PASSWORD);
const secret = text(200);
const cookie = z
  .boolean()
  .default(false)
  .describe('Put the session in an HttpOnly cookie, and not in the reply.');

function handedOver(
  session: Session,
  asCookie: boolean,
  exchange: Exchange,
): z.input<typeof sessionView> {
  if (!asCookie) return session;
  exchange.setCookie(session);
  return { ...session, token: undefined };
}

export const SIGNING_IN: Operation[] = [
  operation({
    name: 'signIn',
    route: 'POST /v1/sessions',
    summary: 'Signs in with a password.',
    access: 'anyone',
    input: takes({ email, password, organisation: slug.optional(), cookie }),
    output: sessionView,
    service: Sessions,
    run: async (sessions, _, input, exchange) =>
      handedOver(await sessions.signIn(input, exchange.address), input.cookie, exchange),
  }),
  operation({
    name: 'signInOptions',
    route: 'GET /v1/sign-in-options',
    summary: 'Says whether this server has single sign-on.',
    access: 'anyone',
    input: takes({}),
    output: signInOptionsView,
    service: SingleSignOn,
    run: ({ enabled }) => ({ singleSignOn: enabled }),
  }),
  operation({
    name: 'startSingleSignOn',
    route: 'POST /v1/single-sign-on/start',
    summary: 'Begins a sign-in at the identity provider.',
    access: 'anyone',
    input: takes({}),
    output: signOnStartView,
    service: SingleSignOn,
    run: (signOn) => signOn.start(),
  }),
  operation({
    name: 'finishSingleSignOn',
    route: 'POST /v1/single-sign-on/finish',
    summary:
      "Signs in with the identity provider's answer, and accepts an invitation if one is given.",
    access: 'anyone',
    input: takes({
      secret,
      query: text(10_000).describe('The query of the address to which the browser returned.'),
      organisation: slug.optional(),
      invitation: secret.optional(),
      cookie,
    }),
    output: sessionView,
    service: SingleSignOn,
    run: async (signOn, _, input, exchange) =>
      handedOver(await signOn.finish(input), input.cookie, exchange),
  }),
  operation({
    name: 'switchOrganisation',
    route: 'PUT /v1/sessions/current',
    summary: 'Trades this session for one in another of your organisations.',
    access: 'caller',
    input: takes({ organisation: slug, cookie }),
    output: sessionView,
    service: Sessions,
    run: async (sessions, caller, input, exchange) =>
      handedOver(await sessions.switchTo(caller, input.organisation), input.cookie, exchange),
  }),
  operation({
    name: 'signOut',
    route: 'DELETE /v1/sessions/current',
    summary: 'Ends this session.',
    access: 'caller',
    input: takes({}),
    output: nothing,
    service: Sessions,
    run: (sessions, caller, _, exchange) =>
      sessions.signOut(caller).then(() => exchange.setCookie(undefined)),
  }),
  operation({
    name: 'me',
    route: 'GET /v1/me',
    summary: 'Says whose these credentials are, and what they allow.',
    access: 'caller',
    input: takes({}),
    output: identityView,
    service: Sessions,
    run: (sessions, caller) => sessions.identify(caller),
  }),
  operation({
    name: 'changePassword',
    route: 'PUT /v1/me/password',
    summary: 'Changes your password, and ends your other sessions.',
    access: 'account',
    input: takes({ current: password, password: newPassword }),
    output: nothing,
    service: Passwords,
    run: (passwords, caller, input, { address }) =>
      passwords.change(caller, input.current, input.password, address),
  }),
  operation({
    name: 'resetPassword',
    route: 'POST /v1/password-resets/accept',
    summary: 'Sets a password with the secret that an operator issued.',
    access: 'anyone',
    input: takes({ secret, password: newPassword }),
    output: nothing,
    service: Passwords,
    run: (passwords, _, input) => passwords.reset(input.secret, input.password),
  }),
  operation({
    name: 'acceptInvitation',
    route: 'POST /v1/invitations/accept',
    summary:
      'Joins an organisation, with your password or, if you are new, with one that you choose.',
    access: 'anyone',
    input: takes({ secret, password, cookie }),
    output: sessionView,
    service: Invitations,
    run: async (invitations, _, input, exchange) =>
      handedOver(
        await invitations.accept(input.secret, input.password, exchange.address),
        input.cookie,
        exchange,
      ),
  }),
  operation({
    name: 'createToken',
    route: 'POST /v1/tokens',
    summary: 'Makes an API token, no stronger than these credentials.',
    access: 'account',
    kind: 'creates',
    input: takes({
      name: label,
      scopes: z.array(z.enum(SCOPES)).min(1),
      expiresAt: instant.optional(),
      library: z
        .string()
        .regex(/^[a-z0-9._-]{1,63}\/[a-z0-9._-]{1,63}$/)
        .optional()
        .describe('The one library, as organisation/name, that it may touch.'),
    }),
    output: newTokenView,
    service: Tokens,
    run: (tokens, caller, input) => tokens.create(caller, input),
  }),
  operation({
    name: 'tokens',
    route: 'GET /v1/tokens',
    summary: "Lists your tokens; for an admin, everyone's.",
    access: 'account',
    input: takes(paging),
    output: pageView(tokenView),
    service: Tokens,
    run: (tokens, caller, page) => tokens.list(caller, page),
  }),
  operation({
    name: 'revokeToken',
    route: 'DELETE /v1/tokens/{id}',
    summary: 'Revokes a token.',
    access: 'account',
    input: byId,
    output: nothing,
    service: Tokens,
    run: (tokens, caller, { id }) => tokens.revoke(caller, id),
  }),
];
