import type { Timer } from '../../../src/model/clock.ts';
import {
  APP,
  EMPTY,
  GET_DEVICE_ID,
  hexByte,
  isBridged,
  NODE_BUSY,
  SEND_MESSAGE,
  splitMessage,
  TIMED_OUT,
} from './message.ts';
import { type Connection, ignore, type LinkContext, type Reply } from './transport.ts';
import { type IpmiRequest, type IpmiResponse, LinkError } from './types.ts';
import { Window } from './window.ts';

/** A request that someone waits for. It can outlive a session. */
export interface Job {
  request: IpmiRequest;
  resolve(response: IpmiResponse): void;
  reject(error: LinkError): void;
  /** It was in flight when a session was lost. */
  orphaned: boolean;
}

interface Flight {
  job: Job;
  sequence: number;
  sends: number;
  /** The sends that may still bring a reply. */
  unanswered: number;
  /** When it is given up or sent again; undefined while it waits for room in the window. */
  deadline: number | undefined;
  crowded: boolean;
  /** The BMC has passed it to another controller. */
  acknowledged: boolean;
  /** The BMC said that it was busy. */
  refusal: number | undefined;
  repliesAtSend: number;
}

const SEQUENCES = 64;
const BUSY_PAUSE = 50;
/** Lost arbitration and a bus error, from Send Message (22.7). */
const BUS_CONTENTION = [0x81, 0x82];
/** So many silences in a row, and what waits for that controller is not sent. */
const SILENCES_OF_DEAD_CONTROLLER = 3;
const PROBE: IpmiRequest = { netFn: APP, command: GET_DEVICE_ID };

const targetOf = ({ owner = 0, channel = 0 }: IpmiRequest): number => (channel << 8) | owner;

/** Runs the jobs of a queue over one connection: several at a time, matched and retried. */
export class Pipeline {
  readonly window: Window;
  readonly #context: LinkContext;
  readonly #connection: Connection;
  readonly #queue: Job[];
  // Not a Map: the tables that one outgrows link to each other, and carry every finished flight
  // into V8's old generation.
  readonly #flights: Flight[] = [];
  /** Until when a late reply could still come under each sequence number. */
  readonly #taintedUntil = new Float64Array(SEQUENCES).fill(-Infinity);
  readonly #silences = new Map<number, number>();
  /** Jobs that got no answer, kept until a probe shows whether the session is alive. */
  readonly #suspects: Job[] = [];
  #lastSequence = 0;
  #airborne = 0;
  #replies = 0;
  #timer: Timer | undefined;
  #timerAt = Infinity;
  #stopped = false;

  constructor(context: LinkContext, connection: Connection, queue: Job[], window: number) {
    this.window = new Window(window);
    this.#context = context;
    this.#connection = connection;
    this.#queue = queue;
    connection.onReply = (reply: Reply): void => this.#receive(reply);
  }

  /** Sends what the window has room for: first what must go again, then new jobs. A probe goes alone. */
  pump(): void {
    if (this.#stopped) return;
    if (this.#flights.length > this.#airborne) {
      for (const flight of this.#flights) {
        const held = this.#suspects.length > 0 && flight.job.request !== PROBE;
        if (flight.deadline === undefined && !held && this.#airborne < this.window.size)
          this.#send(flight);
      }
    }
    while (this.#airborne < this.window.size && this.#suspects.length === 0) {
      const job = this.#queue.shift();
      if (!job) return;
      this.#send(this.#board(job));
    }
  }

  /** Gives back the jobs that were begun and not finished. */
  stop(): Job[] {
    this.#stopped = true;
    this.#timer?.cancel();
    this.#connection.onReply = ignore;
    const jobs = [...this.#suspects, ...this.#flights.splice(0).map(({ job }) => job)];
    return jobs.filter(({ request }) => request !== PROBE);
  }

  // Every Get Sensor Reading looks alike, so a late reply under a reused number would become
  // another sensor's value. A number whose reply may still come is used last.
  #board(job: Job): Flight {
    const now = this.#context.clock.monotonic();
    let sequence = -1;
    let soonest = Infinity;
    for (let step = 1; step <= SEQUENCES && soonest > now; step++) {
      const candidate = (this.#lastSequence + step) % SEQUENCES;
      const until = this.#taintedUntil[candidate] as number;
      if (until < soonest && !this.#flightOf(candidate)) [sequence, soonest] = [candidate, until];
    }
    this.#lastSequence = sequence;
    const flight: Flight = {
      job,
      sequence,
      sends: 0,
      unanswered: 0,
      deadline: undefined,
      crowded: false,
      acknowledged: false,
      refusal: undefined,
      repliesAtSend: 0,
    };
    this.#flights.push(flight);
    return flight;
  }

  #flightOf(sequence: number): Flight | undefined {
    return this.#flights.find((flight) => flight.sequence === sequence);
  }

  #send(flight: Flight): void {
    const { clock, timeout, counters } = this.#context;
    if (flight.sends++ > 0) counters.retries++;
    flight.unanswered++;
    flight.crowded = this.#airborne++ > 0;
    flight.acknowledged = false;
    flight.refusal = undefined;
    flight.repliesAtSend = this.#replies;
    flight.deadline = clock.monotonic() + timeout;
    this.#wakeAt(flight.deadline);
    this.#connection.send(flight.job.request, flight.sequence);
  }

  #ground(flight: Flight): void {
    if (flight.deadline !== undefined) this.#airborne--;
    flight.deadline = undefined;
  }

  #remove(flight: Flight): void {
    const { clock, timeout } = this.#context;
    this.#ground(flight);
    const at = this.#flights.indexOf(flight);
    if (at >= 0) this.#flights.splice(at, 1);
    if (flight.unanswered > 0)
      this.#taintedUntil[flight.sequence] = clock.monotonic() + Math.max(10_000, 5 * timeout);
  }

