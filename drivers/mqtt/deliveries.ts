/** Kept although acknowledged, for a broker that restarts from a slightly older store. */
const ALWAYS_KEPT = 128;
/** Well below 65,535, where a packet identifier comes round again. */
const MOST_KEPT = 16_384;
const ENTRY_BYTES = 6;

interface Delivery {
  hash: number;
  /** Its place among all deliveries. */
  ordinal: number;
}

/**
 * The QoS 1 messages whose acknowledgement the broker may not have seen. It sends those again, in
 * order, with DUP set and the same packet identifier (MQTT 3.1.1, section 4.4). DUP alone says
 * nothing, since the first copy may never have reached the journal.
 */
export class Deliveries {
  /** By packet identifier, oldest first. */
  readonly #recent = new Map<number, Delivery>();
  #count = 0;
  #savedAt = 0;
  /** Some brokers take the lowest free identifier, so a new message can look like an old one. */
  #reusesIds = false;
  #replayedTo = 0;

  constructor(saved: unknown) {
    const bytes = Buffer.from(typeof saved === 'string' ? saved : '', 'base64');
    this.#reusesIds = bytes[0] === 1;
    for (let at = 1; at + ENTRY_BYTES <= bytes.length; at += ENTRY_BYTES) {
      this.#recent.set(bytes.readUInt16BE(at), {
        hash: bytes.readUInt32BE(at + 2),
        ordinal: ++this.#count,
      });
    }
    this.#savedAt = this.#count;
  }

  /** How many have been recorded: a mark for `settle`. */
  get count(): number {
    return this.#count;
  }

  /** Whether asking the broker how far it has read would let entries go. */
  get worthSettling(): boolean {
    return this.#recent.size > (this.#reusesIds ? 0 : 2 * ALWAYS_KEPT);
  }

  /** Whether the saved copy is so old that its identifiers could come round again. */
  get overdue(): boolean {
    return this.#count - this.#savedAt >= MOST_KEPT;
  }

  /** Says whether anything was forgotten, which must then be saved. */
  connected(sessionPresent: boolean): boolean {
    this.#replayedTo = 0;
    if (sessionPresent || this.#recent.size === 0) return false;
    this.#recent.clear();
    return true;
  }

  /** Records a delivery, and says whether it is a copy of one that was handled. */
  isRepeat(id: number, dup: boolean, hash: number): boolean {
    const known = this.#recent.get(id);
    if (known) {
      if (dup && known.hash === hash && !(this.#reusesIds && known.ordinal <= this.#replayedTo)) {
        this.#replayedTo = known.ordinal;
        return true;
      }
      // The identifier is free again, so it and all before it were acknowledged.
      this.#reusesIds = true;
      this.#dropThrough(known.ordinal);
    }
    this.#recent.set(id, { hash, ordinal: ++this.#count });
    // What is sent again comes before anything new.
    this.#replayedTo = this.#count;
    if (this.#recent.size >= 2 * MOST_KEPT) this.#dropThrough(this.#count - MOST_KEPT);
    return false;
  }

  /** The broker has read the acknowledgements up to `mark`. */
  settle(mark: number): void {
    this.#dropThrough(this.#reusesIds ? mark : Math.min(mark, this.#count - ALWAYS_KEPT));
  }

  save(): string {
    const bytes = Buffer.allocUnsafe(1 + this.#recent.size * ENTRY_BYTES);
    let at = bytes.writeUInt8(this.#reusesIds ? 1 : 0);
    for (const [id, { hash }] of this.#recent)
      at = bytes.writeUInt32BE(hash, bytes.writeUInt16BE(id, at));
    this.#savedAt = this.#count;
    return bytes.toString('base64');
  }

  #dropThrough(ordinal: number): void {
    for (const [id, delivery] of this.#recent) {
      if (delivery.ordinal > ordinal) return;
      this.#recent.delete(id);
    }
  }
}
