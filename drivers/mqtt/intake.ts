import { crc32 } from 'node:zlib';
import type { DriverContext, Positions } from '../../src/model/driver.ts';
import type { Reporter } from '../kit/reporter.ts';
import { Deliveries } from './deliveries.ts';
import type { PayloadDecoder } from './payload.ts';
import type { Publication } from './publish-reader.ts';
import { type Arrival, RetainedMessages } from './retained.ts';

/** With this many messages or observations waiting for the disk, reading stops. */
const MOST_UNCOMMITTED = 4096;

/** The connection that a message came by, which alone can acknowledge it. */
export interface Origin {
  acknowledge(ids: readonly number[]): void;
  whenRead(callback: () => void): void;
  hold(held: boolean): void;
}

/** Takes each message once, and acknowledges it after its commit. What arrives together shares one. */
export class MessageIntake {
  readonly #context: DriverContext;
  readonly #reporter: Reporter;
  readonly #decoder: PayloadDecoder;
  readonly #largestPayload: number;
  readonly #deliveries: Deliveries;
  readonly #retained: RetainedMessages;
  #origin: Origin | undefined;
  #sessionPresent = false;
  #ids: number[] = [];
  /** Messages since the last flush. */
  #gathered = 0;
  #uncommitted = 0;
  #mustSave = false;
  #lastTopic = { name: '', hash: 0 };
  #done: Promise<unknown> = Promise.resolve();

  constructor(
    context: DriverContext,
    reporter: Reporter,
    decoder: PayloadDecoder,
    largestPayload: number,
  ) {
    this.#context = context;
    this.#reporter = reporter;
    this.#decoder = decoder;
    this.#largestPayload = largestPayload;
    this.#deliveries = new Deliveries((name) => context.position(name));
    this.#retained = new RetainedMessages((name) => context.position(name));
    reporter.positions = (changes: boolean): Positions | undefined => this.#positions(changes);
  }

  connected(origin: Origin, sessionPresent: boolean): void {
    this.#flush();
    this.#origin = origin;
    this.#sessionPresent = sessionPresent;
    this.#mustSave = this.#deliveries.connected(sessionPresent);
    this.#flush();
  }

  message({ topic, payload, qos, dup, id }: Publication, arrival: Arrival): void {
    if (topic !== this.#lastTopic.name) this.#lastTopic = { name: topic, hash: crc32(topic) };
    const content = crc32(payload ?? '', this.#lastTopic.hash);
    const { engine } = this.#reporter;
    let repeat = false;
    if (qos === 1) {
      this.#ids.push(id);
      repeat = this.#deliveries.isRepeat(id, dup, content);
    }
    const session = {
      sessionPresent: this.#sessionPresent,
      queued: this.#sessionPresent && qos > 0,
    };
    const weight = repeat ? 'values' : this.#retained.weigh(topic, content, arrival, session);
    if (weight === 'values') this.#context.count('repeats');
    if (!payload) {
      engine.reject('oversized', `${topic}: larger than maxPayload, ${this.#largestPayload} bytes`);
    } else this.#decoder.decode(topic, payload, weight);
    this.#context.count('messages');
    if (this.#gathered++ === 0) setImmediate(() => this.#flush());
    // A socket gives megabytes in one turn of the event loop, and mosquitto overshoots its window.
    if (++this.#uncommitted === MOST_UNCOMMITTED) this.#throttle();
  }

  /** Resolves once all so far is committed and acknowledged. */
  drained(): Promise<unknown> {
    this.#flush();
    return this.#done;
  }

  #flush(): void {
    const origin = this.#origin;
    const ids = this.#ids;
    const mark = this.#deliveries.reached;
    const gathered = this.#gathered;
    this.#ids = [];
    this.#gathered = 0;
    const committed = this.#reporter.flush();
    this.#throttle();
    this.#done = committed.then((stored) => {
      this.#uncommitted -= gathered;
      if (!stored) return;
      origin?.acknowledge(ids);
      if (ids.length > 0 && this.#deliveries.worthSettling) {
        origin?.whenRead(() => this.#deliveries.settle(mark));
      }
      this.#throttle();
    });
  }

  /** What changes nothing can be handled again without harm, so it costs no write of its own. */
  #positions(changes: boolean): Positions | undefined {
    if (!changes && !this.#mustSave && !this.#deliveries.overdue) return undefined;
    this.#mustSave = false;
    return { ...this.#deliveries.save(), ...this.#retained.save() };
  }

  #throttle(): void {
    this.#origin?.hold(Math.max(this.#uncommitted, this.#reporter.uncommitted) >= MOST_UNCOMMITTED);
  }
}