  #receive(reply: Reply): void {
    const { counters } = this.#context;
    if (reply.data.length === 0) return void counters.malformed++;
    this.#replies++;
    const flight = this.#flightOf(reply.sequence);
    if (!flight) return void counters.duplicates++;
    const { request } = flight.job;
    const answers = (each: Reply): boolean =>
      each.netFn === (request.netFn | 1) && each.command === request.command;
    if (answers(reply)) {
      this.#answer(flight, reply.data, reply.data[0] === NODE_BUSY);
      return;
    }
    if (!isBridged(request) || reply.netFn !== (APP | 1) || reply.command !== SEND_MESSAGE) {
      return void counters.duplicates++;
    }
    const code = reply.data[0] as number;
    if (code !== 0) {
      const busy = code === NODE_BUSY || BUS_CONTENTION.includes(code);
      this.#answer(flight, reply.data.subarray(0, 1), busy);
      return;
    }
    // The controller's reply comes inside the acknowledgement, inside a second one, or bare.
    // BMCs rewrite the inner header without mending its checksums, so those are not checked.
    const inner = splitMessage(reply.data.subarray(1));
    if (inner && inner.data.length > 0 && answers(inner))
      this.#answer(flight, inner.data, inner.data[0] === NODE_BUSY);
    else flight.acknowledged = true;
  }

  #answer(flight: Flight, body: Buffer, busy: boolean): void {
    const code = body[0] as number;
    flight.unanswered--;
    if (busy && (flight.crowded || flight.sends < this.#context.tries)) {
      if (flight.deadline === undefined || flight.refusal !== undefined) return;
      if (flight.crowded) this.window.dropped();
      flight.refusal = code;
      flight.deadline = this.#context.clock.monotonic() + BUSY_PAUSE;
      this.#wakeAt(flight.deadline);
      return;
    }
    this.#remove(flight);
    if (flight.sends === 1) this.window.answered();
    if (isBridged(flight.job.request)) this.#silences.delete(targetOf(flight.job.request));
    flight.job.resolve({ code, data: body.subarray(1) });
    this.pump();
    if (this.#flights.length === 0) this.#rest();
  }

  // One timer serves all flights: a timer for each would cost more than its cryptography.
  #wakeAt(time: number): void {
    if (time >= this.#timerAt) return;
    const { clock } = this.#context;
    this.#timer?.cancel();
    this.#timerAt = time;
    // After a stall of the event loop, timers run before the replies that are already waiting.
    this.#timer = clock.after(Math.ceil(time - clock.monotonic()), () =>
      setImmediate(() => this.#expire()),
    );
  }

  /** Waking an idle process for nothing costs as much as several requests. */
  #rest(): void {
    this.#timer?.cancel();
    this.#timerAt = Infinity;
  }

  #expire(): void {
    const now = this.#context.clock.monotonic();
    this.#rest();
    for (const flight of [...this.#flights]) {
      if (this.#stopped) return;
      if (flight.deadline === undefined) continue;
      if (flight.deadline > now) this.#wakeAt(flight.deadline);
      else this.#overdue(flight);
    }
    this.pump();
  }

  #overdue(flight: Flight): void {
    const { request } = flight.job;
    this.#ground(flight);
    if (flight.refusal !== undefined) return;
    const crowdedOut = flight.crowded && !flight.acknowledged;
    if (crowdedOut) this.window.dropped();
    const brief = request === PROBE || flight.acknowledged;
    const tries = brief ? Math.min(2, this.#context.tries) : this.#context.tries;
    // A BMC that drops overlapping requests gets one more chance, now that the window is smaller.
    if (!request.once && flight.sends < tries + Number(crowdedOut && flight.sends === 1)) return;
    this.#remove(flight);
    const alive = this.#replies > flight.repliesAtSend;
    if (request === PROBE) {
      if (alive) this.#acquit();
      else this.#connection.onLost('it stopped answering');
    } else if (alive) {
      this.#giveUp(flight.job);
    } else if (this.#suspects.push(flight.job) === 1) {
      this.#board({
        request: PROBE,
        resolve: (): void => this.#acquit(),
        reject: ignore,
        orphaned: false,
      });
    }
  }

  #acquit(): void {
    for (const job of this.#suspects.splice(0)) this.#giveUp(job);
  }

  #giveUp({ request, resolve, reject }: Job): void {
    this.#context.counters.timeouts++;
    if (!isBridged(request)) {
      reject(unansweredError(request));
      return;
    }
    const silence = { code: TIMED_OUT, data: EMPTY };
    const target = targetOf(request);
    const silences = (this.#silences.get(target) ?? 0) + 1;
    this.#silences.set(target, silences);
    resolve(silence);
    if (silences < SILENCES_OF_DEAD_CONTROLLER) return;
    for (const job of this.#queue.splice(0)) {
      if (targetOf(job.request) === target) job.resolve(silence);
      else this.#queue.push(job);
    }
  }
}

export function unansweredError({ netFn, command }: IpmiRequest): LinkError {
  return new LinkError(
    'ipmi.timeout',
    `the BMC did not answer command ${hexByte(command)} of netFn ${hexByte(netFn)}; try a longer timeout`,
  );
}
