import { Listeners } from '../model/listeners.ts';
import { FIRST_ORDER, parseId } from '../model/notification-id.ts';
import type { SqlStorage, Transaction } from '../model/storage.ts';
import { MOST_AHEAD } from '../snmp/delivery/send-queue.ts';
import { LONGEST_SPAN } from '../snmp/delivery/window.ts';
import { type AlarmTable, GATEWAY_IDS, type IdRange } from './alarm-table.ts';
import type { Emitter } from './emitter.ts';
import type { Content, Item } from './notification.ts';
import type { Saver } from './saver.ts';
import { boxOf, type Site, SLOT_SPAN, streamsOf } from './site.ts';
import type { SiteTable } from './site-table.ts';
import { advance, type Stream, skipThrough, wasSkipped } from './stream.ts';
import { noteEvent, Twins } from './twins.ts';
import type { Unapplied } from './unapplied.ts';

/** Only `beyond` is not in the store: it lies too far ahead of what is missing. */
export type Outcome = 'applied' | 'held' | 'late' | 'duplicate' | 'beyond';

export interface LedgerParts {
  store: SqlStorage;
  sites: SiteTable;
  alarms: AlarmTable;
  unapplied: Unapplied;
  saver: Saver;
  emitter: Emitter;
}

export const VOIDED = 'The site rebuilt its list; the alarm follows again if it is still there';

/** The ids under which a box's alarms are listed. */
export function idsOf({ record }: Site, slot: number): IdRange {
  if (slot === 0 && record.boxes.length === 1) return GATEWAY_IDS;
  return [slot * SLOT_SPAN, (slot + 1) * SLOT_SPAN - 1];
}

export function inSlot(content: Content, slot: number): Content {
  if (slot === 0 || content.alarmId === 0) return content;
  const moved = (id: number): number => slot * SLOT_SPAN + (id % SLOT_SPAN);
  const { alarmId, rootCause } = content;
  return { ...content, alarmId: moved(alarmId), ...(rootCause && { rootCause: moved(rootCause) }) };
}

/** It needs no saving, since a start counts again. */
function countHeld(tx: Transaction, site: Site, stream: Stream, change: number): void {
  const at = site.record.streams.indexOf(stream);
  stream.held += change;
  tx.onRollback(() => {
    (site.record.streams[at] as Stream).held -= change;
  });
}

/** Puts one stream's notifications in order, and emits each once. The list does not wait for that. */
export class Sequencer {
  /** Hears, after the commit, of a site whose list has changed though nothing was emitted. */
  readonly movedAhead = new Listeners<[Site]>();
  readonly #parts: LedgerParts;
  readonly #twins: Twins;
  readonly #moved = new Set<Site>();

  constructor(parts: LedgerParts) {
    this.#parts = parts;
    this.#twins = new Twins(parts.alarms);
  }

  /** `owed` says that the site has not seen it confirmed. */
  place(
    tx: Transaction,
    site: Site,
    stream: Stream,
    position: number,
    item: Item,
    owed: boolean,
  ): Outcome {
    const { unapplied } = this.#parts;
    if (position === stream.applied + 1) {
      this.#apply(tx, site, stream, position, item);
      if (stream.held > 0) this.applyThrough(tx, site, stream, position);
      return 'applied';
    }
    if (position <= stream.applied) {
      if (!wasSkipped(stream, position)) return 'duplicate';
      if (!unapplied.add(tx, site, stream, position, item, true)) return 'duplicate';
      if (owed) this.#emitLate(tx, site, stream, position, item.content);
      return 'late';
    }
    const far = position - stream.applied > 2 * LONGEST_SPAN;
    if (far && stream.held > 2 * MOST_AHEAD) return 'beyond';
    if (!unapplied.add(tx, site, stream, position, item, false)) return 'duplicate';
    countHeld(tx, site, stream, 1);
    if (!item.outdated) this.#listEarly(tx, site, stream, item.content);
    return 'held';
  }

