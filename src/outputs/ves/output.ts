import type { Timer } from '../../model/clock.ts';
import { messageOf } from '../../model/errors.ts';
import { below, HttpReceiver } from '../http-receiver.ts';
import { type Output, type OutputContext, RetryLater, type Sendable } from '../output.ts';
import type { VesEntry } from './config.ts';
import { eventOf, heartbeatOf, type VesEvent } from './events.ts';

const VERSION = { 'X-MinorVersion': '2', 'X-PatchVersion': '1', 'X-LatestVersion': '7.2.1' };
/** A request should stay under 1 MB. */
const MOST_BYTES = 900_000;
const AFTER_BACKLOG = 500;

interface Request {
  domain: string;
  events: string[];
  ids: string[];
  bytes: number;
}

function post(
  receiver: HttpReceiver,
  { url }: VesEntry,
  events: readonly string[],
  signal: AbortSignal,
): Promise<unknown> {
  const [path, body] =
    events.length === 1
      ? ['/eventListener/v7', `{"event":${events[0]}}`]
      : ['/eventListener/v7/eventBatch', `{"eventList":[${events.join()}]}`];
  return receiver.send(below(url.path, path), body, signal, VERSION);
}

/** In order. Each has one domain. */
function requestsOf(events: readonly VesEvent[], done: ReadonlySet<string>): Request[] {
  const requests: Request[] = [];
  for (const event of events) {
    const { domain, eventId, sequence } = event.commonEventHeader;
    const id = `${sequence} ${eventId}`;
    if (done.has(id)) continue;
    const json = JSON.stringify(event);
    const bytes = Buffer.byteLength(json) + 1;
    let last = requests.at(-1);
    if (last?.domain !== domain || last.bytes + bytes > MOST_BYTES) {
      last = { domain, events: [], ids: [], bytes: 0 };
      requests.push(last);
    }
    last.events.push(json);
    last.ids.push(id);
    last.bytes += bytes;
  }
  return requests;
}

class Ves implements Output<Sendable> {
  readonly batchSize: number;
  problem: string | undefined;
  readonly #entry: VesEntry;
  readonly #context: OutputContext;
  readonly #sender: string;
  readonly #receiver: HttpReceiver;
  readonly #closing = new AbortController();
  /** What has gone of a batch that failed, so that it is not repeated. */
  readonly #done = new Set<string>();
  #timer: Timer | undefined;

  constructor(entry: VesEntry, context: OutputContext) {
    this.batchSize = entry.batch;
    this.#entry = entry;
    this.#context = context;
    this.#sender = context.senderName ?? 'manager';
    this.#receiver = new HttpReceiver(entry);
    this.#beatIn(Math.min(AFTER_BACKLOG, entry.heartbeat ?? 0));
  }

  async write(batch: readonly Sendable[], signal: AbortSignal): Promise<void> {
    const events = batch.flatMap((each) => eventOf(each, this.#entry, this.#sender) ?? []);
    for (const { events: own, ids } of requestsOf(events, this.#done)) {
      await post(this.#receiver, this.#entry, own, signal);
      this.problem = undefined;
      for (const id of ids) this.#done.add(id);
    }
    for (const { commonEventHeader: header } of events) {
      this.#done.delete(`${header.sequence} ${header.eventId}`);
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#timer?.cancel();
    this.#receiver.close();
  }

  #beatIn(ms: number): void {
    const { heartbeat } = this.#entry;
    if (heartbeat === null || this.#closing.signal.aborted) return;
    this.#timer = this.#context.clock.after(ms, async () =>
      this.#beatIn(await this.#beat(heartbeat)),
    );
  }

  /** Resolves with the time until the next. */
  async #beat(interval: number): Promise<number> {
    const { clock, backlog } = this.#context;
    // A heartbeat says that the collector has everything, so the backlog goes first.
    if (backlog() > 0) return Math.min(AFTER_BACKLOG, interval);
    const start = clock.monotonic();
    try {
      const event = JSON.stringify(heartbeatOf(this.#sender, clock.now(), interval));
      await post(this.#receiver, this.#entry, [event], this.#closing.signal);
      this.problem = undefined;
      return start + interval - clock.monotonic();
    } catch (error) {
      this.problem = messageOf(error);
      return Math.max(Math.min(interval, 10_000), error instanceof RetryLater ? error.pause : 0);
    }
  }
}

export function open(entry: VesEntry, context: OutputContext): Output<Sendable> {
  return new Ves(entry, context);
}

export async function probe(entry: VesEntry, signal: AbortSignal, sender: string): Promise<string> {
  if (entry.heartbeat === null) return '';
  const receiver = new HttpReceiver(entry);
  const event = JSON.stringify(heartbeatOf(sender, Date.now(), entry.heartbeat));
  await post(receiver, entry, [event], signal).finally(() => receiver.close());
  return 'the collector took a heartbeat';
}
