import { sleep } from '../../src/model/clock.ts';
import type { Outgoing } from '../../src/profiles/schema.ts';
import type { Scope, Template } from '../../src/profiles/template.ts';
import { LineSplitter } from '../kit/line-splitter.ts';
import { type Session, Waiter, type Wire } from '../kit/stream-source.ts';
import { NEWLINES } from './commands.ts';
import type { SerialSettings } from './config.ts';
import { Tl1Decoder } from './tl1.ts';

const DEFAULT_POLL = 60_000;
const DEFAULT_TIMEOUT = 10_000;
/** Unanswered commands, with nothing else heard, before the line is opened again. */
const SILENT_TRIES = 3;
const IGNORED_TRIES = 2;
/** Between fetches, so that equipment whose tags never run in order is not flooded. */
const FETCH_PAUSE = 250;
/** After a list that could not be used. */
const RETRY_PAUSE = 2000;
const QUICK_RETRIES = 3;
/** Many elements lock an account after a few failed logins in a short time. */
const LOGIN_PAUSE = 60_000;
/** "Privilege, login not active" and "illegal user code". */
const NOT_LOGGED_IN = ['PLNA', 'PIUC'];

interface Answer {
  code: string;
  error: string | undefined;
}

/** Logs in, fetches the present alarms whenever some may have been missed, and keeps the line alive. */
export class Tl1Session implements Session {
  readonly #wire: Wire;
  readonly #settings: SerialSettings;
  readonly #where: string;
  readonly #splitter: LineSplitter;
  readonly #answer: Waiter<Answer>;
  readonly #pause: Waiter<true>;
  // A tag from before a reconnection must not pass for the present one.
  #ctag = 100 + Math.floor(Math.random() * 800_000);
  #awaited: { ctag: string; lists: boolean } | undefined;
  /** How often in a row a command that uses remembered variables has had no answer. */
  readonly #ignored = new Map<string, number>();
  #wanted = true;
  #unanswered = 0;
  #heard = false;
  #locked = false;

