import type { Actor } from '../../model/alarm.ts';
import type { Clock } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import { Listeners } from '../../model/listeners.ts';
import type { Storage, StoredMap, Transaction } from '../../model/storage.ts';
import type { Caller, Role } from './roles.ts';

export interface UserToken {
  name: string;
  digest: string;
  createdAt: number;
  expiresAt?: number;
}

export interface User {
  name: string;
  role: Role;
  /** A hash. Without one the user has tokens alone. */
  password?: string;
  createdAt: number;
  tokens: readonly UserToken[];
}

interface Session {
  user: string;
  startedAt: number;
  /** The salt of the password that opened it, so that a new password ends it. */
  salt: string;
}

export interface UserStorage {
  storage: Storage;
  /** Records a change to the users, in the transaction that makes it. */
  audit(tx: Transaction, actor: Actor, text: string): void;
}

const MOST_USERS = 1000;
const MOST_TOKENS = 32;
const MOST_SESSIONS = 32;
const SESSION_IDLE = 12 * 3_600_000;
const SESSION_LONGEST = 30 * 86_400_000;

/** Phones capitalise the first letter of a name, so case tells no users apart. */
export const userKey = (name: string): string => name.normalize('NFKC').toLowerCase();
const saltOf = (user: User): string => user.password?.split(':')[4] ?? '';

/** The named users, with their tokens and sign-ins. No secret is kept but as a hash. */
export class Users {
  /** Somebody may have lost access. */
  readonly changed = new Listeners();
  readonly #options: UserStorage;
  readonly #clock: Clock;
  readonly #users: StoredMap<User>;
  readonly #stored: StoredMap<Session>;
  /** By digest. Memory decides, so that people can sign in to see that the disk has failed. */
  readonly #sessions = new Map<string, Session & { usedAt: number }>();
  #tokens: Map<string, [User, UserToken]> | undefined;

  constructor(options: UserStorage, clock: Clock) {
    const { storage } = options;
    this.#options = options;
    this.#clock = clock;
    this.#users = storage.map('users');
    this.#stored = storage.map('sessions');
    for (const [digest, session] of this.#stored.entries())
      this.#sessions.set(digest, { ...session, usedAt: storage.steady() });
  }

  get all(): User[] {
    return [...this.#users.values()].sort((a, b) => a.name.localeCompare(b.name));
  }

  get havePasswords(): boolean {
    return [...this.#users.values()].some(({ password }) => password !== undefined);
  }

  find(name: string): User | undefined {
    return this.#users.get(userKey(name));
  }

  named(name: string): User {
    const user = this.find(name);
    if (user) return user;
    const message = `there is no user ${JSON.stringify(name)}; see "trapline users"`;
    throw new TraplineError('not-found', message);
  }

  /** Whose token or session has this digest, with the role that they have now. */
  callerOf(digest: string): Caller | undefined {
    this.#tokens ??= new Map(
      this.all.flatMap((user) => user.tokens.map((token) => [token.digest, [user, token]])),
    );
    const [owner, token] = this.#tokens.get(digest) ?? [];
    if (owner && this.#clock.now() < (token?.expiresAt ?? Infinity))
      return { via: 'token', role: owner.role, user: owner.name, digest };
    const session = this.#sessions.get(digest);
    const user = session && this.find(session.user);
    if (!session || !user || this.#hasEnded(session)) return undefined;
    session.usedAt = this.#options.storage.steady();
    return { via: 'session', role: user.role, user: user.name, digest };
  }

  add(actor: Actor, user: Pick<User, 'name' | 'role' | 'password'>): Promise<User> {
    return this.#put(actor, `Added the user ${user.name} as ${user.role}`, () => {
      if (this.find(user.name)) {
        const message = `there is a user ${JSON.stringify(user.name)} already; change it, or choose another name`;
        throw new TraplineError('conflict', message);
      }
      if (this.#users.size >= MOST_USERS)
        throw new TraplineError('limit', `there are ${MOST_USERS} users already; remove one`);
      return { ...user, createdAt: this.#clock.now(), tokens: [] };
    });
  }

  setRole(actor: Actor, name: string, role: Role): Promise<User> {
    return this.#put(actor, `Gave ${name} the role ${role}`, () => ({ ...this.named(name), role }));
  }

  setPassword(actor: Actor, name: string, password: string): Promise<User> {
    const change = (): User => ({ ...this.named(name), password });
    return this.#put(actor, `Changed the password of ${name}`, change);
  }

  addToken(actor: Actor, name: string, token: UserToken): Promise<User> {
    return this.#put(actor, `Made the token ${token.name} for ${name}`, () => {
      const user = this.named(name);
      if (user.tokens.some((other) => other.name === token.name)) {
        const message = `${name} has a token ${JSON.stringify(token.name)} already; revoke it, or name this one otherwise`;
        throw new TraplineError('conflict', message);
      }
      if (user.tokens.length >= MOST_TOKENS)
        throw new TraplineError('limit', `${name} has ${MOST_TOKENS} tokens already; revoke one`);
      return { ...user, tokens: [...user.tokens, token] };
    });
  }

  revokeToken(actor: Actor, name: string, token: string): Promise<User> {
    return this.#put(actor, `Revoked the token ${token} of ${name}`, () => {
      const user = this.named(name);
      const tokens = user.tokens.filter((each) => each.name !== token);
      if (tokens.length < user.tokens.length) return { ...user, tokens };
      const message = `${name} has no token ${JSON.stringify(token)}; see "trapline users"`;
      throw new TraplineError('not-found', message);
    });
  }

