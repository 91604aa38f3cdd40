import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { sha256Of } from '../sha256.js';

export const SHORTEST_PASSWORD = 12;

// One of OWASP's equivalent settings, in 32 MB. It is stored with each hash, so it can be raised.
const COST = { N: 2 ** 15, r: 8, p: 3 };
const KEY_BYTES = 32;

/** The prefix lets secret scanners, and people, tell what one is. It is too random to need a slow hash. */
export function newSecret(kind: 'token' | 'session' | 'invite' | 'reset' | 'hook' | 'sso'): {
  secret: string;
  hash: string;
} {
  const secret = `pinchoff_${kind}_${randomBytes(24).toString('hex')}`;
  return { secret, hash: sha256Of(secret) };
}

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(
      password.normalize('NFKC'),
      salt,
      KEY_BYTES,
      { ...cost, maxmem: 256 * cost.N * cost.r },
      (error, key) => (error ? reject(error) : resolve(key)),
    ),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  const key = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt, key.toString('hex')].join('$');
}

/** Takes as long without a hash, so that timing does not tell who has an account. */
export async function passwordMatches(
  password: string,
  hash: string | null | undefined,
): Promise<boolean> {
  if (!hash) return hashPassword(password).then(() => false);
  const [, N, r, p, salt, key] = hash.split('$');
  const derived = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(derived, Buffer.from(key, 'hex'));
}

export function daysFromNow(days: number): Date {
  return new Date(Date.now() + days * 86_400_000);
}
