import { createHash, randomBytes } from 'node:crypto';

/**
 * A gateway's notification has the id `TOKEN-START-N`. The token is drawn afresh at each start, so
 * no copy of the state can give an id twice. START counts the starts and N the notifications since,
 * which puts all of one state's notifications in one order, whichever feed carries them.
 */
const ORDERED = /^([a-z\d]{1,16}-(\d{1,7}))-\d{1,10}$/;

/** Every order is at least this, and so above the positions that stand in where there is none. */
export const FIRST_ORDER = 2 ** 32;

/** Orders stay exact in a double. */
const LAST_START = 2 ** 21 - 1;

export interface OrderedId {
  /** `TOKEN-START`: the run of the gateway that made the notification. */
  run: string;
  order: number;
}

/** The run that was read last, with a hyphen, and the order of its id 0. Most ids share it. */
let last = { prefix: '\0', run: '', base: 0 };

/** Undefined for an id of any other form. */
export function parseId(id: string | undefined): OrderedId | undefined {
  if (id === undefined) return undefined;
  if (!id.startsWith(last.prefix)) {
    const [, run, start] = ORDERED.exec(id) ?? [];
    if (run === undefined || Number(start) < 1 || Number(start) > LAST_START) return undefined;
    last = { prefix: `${run}-`, run, base: Number(start) * FIRST_ORDER };
  }
  let count = id.length > last.prefix.length ? 0 : Number.NaN;
  for (let at = last.prefix.length; at < id.length; at++) {
    const digit = id.charCodeAt(at) - 48;
    count = digit >= 0 && digit <= 9 ? 10 * count + digit : Number.NaN;
  }
  return count < FIRST_ORDER ? { run: last.run, order: last.base + count } : undefined;
}

/** Twelve letters and digits: 60 random bits. */
export function randomToken(): string {
  return Array.from(randomBytes(12), (byte) => (byte & 31).toString(32)).join('');
}

/** The id of a notification that was made without one, from all that tells it apart. */
export function derivedId(...parts: (string | number)[]): string {
  return createHash('sha256').update(parts.join('\n')).digest('hex').slice(0, 24);
}
