import { every, type Timer } from '../../src/model/clock.ts';
import { formatDuration } from '../../src/model/text.ts';
import type { Outgoing } from '../../src/profiles/schema.ts';
import { LineSplitter } from '../kit/line-splitter.ts';
import { decodeLine } from '../kit/lines.ts';
import { SilenceWatch } from '../kit/retry.ts';
import type { Session, Wire } from '../kit/stream-source.ts';
import { commandsOf, NEWLINES } from './commands.ts';
import type { SerialSettings } from './config.ts';

const DEFAULT_POLL = 30_000;
const DEFAULT_TIMEOUT = 3000;
/** Between a message's wish for the full state and the request, so that a burst makes one. */
const REFRESH_PAUSE = 200;

/** Listens to a console or an alarm panel, and sends what the profile says without waiting. */
export class LineSession implements Session {
  readonly #wire: Wire;
  readonly #settings: SerialSettings;
  readonly #where: string;
  readonly #splitter: LineSplitter;
  /** What may come back as an echo. */
  readonly #sent = new Set<string>();
  #silence: SilenceWatch | undefined;
  #refresh: Timer | undefined;
  /** When the oldest request went out that nothing has followed. */
  #askedAt: number | undefined;

  constructor(wire: Wire, settings: SerialSettings, where: string) {
    this.#wire = wire;
    this.#settings = settings;
    this.#where = where;
    this.#splitter = new LineSplitter(wire.engine, {
      line: (text: string): void => {
        // An echo proves nothing: a terminal server or a looped cable gives one too.
        if (!this.#sent.has(text) && decodeLine(wire.engine, text)) this.#heard();
      },
    });
  }

  receive(chunk: Buffer): void {
    this.#splitter.push(chunk);
  }

  refresh(): void {
    this.#refresh ??= this.#wire.context.clock.after(REFRESH_PAUSE, () => {
      this.#refresh = undefined;
      this.#send(this.#wire.engine.profile.send?.fetch);
    });
  }

  async run(): Promise<void> {
    const { engine, context, signal } = this.#wire;
    const { send = {}, poll = DEFAULT_POLL, audit, silence } = engine.profile;
    const timers: Timer[] = [];
    const ask = (): void => {
      context.count('polls');
      this.#askedAt ??= context.clock.monotonic();
      this.#send(send.poll);
    };
    await new Promise<unknown>((resolve) => {
      signal.addEventListener('abort', resolve);
      this.#silence = new SilenceWatch(context.clock, silence, () => {
        this.#wire.down(
          `${this.#where} has been silent for ${formatDuration(silence ?? 0)}; check the equipment, the cable and ${context.configPath}.baud`,
        );
        resolve(undefined);
      });
      this.#silence.heard();
      // Equipment that may be silent for ever is up as long as its line is open.
      if (!silence) this.#wire.open();
      this.#askedAt = context.clock.monotonic();
      this.#greet();
      if (send.poll) {
        ask();
        timers.push(every(context.clock, poll, ask));
      }
      if (audit) timers.push(every(context.clock, audit, () => this.#send(send.fetch)));
    });
    for (const timer of [...timers, this.#silence, this.#refresh]) timer?.cancel();
  }

  #heard(): void {
    const { engine, context } = this.#wire;
    const { poll = DEFAULT_POLL } = engine.profile;
    const { timeout = Math.min(DEFAULT_TIMEOUT, poll / 2) } = this.#settings;
    const waited = context.clock.monotonic() - (this.#askedAt ?? Infinity);
    this.#askedAt = undefined;
    this.#silence?.heard();
    this.#wire.up();
    // A pulled RS-232 cable closes nothing, so only a request without an answer shows it.
    if (waited > timeout) this.#greet();
  }

  #greet(): void {
    const { connect, fetch } = this.#wire.engine.profile.send ?? {};
    this.#send(connect);
    this.#send(fetch);
  }

  #send(entries: readonly Outgoing[] | undefined): void {
    const { engine } = this.#wire;
    const { user, password } = this.#settings;
    for (const command of commandsOf(entries, engine.scope.with({ user, password }))) {
      this.#sent.add(command.trim());
      this.#wire.write(command + NEWLINES[engine.profile.newline ?? 'crlf']);
    }
  }
}
