import type { Contact, Stream } from './stream.ts';

/** Tells apart the computers that claim one name. A gateway of the first release states no run. */
export interface Identity {
  epoch: number;
  run?: string | undefined;
}

/** A running gateway. A site has one, unless there is a `site-conflict`. */
export interface Box extends Identity {
  /** Its alarms are listed with `slot * SLOT_SPAN` added to their ids. */
  readonly slot: number;
  /** The orders of its latest emitted events, rising. All up to the first count as emitted. */
  events: readonly number[];
}

export const SLOT_SPAN = 2 ** 26;
export const MOST_BOXES = 32;

/** What is stored of a site. Only the ledger changes it, in a transaction. */
export interface SiteRecord {
  /** These two are those of the first stream. */
  root: string;
  contact: Contact;
  /** Wall time, which is stored only now and then. */
  lastContact: number;
  boxes: Box[];
  /** One for each `managers` entry of each box. Requests go by the first. */
  streams: [Stream, ...Stream[]];
  /** Of boxes that were replaced, newest first, in case one comes back. */
  formerStreams: Stream[];
  formerBoxes: Identity[];
  /** A line-up is owed while `lineUpsWanted` is ahead of `lineUpsDone`. */
  lineUpsWanted: number;
  lineUpsDone: number;
  unreachable: boolean;
  storageFailed: boolean;
  numbersReused: boolean;
  conflict: boolean;
  unconfirmed: boolean;
  /** Its notifications after this `seq` are only in the history. */
  savedThrough: number;
}

export interface Site {
  readonly id: number;
  readonly name: string;
  record: SiteRecord;
  /** Wall time. */
  lastContact: number;
}

export const sameIdentity = (a: Identity, b: Identity): boolean =>
  a.epoch === b.epoch && a.run === b.run;

export const sameAddress = (a: Contact, b: Contact): boolean =>
  a.address === b.address && a.port === b.port;

export const sameContact = (a: Contact, b: Contact): boolean =>
  sameAddress(a, b) && a.version === b.version && a.user === b.user && a.local === b.local;

export const boxOf = ({ record }: Site, { slot }: Stream): Box =>
  record.boxes.find((box) => box.slot === slot) ?? { slot, epoch: 0, events: [] };

export const streamsOf = ({ record }: Site, { slot }: Pick<Box, 'slot'>): Stream[] =>
  record.streams.filter((stream) => stream.slot === slot);

/** The stream by which requests about an alarm go. */
export function streamFor({ record }: Site, alarmId: number): Stream {
  const slot = Math.floor(alarmId / SLOT_SPAN);
  return record.streams.find((stream) => stream.slot === slot) ?? record.streams[0];
}

/** Fills in what the first release did not store. It knew one stream in use, and kept others. */
export function upgradeRecord(record: SiteRecord): SiteRecord {
  if (record.boxes) return record;
  const { root, contact } = record;
  const added = { slot: 0, root, contact, order: 0, makers: [], inherited: 0, joinedAt: '' };
  const [first, ...others] = record.streams.map((stream) => ({ ...stream, ...added }));
  const { epoch } = record.streams[0];
  return {
    ...record,
    boxes: [{ slot: 0, epoch, events: [0] }],
    streams: [first as Stream],
    formerStreams: others,
    formerBoxes: others.flatMap((each) => (each.epoch === epoch ? [] : { epoch: each.epoch })),
    conflict: false,
    unconfirmed: false,
  };
}
