import type { OperatorState } from '../model/alarm.ts';
import type { Clock } from '../model/clock.ts';
import { FIRST_ORDER } from '../model/notification-id.ts';
import type { Job, SqlStorage, Transaction } from '../model/storage.ts';
import { positionNear } from '../snmp/delivery/trap-number.ts';
import { ALL_IDS, AlarmTable, type SiteAlarm } from './alarm-table.ts';
import { Boxes, type Speaker } from './boxes.ts';
import { Emitter } from './emitter.ts';
import type { EmittedHistory } from './history.ts';
import { type Content, type Item, OWN_SITE, type OwnAlarm, type Report } from './notification.ts';
import { Saver } from './saver.ts';
import { idsOf, inSlot, type Outcome, Sequencer } from './sequencer.ts';
import { type Site, SLOT_SPAN, sameContact, streamFor, streamsOf } from './site.ts';
import { SiteKeys } from './site-keys.ts';
import { SiteTable } from './site-table.ts';
import { type Contact, newStream, reusesNumber, type Stream } from './stream.ts';
import { Unapplied } from './unapplied.ts';

/** What became of a datagram. */
export interface Intake {
  site: Site;
  /** Undefined if its box is not known to speak for the site. Then nothing of it is stored. */
  stream: Stream | undefined;
  /** The position of its ackedThrough. */
  acked: number;
  /** Of each notification in it. */
  positions: number[];
  outcomes: Outcome[];
}

/** What a line-up has read of one box. */
export interface Walk {
  slot: number;
  /** The version that the box had reached when the walk began. */
  from: number;
  found: readonly Content[];
  /** The history has come as far as the walk. */
  caughtUp: boolean;
}

export interface SelfObservation
  extends Pick<
    Content,
    'resource' | 'type' | 'severity' | 'text' | 'eventType' | 'probableCause' | 'repairAdvice'
  > {
  kind: 'raised' | 'cleared' | 'event';
}

const STORE_CONTACT_EVERY = 3_600_000;
const NOWHERE: Speaker = {
  epoch: 0,
  managerIndex: 0,
  root: '',
  contact: { address: '', port: 0, version: '2c' },
};

/** All that the manager knows of its sites, and every way to change it. No socket, no timer. */
export class Ledger {
  readonly sites: SiteTable;
  readonly alarms: AlarmTable;
  readonly unapplied: Unapplied;
  readonly saver: Saver;
  readonly keys: SiteKeys;
  readonly boxes: Boxes;
  readonly sequencer: Sequencer;
  readonly #store: SqlStorage;
  readonly #emitter: Emitter;
  readonly #clock: Clock;

  constructor(store: SqlStorage, history: EmittedHistory, clock: Clock) {
    const sites = new SiteTable(store);
    const alarms = new AlarmTable(store);
    const unapplied = new Unapplied(store);
    const saver = new Saver(store, history, sites, alarms);
    const emitter = new Emitter(history, sites, alarms, clock);
    const parts = { store, sites, alarms, unapplied, saver, emitter };
    unapplied.recount(sites.values());
    this.sites = sites;
    this.alarms = alarms;
    this.unapplied = unapplied;
    this.saver = saver;
    this.keys = new SiteKeys(store);
    this.sequencer = new Sequencer(parts);
    this.boxes = new Boxes(parts, this.sequencer);
    this.#store = store;
    this.#emitter = emitter;
    this.#clock = clock;
  }

  /** The `seq` of the last notification that was emitted. */
  get seq(): number {
    return this.#emitter.seq;
  }

