import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { HttpError } from '../http-error.ts';

// OWASP's setting for scrypt that takes least memory but one, 16 MiB, which a small gateway has.
const COST = { N: 2 ** 14, r: 8, p: 5 };
const MOST_WAITING = 16;

/** 192 random bits. The prefix lets a scanner find one that has leaked. */
export function newToken(): string {
  return `tl_${randomBytes(24).toString('base64url')}`;
}

/** What is kept of a token. It is too long to guess, so a quick hash is enough. */
export function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}

let queue: Promise<unknown> = Promise.resolve();
let waiting = 0;

/** One at a time, so that sign-ins take neither the memory nor the threads that alarms need. */
function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  if (waiting >= MOST_WAITING) {
    const message = 'too many people are signing in at once; try again in a moment';
    return Promise.reject(new HttpError(503, 'limit', message, { 'retry-after': '5' }));
  }
  waiting++;
  const work = (): Promise<Buffer> =>
    new Promise((resolve, reject) =>
      // Keyboards differ in how they compose an accent.
      scrypt(password.normalize('NFKC'), salt, 32, cost, (error, key) =>
        error ? reject(error) : resolve(key),
      ),
    );
  const result = queue.then(work).finally(() => waiting--);
  queue = result.catch(() => {});
  return result;
}

/** `scrypt:N:r:p:SALT:KEY`, so that the cost can rise without voiding stored passwords. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('hex'), key.toString('hex')].join(':');
}

/** Takes as long without a hash as with one, so that the time shows no user's name. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', key = ''] = hash?.split(':') ?? [];
  const cost = { N: Number(N), r: Number(r), p: Number(p) };
  const given = await derive(password, Buffer.from(salt, 'hex'), cost);
  const known = Buffer.from(key, 'hex');
  return known.length === given.length && timingSafeEqual(known, given);
}
