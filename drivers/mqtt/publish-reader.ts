/** MQTT 3.1.1 and 5, section 3.3. */
const PUBLISH = 3;
/** Room for a topic of the greatest length, a packet identifier and properties. */
const LONGEST_HEAD = 2 + 65_535 + 2 + 4096;
const SUBSCRIPTION_IDENTIFIER = 0x0b;
const USER_PROPERTY = 0x26;
/** The properties of a fixed size. The others are strings, or as long as one. */
const PROPERTY_BYTES: Readonly<Record<number, number>> = { 1: 1, 2: 4, 35: 2 };
const NOTHING = Buffer.alloc(0);

export interface Publication {
  topic: string;
  /** Undefined if it was too large. */
  payload: Buffer | undefined;
  qos: number;
  dup: boolean;
  retain: boolean;
  /** 0 at QoS 0. */
  id: number;
  /** The subscription identifiers of a retained message. */
  subscriptions: readonly number[] | undefined;
}

const notMqtt = (): Error => new Error('it sent something that is not MQTT');

/** A Variable Byte Integer; undefined if it runs past `end`. */
function readLength(bytes: Buffer, at: number, end: number): [number, next: number] | undefined {
  let length = 0;
  for (let digit = 0; digit < 4; digit++) {
    if (at + digit >= end) return undefined;
    const byte = bytes[at + digit] as number;
    length |= (byte & 127) << (7 * digit);
    if (byte < 128) return [length, at + digit + 1];
  }
  throw notMqtt();
}

function subscriptionsIn(properties: Buffer): number[] {
  const found: number[] = [];
  const skipString = (at: number): number => at + 2 + properties.readUInt16BE(at);
  for (let at = 0; at < properties.length; ) {
    const id = properties[at++] as number;
    if (id === SUBSCRIPTION_IDENTIFIER) {
      const identifier = readLength(properties, at, properties.length);
      if (!identifier) throw notMqtt();
      found.push(identifier[0]);
      at = identifier[1];
    } else if (id === USER_PROPERTY) at = skipString(skipString(at));
    else at = id in PROPERTY_BYTES ? at + (PROPERTY_BYTES[id] as number) : skipString(at);
  }
  return found;
}

/**
 * Cuts the broker's stream into packets, and reads each PUBLISH in place. The client library gets
 * the rest: it would acknowledge before the commit, hold a packet of 256 MB, and spend a tick and
 * several copies on each message.
 */
export class PublishReader {
  readonly #largestPayload: number;
  readonly #version: 4 | 5;
  /** The start of a packet, which can be read once there are `#wanted` bytes. */
  #held: Buffer[] = [];
  #heldBytes = 0;
  #wanted = 0;
  #toSkip = 0;

  constructor(largestPayload: number, version: 4 | 5) {
    this.#largestPayload = largestPayload;
    this.#version = version;
  }

  /** Gives each PUBLISH read, and any other packet as it came. It throws if the stream is not MQTT. */
  push(chunk: Buffer): (Publication | Buffer)[] {
    const skipped = Math.min(this.#toSkip, chunk.length);
    this.#toSkip -= skipped;
    if (skipped === chunk.length) return [];
    this.#held.push(chunk.subarray(skipped));
    this.#heldBytes += chunk.length - skipped;
    if (this.#heldBytes < this.#wanted) return [];
    const bytes = this.#held.length > 1 ? Buffer.concat(this.#held) : (this.#held[0] ?? NOTHING);
    const packets: (Publication | Buffer)[] = [];
    let at = 0;
    this.#wanted = 0;
    while (at < bytes.length) {
      const header = readLength(bytes, at + 1, bytes.length);
      if (!header) break;
      const [length, body] = header;
      const first = bytes[at] as number;
      const whole = length <= this.#largestPayload + LONGEST_HEAD;
      if (!whole && first >> 4 !== PUBLISH) throw notMqtt();
      const end = body + (whole ? length : LONGEST_HEAD);
      if (end > bytes.length) {
        this.#wanted = end - at;
        break;
      }
      if (first >> 4 !== PUBLISH) packets.push(bytes.subarray(at, end));
      else packets.push(this.#read(first, bytes, body, end, whole));
      at = body + length;
    }
    this.#toSkip = Math.max(0, at - bytes.length);
    this.#heldBytes = Math.max(0, bytes.length - at);
    this.#held = this.#heldBytes > 0 ? [bytes.subarray(at)] : [];
    return packets;
  }

  #read(first: number, bytes: Buffer, from: number, end: number, whole: boolean): Publication {
    const qos = (first >> 1) & 3;
    const retain = (first & 1) !== 0;
    const topicEnd = from + 2 + (from + 2 <= end ? bytes.readUInt16BE(from) : 0);
    let at = topicEnd + (qos > 0 ? 2 : 0);
    if (qos === 3 || at > end) throw notMqtt();
    let subscriptions: number[] | undefined;
    if (this.#version === 5 && whole) {
      const [length, start] = readLength(bytes, at, end) ?? [Infinity, at];
      at = start + length;
      if (at > end) throw notMqtt();
      if (retain) subscriptions = subscriptionsIn(bytes.subarray(start, at));
    }
    return {
      topic: bytes.toString('utf8', from + 2, topicEnd),
      payload: whole && end - at <= this.#largestPayload ? bytes.subarray(at, end) : undefined,
      qos,
      dup: (first & 8) !== 0,
      retain,
      id: qos > 0 ? bytes.readUInt16BE(topicEnd) : 0,
      subscriptions,
    };
  }
}
