import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database, lock } from '../database/database.js';
import { PlatformError } from '../errors.js';
import { sha256Of } from '../sha256.js';
import type { Caller } from './caller.js';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/** Idempotency keys. The work and the record of its reply commit together, or neither does. */
@Injectable()
export class Replays {
  constructor(private readonly database: Database) {}

  /** `work` must give JSON. A key belongs to the token that used it. */
  once<Reply>(
    caller: Caller,
    key: string | undefined,
    request: object,
    work: () => Promise<Reply>,
  ): Promise<Reply> {
    if (key === undefined) return work();
    const { organisationId, tokenId } = caller;
    const requestHash = sha256Of(JSON.stringify(request));
    const secret = Buffer.from(caller.privateKey, 'hex');
    return this.database.as(caller, async (db) => {
      await lock(db, `replay ${tokenId} ${key}`);
      const earlier = await db.replay.findFirst({ where: { tokenId, key } });
      if (earlier?.requestHash === requestHash)
        return JSON.parse(unseal(earlier.reply, secret)) as Reply;
      if (earlier) {
        throw new PlatformError(
          'idempotency-key-reused',
          'this idempotency key was used for another request',
        );
      }
      const reply = await work();
      await db.replay.createMany({
        data: {
          organisationId,
          tokenId,
          key,
          requestHash,
          reply: seal(JSON.stringify(reply), secret),
        },
      });
      return reply;
    });
  }
}

function seal(text: string, secret: Buffer): Buffer<ArrayBuffer> {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, secret, nonce);
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]);
}

function unseal(sealed: Uint8Array, secret: Buffer): string {
  const decipher = createDecipheriv(CIPHER, secret, sealed.subarray(0, NONCE_BYTES));
  decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
  const body = sealed.subarray(NONCE_BYTES, -TAG_BYTES);
  return Buffer.concat([decipher.update(body), decipher.final()]).toString();
}
