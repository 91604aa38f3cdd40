import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { type Api, connect } from 'pinchoff/client';
import { InputError, quote } from 'pinchoff/core';
import { save } from '../files.js';

export interface Login {
  url: string;
  token?: string;
}

function loginFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'pinchoff', 'login.json');
}

export function readLogin(file: string): Login {
  try {
    const { url, token } = JSON.parse(readFileSync(file, 'utf8')) as Login;
    return { url: baseUrl(url), token };
  } catch {
    throw new InputError('it cannot be read, or holds no "url" and "token"', { file });
  }
}

export function savedLogin(): Login | undefined {
  return existsSync(loginFile()) ? readLogin(loginFile()) : undefined;
}

export function saveLogin(login: Login): Promise<void> {
  return save(loginFile(), JSON.stringify(login), 0o600);
}

export function baseUrl(text: string): string {
  if (!/^https?:\/\//.test(text) || !URL.canParse(text))
    throw new InputError(`${quote(text)} is not an http or https address`);
  return text.replace(/\/+$/, '');
}

/** A saved token goes only to the server that it was saved for. */
function currentLogin(): Login {
  const { PINCHOFF_URL: givenUrl, PINCHOFF_TOKEN: givenToken } = process.env;
  const saved = givenUrl && givenToken ? undefined : savedLogin();
  const url = givenUrl ? baseUrl(givenUrl) : saved?.url;
  if (!url)
    throw new InputError(
      'which server? Run "pinchoff login", or set PINCHOFF_URL and PINCHOFF_TOKEN',
    );
  return { url, token: givenToken?.trim() || (saved?.url === url ? saved.token : undefined) };
}

export function server(): Api {
  return connect(currentLogin());
}

export function idempotency(key: string | undefined): { 'Idempotency-Key'?: string } {
  return key === undefined ? {} : { 'Idempotency-Key': key };
}
