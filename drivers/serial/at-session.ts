import { sleep } from '../../src/model/clock.ts';
import { LineSplitter } from '../kit/line-splitter.ts';
import { type Session, Waiter, type Wire } from '../kit/stream-source.ts';
import { AtDecoder } from './at.ts';
import { commandsOf } from './commands.ts';
import type { SerialSettings } from './config.ts';

const DEFAULT_POLL = 10_000;
const DEFAULT_TIMEOUT = 3000;
/** Between polls that unsolicited lines ask for. */
const POLL_PAUSE = 200;
/** Unanswered greetings before the line is opened again. */
const GREETINGS = 5;
/** A command that a living modem left unanswered twice in a row sits out this many polls. */
const POLLS_SKIPPED = 30;

/** Polls a modem, one command at a time. Any final result is an answer, ERROR included. */
export class AtSession implements Session {
  readonly #wire: Wire;
  readonly #where: string;
  readonly #timeout: number;
  readonly #decoder: AtDecoder;
  readonly #splitter: LineSplitter;
  readonly #answer: Waiter<true>;
  readonly #pause: Waiter<true>;
  readonly #ignored = new Map<string, { misses: number; skip: number }>();
  #wanted = false;

  constructor(wire: Wire, settings: SerialSettings, where: string) {
    this.#wire = wire;
    this.#where = where;
    this.#timeout = settings.timeout ?? DEFAULT_TIMEOUT;
    this.#answer = new Waiter(wire);
    this.#pause = new Waiter(wire);
    this.#decoder = new AtDecoder(wire.engine, () => {
      wire.up();
      this.#answer.end(true);
    });
    this.#splitter = new LineSplitter(wire.engine, this.#decoder);
  }

  receive(chunk: Buffer): void {
    this.#splitter.push(chunk);
  }

  refresh(): void {
    this.#wanted = true;
    this.#pause.end(true);
  }

  async run(): Promise<void> {
    const { engine, context, signal } = this.#wire;
    const { send, poll = DEFAULT_POLL } = engine.profile;
    const polled = commandsOf([...(send?.fetch ?? []), ...(send?.poll ?? [])], engine.scope);
    const setUp = commandsOf(send?.connect, engine.scope);
    while (await this.#greet()) {
      let alive = await this.#each(setUp);
      while (alive && !signal.aborted) {
        const began = context.clock.monotonic();
        this.#wanted = false;
        context.count('polls');
        alive = await this.#each(this.#decoder.takeReset() ? [...setUp, ...polled] : polled);
        if (!alive) break;
        this.#decoder.endOfPoll();
        this.#wire.flush();
        await sleep(context.clock, Math.min(poll, POLL_PAUSE), signal);
        if (!this.#wanted) await this.#pause.wait(began + poll - context.clock.monotonic());
      }
      this.#lost();
    }
  }

  async #greet(): Promise<boolean> {
    for (let tries = 0; tries < GREETINGS && !this.#wire.signal.aborted; tries++) {
      if (await this.#ask('AT')) return true;
      // The first may have met half a command in the modem's buffer.
      if (tries > 0) this.#lost();
    }
    return false;
  }

  #lost(): void {
    const { configPath } = this.#wire.context;
    this.#wire.down(
      `the modem on ${this.#where} does not answer AT; check that this is its command port, and ${configPath}.baud`,
    );
  }

  /** False if the modem has stopped answering. */
  async #each(commands: readonly string[]): Promise<boolean> {
    let asked = false;
    for (const command of commands) {
      const record = this.#ignored.get(command) ?? { misses: 0, skip: 0 };
      if (record.skip-- > 0) continue;
      asked = true;
      if (await this.#ask(command)) {
        this.#ignored.delete(command);
        continue;
      }
      this.#wire.context.count('retries');
      if (!(await this.#ask('AT'))) {
        this.#ignored.clear();
        return false;
      }
      this.#decoder.unanswered(command);
      const misses = record.misses + 1;
      this.#ignored.set(command, { misses, skip: misses > 1 ? POLLS_SKIPPED : 0 });
    }
    return asked || this.#ask('AT');
  }

  async #ask(command: string): Promise<boolean> {
    this.#decoder.sent(command);
    this.#wire.write(`${command}\r`);
    return (await this.#answer.wait(this.#timeout)) === true;
  }
}
