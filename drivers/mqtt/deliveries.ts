/** Kept although acknowledged, for a broker that restarts from a slightly older store. */
const ALWAYS_KEPT = 128;
/** Well below 65,535, where a packet identifier comes round again. */
const CAPACITY = 16_384;
/** Entries in one stored position, so that a commit writes little more than what is new. */
const SEGMENT = 64;
/** A packet identifier and a hash. */
const ENTRY_BYTES = 6;
const SEGMENT_BYTES = SEGMENT * ENTRY_BYTES;

/** Deliveries are counted from 0, and those from `from` up to `to` are kept. */
interface Span {
  from: number;
  to: number;
  /** Some brokers take the lowest free identifier, so a new message can look like an old one. */
  reusesIds: boolean;
}

const offsetOf = (ordinal: number): number => (ordinal % CAPACITY) * ENTRY_BYTES;

/**
 * The QoS 1 messages whose acknowledgement the broker may not have seen. It sends those again, in
 * order, with DUP set and the same packet identifier (MQTT 3.1.1, section 4.4). DUP alone says
 * nothing, since the first copy may never have reached the journal.
 */
export class Deliveries {
  readonly #ring = Buffer.alloc(CAPACITY * ENTRY_BYTES);
  /** Where in the ring each identifier was last put. */
  readonly #slots = new Uint16Array(65_536);
  readonly #span: Span;
  #savedTo: number;
  /** What is sent again comes in order, and before anything new. */
  #replayFrom = 0;

  constructor(position: (name: string) => unknown) {
    this.#span = {
      from: 0,
      to: 0,
      reusesIds: false,
      ...(position('deliveries') as Span | undefined),
    };
    const { from, to } = this.#span;
    for (const [name, bytes] of this.#segments(from)) bytes.write(String(position(name)), 'base64');
    for (let ordinal = from; ordinal < to; ordinal++) {
      this.#slots[this.#ring.readUInt16BE(offsetOf(ordinal))] = ordinal % CAPACITY;
    }
    this.#savedTo = to;
  }

  /** How far this connection has come: a mark for `settle`. What lies beyond is still to be resent. */
  get reached(): number {
    return this.#replayFrom;
  }

  /** Whether asking the broker how far it has read would let entries go. */
  get worthSettling(): boolean {
    const { from, to, reusesIds } = this.#span;
    return to - from > (reusesIds ? 0 : 2 * ALWAYS_KEPT);
  }

  /** Whether the saved copy is so old that its identifiers could come round again. */
  get overdue(): boolean {
    return this.#span.to - this.#savedTo >= 2 * CAPACITY;
  }

  /** Says whether anything was forgotten, which must then be saved. */
  connected(sessionPresent: boolean): boolean {
    const span = this.#span;
    this.#replayFrom = 0;
    if (sessionPresent || span.from === span.to) return false;
    span.from = span.to;
    return true;
  }

  /** Records a delivery, and says whether it is a copy of one that was handled. */
  isRepeat(id: number, dup: boolean, hash: number): boolean {
    const span = this.#span;
    const known = this.#find(id);
    if (known !== undefined) {
      const same = dup && this.#ring.readUInt32BE(offsetOf(known) + 2) === hash;
      if (same && (!span.reusesIds || known >= this.#replayFrom)) {
        this.#replayFrom = known + 1;
        return true;
      }
      // The identifier is free again, so it and all before it were acknowledged.
      span.reusesIds = true;
      span.from = known + 1;
    }
    this.#ring.writeUInt32BE(hash, this.#ring.writeUInt16BE(id, offsetOf(span.to)));
    this.#slots[id] = span.to % CAPACITY;
    this.#replayFrom = ++span.to;
    span.from = Math.max(span.from, span.to - CAPACITY);
    return false;
  }

  /** The broker has read the acknowledgements of all before `mark`. */
  settle(mark: number): void {
    const span = this.#span;
    span.from = Math.max(span.from, span.reusesIds ? mark : Math.min(mark, span.to - ALWAYS_KEPT));
  }

  /** The positions that changed since the last call. */
  save(): Record<string, unknown> {
    const positions: Record<string, unknown> = { deliveries: { ...this.#span } };
    for (const [name, bytes] of this.#segments(Math.max(this.#span.from, this.#savedTo))) {
      positions[name] = bytes.toString('base64');
    }
    this.#savedTo = this.#span.to;
    return positions;
  }

  #find(id: number): number | undefined {
    const { from, to } = this.#span;
    const ordinal =
      from + (((this.#slots[id] as number) - (from % CAPACITY) + CAPACITY) % CAPACITY);
    return ordinal < to && this.#ring.readUInt16BE(offsetOf(ordinal)) === id ? ordinal : undefined;
  }

  /** The parts of the ring that hold the deliveries since `from`, by their positions' names. */
  *#segments(from: number): Generator<[string, Buffer]> {
    if (from >= this.#span.to) return;
    for (let first = from - (from % SEGMENT); first < this.#span.to; first += SEGMENT) {
      const offset = offsetOf(first);
      yield [
        `deliveries/${offset / SEGMENT_BYTES}`,
        this.#ring.subarray(offset, offset + SEGMENT_BYTES),
      ];
    }
  }
}
