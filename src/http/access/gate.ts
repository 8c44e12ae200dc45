import type { Clock } from '../../model/clock.ts';
import type { Logger } from '../../model/logger.ts';
import { formatDuration } from '../../model/text.ts';
import { type HttpSettings, isWeakToken } from '../config.ts';
import { HttpError } from '../http-error.ts';
import { GuessLimit, networkOf } from './guess-limit.ts';
import type { Caller } from './roles.ts';
import { digestOf, isPassword } from './secrets.ts';
import { type User, type Users, userKey } from './users.ts';

const COMPLAIN_EVERY = 60_000;
const MOST_REMEMBERED = 4096;

function remember(set: Set<string>, key: string): void {
  if (set.size >= MOST_REMEMBERED && !set.has(key)) set.delete(set.keys().next().value as string);
  set.add(key);
}

function tooMany(what: string, wait: number): HttpError {
  const seconds = Math.ceil(wait / 1000);
  const message = `too many wrong ${what}; try again in ${formatDuration(seconds * 1000)}`;
  return new HttpError(429, 'limit', message, { 'retry-after': String(seconds) });
}

/** Finds out who a caller on TCP is, and slows down whoever guesses. */
export class Gate {
  readonly #users: Users | undefined;
  readonly #clock: Clock;
  readonly #log: Logger;
  readonly #tokens: GuessLimit;
  readonly #passwordsFrom: GuessLimit;
  readonly #passwordsOf: GuessLimit;
  /** An address with a token or user that it has proved, which another's guesses must not lock out. */
  readonly #proved = new Set<string>();
  /** An address with a token that failed. A script that repeats an old one guesses nothing. */
  readonly #failed = new Set<string>();
  readonly #refusals = {
    tokens: { count: 0, at: -Infinity },
    passwords: { count: 0, at: -Infinity },
  };

  constructor(users: Users | undefined, clock: Clock, log: Logger) {
    this.#users = users;
    this.#clock = clock;
    this.#log = log;
    this.#tokens = new GuessLimit(clock, 10, 5000);
    this.#passwordsFrom = new GuessLimit(clock, 10, 10_000);
    this.#passwordsOf = new GuessLimit(clock, 20, 60_000);
  }

  /** Throws 401 or 429 unless the `Authorization` header holds a valid token. */
  identify(header: string | undefined, address: string, settings: HttpSettings): Caller {
    if (header === undefined) throw this.#unauthorised(false);
    const token = /^bearer +(.+)$/i.exec(header)?.[1] ?? '';
    // Digests are compared, so the time taken shows neither a token's length nor its start.
    const digest = digestOf(token);
    const is = (known: string | undefined): boolean =>
      known !== undefined && digestOf(known) === digest;
    let caller = this.#users?.callerOf(digest);
    if (is(settings.readToken)) caller = { via: 'configuration', role: 'viewer' };
    if (is(settings.token)) caller = { via: 'configuration', role: 'administrator' };

    const network = networkOf(address);
    const pair = `${network} ${digest}`;
    // A strong token cannot be found by guessing, so accepting it at any time gives nothing away.
    if (caller && (!isWeakToken(token) || this.#proved.has(pair))) return caller;
    const repeated = !caller && this.#failed.has(pair);
    const wait = repeated ? 0 : this.#tokens.wait(network);
    if (caller && wait === 0) {
      remember(this.#proved, pair);
      return caller;
    }
    this.#complain('tokens', address, wait);
    if (wait > 0) throw tooMany('tokens came from this address', wait);
    if (!repeated) this.#tokens.count(network);
    remember(this.#failed, pair);
    throw this.#unauthorised(true);
  }

  /** Rejects with 401 or 429 unless this is the user's password. */
  async checkPassword(name: string, password: string, address: string): Promise<User> {
    const [network, key] = [networkOf(address), userKey(name)];
    const pair = `${network} ${key}`;
    const limits: [GuessLimit, string][] = this.#proved.has(pair)
      ? [[this.#passwordsFrom, pair]]
      : [
          [this.#passwordsFrom, network],
          [this.#passwordsOf, key],
        ];
    const wait = Math.max(...limits.map(([limit, whose]) => limit.wait(whose)));
    if (wait > 0) {
      this.#complain('passwords', address, wait);
      throw tooMany('passwords', wait);
    }
    // Counted first, or guesses that are sent together would all be tried.
    for (const [limit, whose] of limits) limit.count(whose);
    const hash = this.#users?.find(name)?.password;
    const right = await isPassword(password, hash);
    const user = this.#users?.find(name);
    if (!right || !user || user.password !== hash) {
      // The name is left out unless it is a user's: people type their password there.
      this.#complain('passwords', user ? `${address} for ${user.name}` : address, 0);
      throw new HttpError(401, 'forbidden', 'the name or the password is wrong', {
        'www-authenticate': 'Bearer realm="trapline"',
      });
    }
    for (const [limit, whose] of limits) limit.refund(whose);
    remember(this.#proved, pair);
    return user;
  }

  #unauthorised(given: boolean): HttpError {
    const message = `the token is ${given ? 'not accepted' : 'missing'}; send "Authorization: Bearer TOKEN" with a user's token, or the value of http.token or http.readToken`;
    const challenge = `Bearer realm="trapline"${given ? ', error="invalid_token"' : ''}`;
    return new HttpError(401, 'forbidden', message, { 'www-authenticate': challenge });
  }

  /** Logs once a minute, and at each tenfold of the count, so that a flood shows and fills no log. */
  #complain(kind: 'tokens' | 'passwords', from: string, wait: number): void {
    const refusals = this.#refusals[kind];
    const now = this.#clock.monotonic();
    if (!/^10+$/.test(String(++refusals.count)) && now - refusals.at < COMPLAIN_EVERY) return;
    refusals.at = now;
    const slowed = wait > 0 ? ', which now has to wait between tries' : '';
    this.#log.warn(
      `http: refused a wrong ${kind.slice(0, -1)} from ${from}${slowed} (${refusals.count} so far)`,
    );
  }
}
