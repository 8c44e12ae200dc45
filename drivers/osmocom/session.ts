import { sleep } from '../../src/model/clock.ts';
import type { Outgoing } from '../../src/profiles/schema.ts';
import type { Template } from '../../src/profiles/template.ts';
import { type Session, Waiter, type Wire } from '../kit/stream-source.ts';
import { MOST_STATIONS, OsmocomDecoder } from './decoder.ts';
import { encodeControl, FrameReader, PONG } from './ipa.ts';

const DEFAULT_POLL = 5000;
/** Between polls that traps ask for. */
const POLL_PAUSE = 200;

class Unanswered extends Error {}

const isPerStation = (variable: Template): boolean =>
  variable.references.some(({ path }) => path[0] === 'bts' || path[0] === 'unreported');

/** Polls the profile's variables with GET, and again at once after a trap. It never sends SET. */
export class ControlSession implements Session {
  readonly #wire: Wire;
  readonly #where: string;
  readonly #timeout: number;
  readonly #reader = new FrameReader();
  readonly #decoder: OsmocomDecoder;
  readonly #answer: Waiter<boolean>;
  readonly #pause: Waiter<true>;
  #id = 0;
  #wanted = false;

  constructor(wire: Wire, where: string, timeout: number) {
    this.#wire = wire;
    this.#where = where;
    this.#timeout = timeout;
    this.#decoder = new OsmocomDecoder(wire.engine);
    this.#answer = new Waiter(wire);
    this.#pause = new Waiter(wire);
  }

  receive(chunk: Buffer): void {
    for (const frame of this.#reader.push(chunk)) {
      if (frame.kind === 'ping') this.#wire.write(PONG);
      else if (frame.kind === 'noise')
        this.#wire.engine.count('malformed', frame.bytes.toString('latin1'));
      else {
        this.#wire.up();
        const answer = this.#decoder.decode(frame.text);
        // A request that could not be parsed is refused under the id "err".
        if (answer?.id === String(this.#id) || answer?.id === 'err') this.#answer.end(answer.ok);
      }
    }
  }

  refresh(): void {
    this.#wanted = true;
    this.#pause.end(true);
  }

  async run(): Promise<void> {
    const { engine, context, signal } = this.#wire;
    const { send = {}, poll = DEFAULT_POLL } = engine.profile;
    try {
      await this.#getAll(send.connect ?? []);
      while (!signal.aborted) {
        const began = context.clock.monotonic();
        this.#wanted = false;
        context.count('polls');
        await this.#getAll([...(send.fetch ?? []), ...(send.poll ?? [])]);
        await sleep(context.clock, Math.min(poll, POLL_PAUSE), signal);
        if (!this.#wanted) await this.#pause.wait(began + poll - context.clock.monotonic());
      }
    } catch (error) {
      if (!(error instanceof Unanswered)) throw error;
      this.#wire.down(
        `${this.#where} does not answer; check that ${context.configPath}.port is the control interface and not the VTY`,
      );
    }
  }

  async #getAll(entries: readonly Outgoing[]): Promise<void> {
    const variables = entries.flatMap(({ text }) => text ?? []);
    for (const variable of variables) if (!isPerStation(variable)) await this.#get(variable);
    const perStation = variables.filter(isPerStation);
    const { stations } = this.#decoder;
    for (let bts = 0; bts < (stations ?? MOST_STATIONS); bts++) {
      let exists = false;
      for (const variable of perStation) exists = (await this.#get(variable, bts)) || exists;
      // Without a count, the first station that does not exist ends the round.
      if (!exists && stations === undefined) break;
    }
  }

  async #get(variable: Template, bts?: number): Promise<boolean> {
    const unreported = bts !== undefined && this.#decoder.unreported.has(bts) ? bts : undefined;
    const name = variable.text(this.#wire.engine.scope.with({ bts, unreported }));
    if (name === undefined) return false;
    this.#id = (this.#id % 1_000_000) + 1;
    this.#wire.write(encodeControl(`GET ${this.#id} ${name}`));
    const answer = await this.#answer.wait(this.#timeout);
    if (answer === undefined) throw new Unanswered();
    return answer;
  }
}