  /** Runs a job that uses the methods below. It rejects while the disk fails. */
  change<T>(job: Job<T>): Promise<T> {
    return this.#store.attempt((tx) => {
      const result = job(tx);
      this.saver.save(tx);
      return result;
    });
  }

  /** Stores when each site was last heard from. */
  saveContacts(): Promise<void> {
    return this.change((tx) => {
      for (const site of this.sites.values()) {
        if (site.lastContact !== site.record.lastContact) this.sites.edit(tx, site);
      }
    });
  }

  /** Takes a datagram in. The caller has checked that there is room for a new site. */
  receive(tx: Transaction, report: Report, contact: Contact): Intake {
    const { epoch, run, managerIndex, root, items } = report;
    const speaker = { epoch, run, managerIndex, root, contact };
    const site = this.sites.get(report.site) ?? this.#addSite(tx, report.site, speaker);
    const stream = this.boxes.streamOf(tx, site, speaker);
    if (!stream) return { site, stream, acked: 0, positions: [], outcomes: [] };
    if (contact.user !== undefined) this.keys.noteUse(tx, site.name, contact.user);
    if (root !== stream.root || !sameContact(contact, stream.contact)) {
      this.sites.edit(tx, site);
      Object.assign(stream, { root, contact });
      this.boxes.noteRoutes(tx, site);
    }
    this.heardFrom(tx, site);
    const acked = positionNear(report.ackedThrough, stream.applied);
    const first = positionNear(report.trapNum, Math.max(stream.applied, acked));
    const positions = items.map(({ distance }) => first + distance);
    const last =
      report.lastTrapNum === undefined ? undefined : positionNear(report.lastTrapNum, first);
    const reused = (item: Item, at: number): boolean =>
      this.#reuses(site, stream, positions[at] as number, item);
    if ((last ?? Number.MAX_SAFE_INTEGER - 1) < stream.inherited || items.some(reused))
      this.boxes.rewind(tx, site, stream, acked);
    this.observe(tx, site, stream, acked, last ?? first);
    const outcomes = items.map((item, at) => {
      const position = positions[at] as number;
      return this.sequencer.place(tx, site, stream, position, item, position > stream.acked);
    });
    if (report.kind === 'storageFailed') {
      const text = 'The gateway cannot write its journal and reports nothing new; check its disk';
      this.setOwnAlarm(tx, site, 'storage-failed', true, text);
    } else if (report.kind === 'heartbeat' && site.record.boxes.length === 1) {
      this.setOwnAlarm(tx, site, 'storage-failed', false, 'The gateway writes its journal again');
    }
    return { site, stream, acked, positions, outcomes };
  }

  heardFrom(tx: Transaction, site: Site): void {
    site.lastContact = this.#clock.now();
    if (Math.abs(site.lastContact - site.record.lastContact) > STORE_CONTACT_EVERY) {
      this.sites.edit(tx, site);
    }
    this.setOwnAlarm(tx, site, 'site-unreachable', false, 'The site is in contact again');
  }

  /** The site has shown these positions of a stream. */
  observe(tx: Transaction, site: Site, stream: Stream, acked: number, last: number): void {
    if (acked > stream.applied) this.sites.edit(tx, site);
    stream.last = Math.max(stream.last, last);
    stream.acked = Math.max(stream.acked, acked);
    if (acked <= stream.applied) return;
    this.sequencer.applyThrough(tx, site, stream, acked);
    this.wantLineUp(tx, site);
  }

  wantLineUp(tx: Transaction, site: Site): void {
    this.sequencer.wantLineUp(tx, site);
  }

  /**
   * Makes the copy agree with a walk of a box's table. An alarm that no later notification touches
   * stood still during the walk; for any other, the notifications decide. Returns how many changed.
   */
  reconcile(tx: Transaction, site: Site, { slot, from, found, caughtUp }: Walk): number {
    if (streamsOf(site, { slot }).some(({ voidedAt }) => voidedAt > from)) return 0;
    const emitter = this.#emitter;
    const before = emitter.seq;
    const version = from >= FIRST_ORDER ? from : 0;
    const known = new Map(
      this.alarms.standing(site, idsOf(site, slot)).map((each) => [each.alarm.id, each]),
    );
    for (const given of found) {
      const alarm = inSlot(given, slot);
      const { row = this.alarms.row(site, alarm.alarmId), alarm: copy } =
        known.get(alarm.alarmId) ?? {};
      known.delete(alarm.alarmId);
      if (row && row.position > from) continue;
      let kind: Content['kind'] | undefined;
      if (!copy || copy.cleared || (caughtUp && !row?.emittedActive)) kind = 'raised';
      // A trap has less room for text than an answer has.
      else if (copy.severity !== alarm.severity || !alarm.text.startsWith(copy.text))
        kind = 'changed';
      else if (alarm.operatorState && alarm.operatorState !== copy.operatorState)
        kind = 'operatorState';
      if (kind) emitter.emitOwn(tx, site, { ...alarm, kind }, version);
    }
    for (const { row, alarm } of known.values()) {
      if (row.position <= from && (caughtUp || !row.cleared))
        emitter.clear(tx, site, alarm, 'Gone at line-up', version);
    }
    return emitter.seq - before;
  }

  /** What the box that reported an alarm calls it, and the numbering to address that box by. */
  originOf(site: Site, alarmId: number): { alarmId: number; epoch: number; managerIndex: number } {
    const { slot, epoch, managerIndex } = streamFor(site, alarmId);
    return { alarmId: alarmId - slot * SLOT_SPAN, epoch, managerIndex };
  }

  setOwnAlarm(tx: Transaction, site: Site, type: OwnAlarm, active: boolean, text: string): void {
    this.#emitter.setOwnAlarm(tx, site, type, active, text);
  }

  /** Of one of the manager's own alarms. The site decides about any other. */
  setOperatorState(
    tx: Transaction,
    site: Site,
    alarm: SiteAlarm,
    operatorState: OperatorState,
    operator: Content['operator'],
  ): void {
    const severity = alarm.cleared ? 'cleared' : alarm.severity;
    this.#emitter.restate(tx, site, alarm, {
      kind: 'operatorState',
      severity,
      operatorState,
      operator,
    });
  }

  /** Raises or clears an alarm about the manager itself, or emits an event. A repeat changes nothing. */
  observeSelf(tx: Transaction, observation: SelfObservation): void {
    const { kind, resource, type } = observation;
    const known = this.selfAlarms().find(
      (each) => each.resource === resource && each.type === type,
    );
    if (kind === 'cleared' ? !known : kind === 'raised' && known) return;
    const site = this.sites.get(OWN_SITE) ?? this.#addSite(tx, OWN_SITE, NOWHERE);
    const lastId = this.alarms.list(site, true).at(-1)?.id ?? 0;
    this.#emitter.emitOwn(tx, site, {
      ...observation,
      alarmId: kind === 'event' ? 0 : (known?.id ?? lastId + 1),
      severity: kind === 'cleared' ? 'cleared' : observation.severity,
      time: this.#emitter.time,
    });
  }

  selfAlarms(): SiteAlarm[] {
    const site = this.sites.get(OWN_SITE);
    return site ? this.alarms.list(site) : [];
  }

  /** Clears a site's alarms, revokes its keys and forgets it, for one that was taken out of service. */
  forget(tx: Transaction, site: Site): void {
    for (const stream of site.record.streams) this.sequencer.flush(tx, site, stream);
    for (const { alarm } of this.alarms.standing(site, ALL_IDS))
      this.#emitter.clear(tx, site, alarm, 'The site was removed');
    // Even a site without alarms leaves something in an output, such as its key in a bucket.
    this.#emitter.emitOwn(tx, site, {
      kind: 'event',
      alarmId: 0,
      resource: site.name,
      type: 'site-forgotten',
      severity: 'warning',
      time: this.#emitter.time,
      text: 'The site was removed, and is no longer watched',
      eventType: 'other',
      probableCause: 'other',
    });
    this.alarms.erase(tx, site, ALL_IDS);
    this.unapplied.erase(tx, site);
    this.keys.revoke(tx, site.name);
    this.sites.remove(tx, site);
  }

  #reuses(site: Site, stream: Stream, position: number, item: Item): boolean {
    if (position <= stream.applied) return reusesNumber(stream, position, item);
    const held =
      stream.held > 0 &&
      stream.inherited > 0 &&
      item.timed &&
      this.unapplied.idAt(site, stream, position);
    return Boolean(held) && held !== item.content.id;
  }

  #addSite(tx: Transaction, name: string, speaker: Speaker): Site {
    const { epoch, run, root, contact } = speaker;
    return this.sites.add(tx, name, {
      root,
      contact,
      lastContact: this.#clock.now(),
      boxes: [{ slot: 0, epoch, run, events: [0] }],
      streams: [newStream(epoch, 0, speaker)],
      formerStreams: [],
      formerBoxes: [],
      lineUpsWanted: 0,
      lineUpsDone: 0,
      unreachable: false,
      storageFailed: false,
      numbersReused: false,
      conflict: false,
      unconfirmed: false,
      savedThrough: 0,
    });
  }
}