  remove(actor: Actor, name: string): Promise<User> {
    return this.#commit(actor, `Removed the user ${name}`, (tx) => {
      const user = this.named(name);
      this.#users.delete(tx, userKey(name));
      return user;
    });
  }

  async startSession(user: User, digest: string): Promise<void> {
    const own = [...this.#sessions].filter(([, session]) => session.user === user.name);
    own.sort(([, a], [, b]) => b.usedAt - a.usedAt);
    for (const [old] of own.slice(MOST_SESSIONS - 1)) this.#sessions.delete(old);
    const now = this.#options.storage.steady();
    this.#sessions.set(digest, {
      user: user.name,
      salt: saltOf(user),
      startedAt: now,
      usedAt: now,
    });
    await this.#saveSessions();
  }

  async endSession(digest: string): Promise<void> {
    this.#sessions.delete(digest);
    this.changed.emit();
    await this.#saveSessions();
  }

  #hasEnded(session: Session & { usedAt: number }): boolean {
    const now = this.#options.storage.steady();
    const user = this.find(session.user);
    if (!user || saltOf(user) !== session.salt) return true;
    return now - session.usedAt > SESSION_IDLE || now - session.startedAt > SESSION_LONGEST;
  }

  async #saveSessions(): Promise<void> {
    for (const [digest, session] of this.#sessions)
      if (this.#hasEnded(session)) this.#sessions.delete(digest);
    const save = (tx: Transaction): void => {
      for (const [digest] of [...this.#stored.entries()])
        if (!this.#sessions.has(digest)) this.#stored.delete(tx, digest);
      for (const [digest, { usedAt: _, ...session }] of this.#sessions)
        if (!this.#stored.has(digest)) this.#stored.set(tx, digest, session);
    };
    // A failing disk is reported elsewhere, and the next sign-in saves all that is owed.
    await this.#options.storage.attempt(save).catch(() => {});
  }

  #put(actor: Actor, words: string, make: () => User): Promise<User> {
    return this.#commit(actor, words, (tx) => {
      const user = make();
      this.#users.set(tx, userKey(user.name), user);
      return user;
    });
  }

  #commit(actor: Actor, words: string, job: (tx: Transaction) => User): Promise<User> {
    return this.#options.storage.attempt((tx) => {
      const user = job(tx);
      this.#options.audit(tx, actor, words);
      tx.afterCommit(() => {
        this.#tokens = undefined;
        this.changed.emit();
      });
      return user;
    });
  }
}
