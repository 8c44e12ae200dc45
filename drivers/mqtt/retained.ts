import { hash } from 'node:crypto';
import type { Weight } from '../../src/profiles/rule.ts';

/** Topics are spread over this many positions, so that a commit rewrites few of them. */
const BUCKETS = 256;
const TOPICS_IN_BUCKET = 64;
const CANDIDATES = 16;

/**
 * How a message came. `replay` is the broker's retained copy, sent because we subscribed.
 * MQTT 3.1.1 hides whether a live message is retained, so there it is `live`.
 */
export type Arrival = 'replay' | 'retained' | 'live' | 'not-retained';

/** For each topic, the hashes of the messages that may be its retained one, oldest first. */
type Bucket = Map<string, number[]>;

function placeOf(topic: string): { topic: string; name: string; key: string } {
  const digest = hash('sha1', topic, 'hex');
  const name = `retained/${Number.parseInt(digest.slice(0, 4), 16) % BUCKETS}`;
  return { topic, name, key: digest.slice(4, 14) };
}

/** Tells a retained message that has been handled from one that was published while we were away. */
export class RetainedMessages {
  readonly #position: (name: string) => unknown;
  readonly #buckets = new Map<string, Bucket>();
  readonly #unsaved = new Set<string>();
  #last = placeOf('');

  constructor(position: (name: string) => unknown) {
    this.#position = position;
  }

  /**
   * Records a message and says how much of it counts. `queued` means that the broker kept our
   * session and would have queued this message for us, had it been new.
   */
  weigh(
    topic: string,
    content: number,
    arrival: Arrival,
    { sessionPresent, queued }: { sessionPresent: boolean; queued: boolean },
  ): Weight {
    if (arrival === 'not-retained') return 'all';
    if (topic !== this.#last.topic) this.#last = placeOf(topic);
    const { name, key } = this.#last;
    const bucket = this.#bucket(name);
    const known = bucket.get(key) ?? [];

    let weight: Weight = 'all';
    if (arrival === 'replay') {
      // A full list has forgotten some of what came.
      const seen = known.includes(content) || known.length >= CANDIDATES;
      // A broker that lost our session has most likely lost its retained messages too, and then
      // this is the equipment saying the same again.
      if (known.at(-1) === content) weight = sessionPresent ? 'values' : 'state';
      else if (seen && queued) weight = 'values';
    }
    if (known.at(-1) === content && (arrival === 'live' || known.length === 1)) return weight;

    const others = arrival === 'live' ? known.filter((each) => each !== content) : [];
    others.push(content);
    if (others.length > CANDIDATES) others.shift();
    bucket.set(key, others);
    if (bucket.size > TOPICS_IN_BUCKET) bucket.delete(bucket.keys().next().value as string);
    this.#unsaved.add(name);
    return weight;
  }

  /** The positions that changed since the last call. */
  save(): Record<string, unknown> {
    const changed = [...this.#unsaved].map((name) => [name, [...this.#bucket(name)]]);
    this.#unsaved.clear();
    return Object.fromEntries(changed);
  }

  #bucket(name: string): Bucket {
    let bucket = this.#buckets.get(name);
    if (!bucket) {
      bucket = new Map(this.#position(name) as [string, number[]][] | undefined);
      this.#buckets.set(name, bucket);
    }
    return bucket;
  }
}