  constructor(wire: Wire, settings: SerialSettings, where: string) {
    this.#wire = wire;
    this.#settings = settings;
    this.#where = where;
    this.#answer = new Waiter(wire);
    this.#pause = new Waiter(wire);
    const decoder = new Tl1Decoder(wire.engine, {
      lists: (ctag: string): boolean => this.#awaited?.ctag === ctag && this.#awaited.lists,
      progress: (ctag: string): void => {
        if (this.#awaited?.ctag === ctag) this.#answer.extend();
      },
      response: (ctag: string, code: string, error: string | undefined): void => {
        if (this.#awaited?.ctag === ctag) this.#answer.end({ code, error });
      },
      autonomous: (): void => {
        this.#heard = true;
        if (!this.#locked) wire.up();
      },
    });
    this.#splitter = new LineSplitter(wire.engine, decoder);
  }

  receive(chunk: Buffer): void {
    this.#splitter.push(chunk);
  }

  refresh(): void {
    this.#wanted = true;
    this.#pause.end(true);
  }

  async run(): Promise<void> {
    while (!this.#wire.signal.aborted && this.#unanswered < SILENT_TRIES) {
      const refusal = await this.#converse();
      if (refusal === undefined) continue;
      this.#locked = true;
      this.#wire.down(refusal);
      await sleep(this.#wire.context.clock, LOGIN_PAUSE, this.#wire.signal);
    }
  }

  /** Goes on until the element stops answering or forgets the login. Gives the reason if it refuses us. */
  async #converse(): Promise<string | undefined> {
    const { engine, context, signal } = this.#wire;
    const { send, poll = DEFAULT_POLL, audit } = engine.profile;
    const greeted = await this.#each(send?.connect, false);
    if (!greeted) return undefined;
    this.#wanted = true;
    let fetchedAt = 0;
    let stale = true;
    let spoiled = 0;
    // A login is also denied on a line that is logged in already, so the next command decides.
    for (let first = true; !signal.aborted; first = false) {
      const now = context.clock.monotonic();
      const fetching: boolean = this.#wanted || stale || now - fetchedAt >= (audit ?? Infinity);
      this.#wanted = false;
      context.count('polls');
      if (fetching) engine.beginList();
      const answer = await this.#each(fetching ? send?.fetch : send?.poll, fetching);
      if (fetching) {
        const whole = answer?.code === 'COMPLD' && send?.fetch?.length;
        if (!whole) engine.abandonList();
        stale = !whole || !engine.endList();
        fetchedAt = now;
      }
      if (!answer) return undefined;
      if (answer.code === 'DENY') {
        const outside = NOT_LOGGED_IN.includes(answer.error ?? '');
        if (first && (outside || greeted.code === 'DENY'))
          return this.#refusal(greeted.error ?? answer.error);
        if (outside) return undefined;
        if (fetching)
          engine.count('denied', `the request for present alarms: DENY ${answer.error ?? ''}`);
      }
      this.#locked = false;
      this.#wire.up();
      this.#wire.flush();
      await sleep(context.clock, Math.min(stale ? RETRY_PAUSE : FETCH_PAUSE, poll), signal);
      const retrying = stale && answer.code === 'COMPLD' && ++spoiled <= QUICK_RETRIES;
      if (!stale) spoiled = 0;
      if (!this.#wanted && !retrying)
        await this.#pause.wait(now + poll - context.clock.monotonic());
    }
    return undefined;
  }

  #refusal(error: string | undefined): string {
    const { configPath } = this.#wire.context;
    const code = error ? ` (${error})` : '';
    return this.#settings.user === undefined
      ? `the element on ${this.#where} wants a login${code}; set ${configPath}.user and password`
      : `the element on ${this.#where} denied the login of "${this.#settings.user}"${code}; check ${configPath}.user and password`;
  }

  /** The worst answer to these commands; undefined if one had none. */
  async #each(entries: readonly Outgoing[] = [], lists = false): Promise<Answer | undefined> {
    let worst: Answer = { code: 'COMPLD', error: undefined };
    for (const [text, scope, remembered] of this.#commands(entries)) {
      const name = text.text(scope.with({ ctag: '' })) as string;
      if (remembered && (this.#ignored.get(name) ?? 0) >= IGNORED_TRIES) continue;
      const answer = await this.#ask(text, scope, lists);
      if (remembered) {
        this.#ignored.set(name, answer ? 0 : (this.#ignored.get(name) ?? 0) + 1);
        // An element that lacks the command has those alarms in its main list.
        if (answer?.code === 'DENY' && answer.error?.startsWith('I')) continue;
      }
      if (!answer) return undefined;
      if (answer.code !== 'COMPLD') worst = answer;
    }
    return worst;
  }

  /** Each entry once for each set of variables that completes it, and whether that was remembered. */
  *#commands(entries: readonly Outgoing[]): Iterable<[Template, Scope, remembered: boolean]> {
    const { engine, remembered } = this.#wire;
    const { user, password } = this.#settings;
    const login = engine.scope.with({ user: quoted(user), password: quoted(password) });
    const seen = new Set<string | undefined>([undefined]);
    for (const [at, variables] of remembered.sets.entries()) {
      const scope = login.with(variables);
      for (const { text } of entries) {
        const name = text?.text(scope.with({ ctag: '' }));
        if (!text || seen.has(name)) continue;
        seen.add(name);
        yield [text, scope, at > 0];
      }
    }
  }

  async #ask(template: Template, scope: Scope, lists: boolean): Promise<Answer | undefined> {
    const { engine, context } = this.#wire;
    const { timeout = DEFAULT_TIMEOUT } = this.#settings;
    this.#ctag = (this.#ctag % 999_999) + 1;
    const ctag = String(this.#ctag);
    const command = template.text(scope.with({ ctag }));
    this.#awaited = { ctag, lists };
    this.#heard = false;
    this.#wire.write(command + NEWLINES[engine.profile.newline ?? 'crlf']);
    const answer = await this.#answer.wait(timeout);
    this.#awaited = undefined;
    this.#unanswered = answer || this.#heard ? 0 : this.#unanswered + 1;
    if (!answer) context.count('retries');
    if (this.#unanswered > 1) {
      this.#wire.down(
        `the element on ${this.#where} does not answer; check the cable and ${context.configPath}.baud`,
      );
    }
    return answer;
  }
}

/** A value that holds one of TL1's separators goes in quotes. */
function quoted(value: string | undefined): string | undefined {
  return value !== undefined && /[:;,"\s]/.test(value)
    ? `"${value.replace(/["\\]/g, '\\$&')}"`
    : value;
}