  /** Applies what is held up to `through`, skipping the gaps, and then whatever follows on. */
  applyThrough(tx: Transaction, site: Site, stream: Stream, through: number): void {
    while (stream.held > 0) {
      const next = this.#parts.unapplied.take(
        tx,
        site,
        stream,
        Math.max(through, stream.applied) + 1,
      );
      if (!next) break;
      countHeld(tx, site, stream, -1);
      skipThrough(stream, next.position - 1);
      this.#apply(tx, site, stream, next.position, next);
    }
    skipThrough(stream, through);
  }

  /** For a stream that ends: what waits in it will not be sent again. */
  flush(tx: Transaction, site: Site, stream: Stream): void {
    this.#parts.sites.edit(tx, site);
    if (stream.held > 0)
      this.applyThrough(tx, site, stream, this.#parts.unapplied.lastHeld(site, stream));
  }

  /** Clears a box's alarms, but for those of which a later state than `version` is known. */
  clearReported(tx: Transaction, site: Site, slot: number, text: string, version = Infinity): void {
    const { alarms, emitter } = this.#parts;
    const ordered = version >= FIRST_ORDER;
    for (const { row, alarm } of alarms.standing(site, idsOf(site, slot))) {
      if (row.position < (ordered ? version : FIRST_ORDER)) emitter.clear(tx, site, alarm, text);
    }
  }

  wantLineUp(tx: Transaction, site: Site): void {
    this.#parts.sites.edit(tx, site).lineUpsWanted++;
  }

  #apply(tx: Transaction, site: Site, stream: Stream, position: number, item: Item): void {
    const { sites, saver, emitter } = this.#parts;
    const content = inSlot(item.content, stream.slot);
    const alone = site.record.streams.length === 1;
    const paths = alone ? site.record.streams : streamsOf(site, stream);
    if (alone && stream.slot === 0 && content.kind !== 'listRebuilt') saver.defer(tx, site);
    else sites.edit(tx, site);
    // Positions on different paths cannot be compared.
    const version = parseId(content.id)?.order ?? (paths.length > 1 ? emitter.seq + 1 : position);
    advance(stream, position, content);
    const voids = content.kind === 'listRebuilt' && content.count === 0;
    if (paths.length > 1 && (voids || this.#twins.isRepeat(tx, site, stream, content, version))) {
      if (voids) this.wantLineUp(tx, site);
      return;
    }
    if (content.alarmId === 0 && version >= FIRST_ORDER)
      noteEvent(boxOf(site, stream), version, paths);
    // A reader would take it for the end of the other box's alarms too.
    if (!voids || site.record.boxes.length === 1)
      emitter.emit(tx, site, stream, position, content, {
        version,
        role: item.outdated ? 'outdated' : undefined,
      });
    if (voids) {
      stream.voidedAt = version;
      this.clearReported(tx, site, stream.slot, VOIDED, version);
    } else if (
      content.alarmId === 0 &&
      content.kind !== 'event' &&
      content.kind !== 'listRebuilt'
    ) {
      // A trap profile left no room for the alarm's fields.
      this.wantLineUp(tx, site);
    }
  }

  /** Only an order shows that the history, when it comes, is older. */
  #listEarly(tx: Transaction, site: Site, stream: Stream, given: Content): void {
    const { alarms, sites, store } = this.#parts;
    const version = parseId(given.id)?.order;
    if (version === undefined || given.alarmId === 0) return;
    const notification = inSlot(given, stream.slot);
    const body = JSON.stringify(notification);
    sites.edit(tx, site);
    alarms.apply(tx, site, { version, notification, body, at: store.steady(), role: 'early' });
    if (this.#moved.has(site)) return;
    this.#moved.add(site);
    tx.onRollback(() => this.#moved.delete(site));
    tx.afterCommit(() => {
      this.#moved.delete(site);
      this.movedAhead.emit(site);
    });
  }

  /** Its place was given up while the site was thought gone. Late is better than never. */
  #emitLate(tx: Transaction, site: Site, stream: Stream, position: number, given: Content): void {
    const { alarms, sites, emitter } = this.#parts;
    const content = inSlot(given, stream.slot);
    const version = parseId(content.id)?.order ?? position;
    if (
      content.kind === 'listRebuilt' ||
      version <= (alarms.row(site, content.alarmId)?.emitted ?? 0)
    )
      return;
    sites.edit(tx, site);
    emitter.emit(tx, site, stream, position, content, { version });
    this.wantLineUp(tx, site);
  }
}
