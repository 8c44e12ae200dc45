import { createHash, randomBytes } from 'node:crypto';

/**
 * A gateway's notification has the id `TOKEN-START-N`. The token is drawn afresh at each start, so
 * no copy of the state can give an id twice. START counts the starts and N the notifications since,
 * which puts all of one state's notifications in one order, whichever feed carries them.
 */
const ORDERED = /^([a-z\d]{1,16}-(\d{1,7}))-(\d{1,10})$/;

/** Every order is at least this, and so above the positions that stand in where there is none. */
export const FIRST_ORDER = 2 ** 32;

export interface OrderedId {
  /** `TOKEN-START`: the run of the gateway that made the notification. */
  run: string;
  order: number;
}

let last: { id: string; parsed: OrderedId | undefined } | undefined;

/** Undefined for an id of any other form. */
export function parseId(id: string | undefined): OrderedId | undefined {
  if (id === undefined) return undefined;
  if (last?.id !== id) {
    const [, run, start, count] = ORDERED.exec(id) ?? [];
    const order = Number(start) * FIRST_ORDER + Number(count);
    const sound = run !== undefined && order >= FIRST_ORDER && Number.isSafeInteger(order);
    last = { id, parsed: sound ? { run, order } : undefined };
  }
  return last.parsed;
}

/** Twelve letters and digits: 60 random bits. */
export function randomToken(): string {
  return Array.from(randomBytes(12), (byte) => (byte & 31).toString(32)).join('');
}

/** The id of a notification that was made without one, from all that tells it apart. */
export function derivedId(...parts: (string | number)[]): string {
  return createHash('sha256').update(parts.join('\n')).digest('hex').slice(0, 24);
}
