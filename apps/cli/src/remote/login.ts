import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { connect, reply } from 'pinchoff/client';
import { InputError } from 'pinchoff/core';
import { say } from '../terminal.js';
import { baseUrl, type Login, readLogin, savedLogin, saveLogin } from './server.js';

interface LoginFlags {
  url?: string;
  email?: string;
  organisation?: string;
  token?: string;
  invitation?: string;
  from?: string;
}

export async function login(flags: LoginFlags): Promise<void> {
  const credentials = flags.from ? readLogin(flags.from) : await obtain(flags);
  const { email, organisation } = await reply(connect(credentials).GET('/v1/me'));
  await saveLogin(credentials);
  say(`Signed in to ${credentials.url} as ${email}, in ${organisation}.`);
}

async function obtain({
  url: given,
  email,
  organisation,
  token,
  invitation,
}: LoginFlags): Promise<Login> {
  const url = baseUrl(
    given ?? (process.env.PINCHOFF_URL || savedLogin()?.url) ?? (await ask('Server', '--url')),
  );
  if (token) return { url, token: token === '-' ? await askSecret('Token') : token };
  const api = connect({ url });
  const session = invitation
    ? api.POST('/v1/invitations/accept', {
        body: { secret: invitation, password: await askSecret('Password') },
      })
    : api.POST('/v1/sessions', {
        body: {
          email: email ?? (await ask('E-mail', '--email')),
          password: await askSecret('Password'),
          organisation,
        },
      });
  return { url, token: (await reply(session)).token };
}

async function ask(prompt: string, flag: string): Promise<string> {
  if (!process.stdin.isTTY) throw new InputError(`${flag} is needed`);
  return question(`${prompt}: `, process.stderr);
}

async function askSecret(prompt: string): Promise<string> {
  if (!process.stdin.isTTY) return (await text(process.stdin)).replace(/\r?\n$/, '');
  process.stderr.write(`${prompt}: `);
  const answer = await question('', new Writable({ write: (_chunk, _encoding, done) => done() }));
  process.stderr.write('\n');
  return answer;
}

async function question(prompt: string, output: NodeJS.WritableStream): Promise<string> {
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  return lines.question(prompt).finally(() => lines.close());
}
