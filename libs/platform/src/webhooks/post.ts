import { createHmac } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP } from 'node:net';
import { messageOf } from 'pinchoff/core';
import type { AddressGuard } from './address-guard.js';

export interface Attempt {
  at: string;
  /** The HTTP status, if there was an answer. */
  status?: number;
  error?: string;
}

export interface Message {
  id: string;
  url: string;
  secret: string;
  body: string;
}

export const SECRET_PREFIX = 'whsec_';
export const POST_SECONDS = 10;

/** The headers of the Standard Webhooks specification, so that its libraries can verify them. */
function signed({ id, secret, body }: Message, at: Date): Record<string, string> {
  const timestamp = String(Math.floor(at.getTime() / 1000));
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature}`,
  };
}

/** Follows no redirect and reads no reply, so that nothing can be fetched through it. */
export async function post(message: Message, guard: AddressGuard): Promise<Attempt> {
  const at = new Date();
  try {
    const url = new URL(message.url);
    const address = await guard.addressOf(url);
    const status = await new Promise<number | undefined>((resolve, reject) => {
      const send = url.protocol === 'https:' ? httpsRequest : httpRequest;
      send(url, {
        method: 'POST',
        headers: signed(message, at),
        agent: false,
        signal: AbortSignal.timeout(1000 * POST_SECONDS),
        lookup: (_, { all }, done) =>
          all
            ? done(null, [{ address, family: isIP(address) }])
            : done(null, address, isIP(address)),
      })
        .on('response', (response) => resolve(response.destroy().statusCode))
        .on('error', reject)
        .end(message.body);
    });
    return { at: at.toISOString(), status };
  } catch (error) {
    return { at: at.toISOString(), error: messageOf(error) };
  }
}
