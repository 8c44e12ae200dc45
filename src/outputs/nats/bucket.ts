import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import type { KvEntry } from '@nats-io/kv';
import type { PublishedAlarm } from '../../model/published.ts';
import { SEVERITIES } from '../../model/severity.ts';
import { timestamp } from '../../model/text.ts';
import type { OutputContext } from '../output.ts';
import { tokenOf } from './names.ts';
import type { Session } from './session.ts';

/** The value under a site's key. */
export interface SiteEntry {
  site: string;
  manager: string;
  /** When that manager had last heard from the site, as it wrote this. */
  lastContact: string;
  /** How many alarms were left out to fit the server's `max_payload`. */
  omitted: number;
  /** The most severe first. */
  alarms: Omit<PublishedAlarm, 'site'>[];
}

const CONFLICTS: readonly number[] = [
  JetStreamApiCodes.StreamWrongLastSequence,
  JetStreamApiCodes.StreamWrongLastSequenceUnknown,
];
const MOST_CONFLICTS = 5;
// For the headers, and the digits of `omitted`.
const MARGIN = 256;

/** The JSON of a site's entry, in at most `room` bytes. */
export function entryOf(
  head: Pick<SiteEntry, 'site' | 'manager' | 'lastContact'>,
  active: readonly PublishedAlarm[],
  room: number,
): string {
  const alarms = active
    .map(
      ({
        id,
        resource,
        type,
        severity,
        eventType,
        probableCause,
        text,
        raisedAt,
        changedAt,
        operatorState,
      }) => ({
        id,
        resource,
        type,
        severity,
        eventType,
        probableCause,
        text,
        raisedAt,
        changedAt,
        operatorState,
      }),
    )
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  const first = (count: number): string =>
    JSON.stringify({
      ...head,
      omitted: alarms.length - count,
      alarms: alarms.slice(0, count),
    } satisfies SiteEntry);
  const whole = first(alarms.length);
  if (Buffer.byteLength(whole) <= room) return whole;
  let left = room - Buffer.byteLength(first(0));
  const fitting = alarms.findIndex((alarm) => {
    left -= Buffer.byteLength(JSON.stringify(alarm)) + 1;
    return left < 0;
  });
  return first(fitting);
}

function parse(found: KvEntry | null): Partial<SiteEntry> | undefined {
  if (found?.operation !== 'PUT') return undefined;
  try {
    return found.json<Partial<SiteEntry> | null>() ?? {};
  } catch {
    // Another program wrote it, and it is replaced.
    return {};
  }
}

/** Keeps each site's key equal to the manager's copy of its alarms, through one session. */
export class AlarmBucket {
  readonly #session: Session;
  readonly #context: OutputContext;
  readonly #manager: string;
  /** Of the keys that this manager holds: at most one for each site. */
  readonly #revisions = new Map<string, number>();

  constructor(session: Session, context: OutputContext, manager: string) {
    this.#session = session;
    this.#context = context;
    this.#manager = manager;
  }

  /**
   * Each write names the revision that it replaces. So one that was given up, and that a stalled
   * node passes on later, cannot undo a newer one.
   */
  async refresh(site: string): Promise<void> {
    for (let conflicts = 0; ; conflicts++) {
      try {
        return await this.#write(site);
      } catch (error) {
        this.#revisions.delete(site);
        const conflict = error instanceof JetStreamApiError && CONFLICTS.includes(error.code);
        if (!conflict || conflicts === MOST_CONFLICTS) throw error;
      }
    }
  }

  async #write(site: string): Promise<void> {
    const { bucket, connection } = this.#session;
    const key = tokenOf(site);
    const known = this.#revisions.get(site);
    const found = known === undefined ? await bucket.get(key) : null;
    const previousSeq = known ?? found?.revision ?? 0;
    const held = parse(found);
    const heard = this.#context.lastContactOf(site);
    const manager = this.#manager;
    const ours = known !== undefined || held?.manager === manager;
    if (heard === undefined) {
      this.#revisions.delete(site);
      if (ours) await bucket.delete(key, { previousSeq });
      return;
    }
    // A site that has moved belongs to the manager that heard from it last.
    if (!ours && Date.parse(held?.lastContact ?? '') > heard) return;
    const room = (connection.info?.max_payload ?? 2 ** 20) - MARGIN;
    const alarms = this.#context.alarmsOf(site);
    const entry = (lastContact: string): string =>
      entryOf({ site, manager, lastContact }, alarms, room);
    if (held?.lastContact && found?.string() === entry(held.lastContact)) return;
    const value = Buffer.from(entry(timestamp(heard)));
    this.#revisions.set(site, await bucket.put(key, value, { previousSeq }));
  }
}
