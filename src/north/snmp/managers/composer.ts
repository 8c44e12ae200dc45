import { detailsOf } from '../../../model/alarm-details.ts';
import type { Feed, FeedEntry } from '../../../model/feed.ts';
import type { Notification } from '../../../model/notification.ts';
import { cutToBytes } from '../../../model/text.ts';
import type { Packed } from '../../../snmp/delivery/bundle.ts';
import {
  type Description,
  type Form,
  type Numbering,
  TrapForms,
} from '../../../snmp/delivery/trap-forms.ts';
import { trapNumOf } from '../../../snmp/delivery/trap-number.ts';
import { formatOid, type Oid, parseOid } from '../../../snmp/oid.ts';
import { fromStored, toStored } from '../../../snmp/varbind.ts';
import type { SnmpCore } from '../context.ts';
import { TrapStyler } from './profile.ts';
import type { TrapProfile } from './profile-schema.ts';

type AboutSomething = Exclude<Notification, { kind: 'listRebuilt' }>;

const LONGEST_TEXT = 1024;

function describe(notification: AboutSomething): Description {
  const { kind, time } = notification;
  const alarm = kind === 'event' ? undefined : notification.alarm;
  const subject = kind === 'event' ? notification.event : notification.alarm;
  const about = detailsOf(subject) as Description;
  about.alarmId = alarm?.id ?? 0;
  about.resource = subject.resource;
  about.type = subject.type;
  about.severity = kind === 'cleared' || alarm?.cleared ? 'cleared' : subject.severity;
  about.eventType = subject.eventType;
  about.probableCause = subject.probableCause;
  about.time = time;
  about.text = subject.text;
  about.raw = kind === 'comment' ? undefined : notification.raw;
  about.operatorState = alarm?.operatorState;
  return about;
}

const NO_SUBJECT = {
  alarmId: 0,
  resource: '',
  type: '',
  severity: 'indeterminate',
  eventType: 'other',
  probableCause: 'other',
  text: '',
} as const;

const kindOf = ({ kind }: AboutSomething): Exclude<AboutSomething['kind'], 'comment'> =>
  kind === 'comment' ? 'operatorState' : kind;

export interface ComposerOptions {
  core: SnmpCore;
  root: Oid;
  feed: Feed;
  managerIndex: number;
  profile: TrapProfile;
  /** What a message takes beside its varbinds. */
  overhead: number;
}

/** Turns one manager's journal entries into notifications. */
export class Composer {
  readonly #options: ComposerOptions;
  readonly #forms: TrapForms;
  readonly #styler: TrapStyler | undefined;

  constructor(options: ComposerOptions) {
    this.#options = options;
    this.#forms = new TrapForms(options.root, options.overhead);
    this.#styler = options.profile.traps.length > 0 ? new TrapStyler(options.profile) : undefined;
  }

  heartbeat(): Form {
    const { core, feed } = this.#options;
    const kind = core.journal.failure ? 'storageFailed' : 'heartbeat';
    return this.#forms.unnumbered(kind, this.#numbering(feed.last));
  }

  /** It never fails: what cannot be encoded, or is `refused` by the receiver, goes as an event that names it. */
  compose({ position, id, notification }: FeedEntry, refused = false): Form {
    const numbering = this.#numbering(position, id);
    if (notification.kind === 'listRebuilt')
      return this.#forms.listRebuilt(numbering, notification.dropped);
    const kind = kindOf(notification);
    const about = describe(notification);
    if (refused) return this.#forms.standIn(kind, numbering, { ...about, text: '' });
    const own = this.#ownForm(position, notification, about);
    const relayed = notification.kind === 'event' && notification.relayed;
    return (
      (own && this.#forms.own(own, kind, numbering, about)) ??
      (relayed ? undefined : this.#forms.generic(kind, numbering, about)) ??
      this.#forms.standIn(kind, numbering, about)
    );
  }

  get bundleRoom(): number {
    return this.#forms.bundleRoom(this.#numbering(0));
  }

  bundle(first: number, payload: Buffer): Form {
    return this.#forms.bundle(this.#numbering(first), trapNumOf(this.#options.feed.last), payload);
  }

  /** What a bundle holds of an entry: all that its trap would say. */
  pack({ position, id, notification }: FeedEntry, outdated: boolean): Packed {
    if (notification.kind === 'listRebuilt') {
      const about = { ...NO_SUBJECT, time: notification.time, count: notification.dropped };
      return { position, id, kind: 'listRebuilt', outdated, about };
    }
    const about: Packed['about'] = describe(notification);
    const own = this.#ownForm(position, notification, about);
    if (own)
      about.original = { trapOid: formatOid(own.trapOid), varbinds: own.varbinds.map(toStored) };
    about.text = cutToBytes(about.text, LONGEST_TEXT);
    return { position, id, kind: kindOf(notification), outdated, about };
  }

  /** Another program's or a trap profile's form, if it has one. */
  #ownForm(position: number, notification: AboutSomething, about: Description): Form | undefined {
    if (notification.kind === 'event' && notification.relayed)
      return this.#relayed(notification.relayed);
    const { core, root } = this.#options;
    const subject = notification.kind === 'event' ? notification.event : notification.alarm;
    return this.#styler?.dress({
      core,
      root,
      position,
      kind: kindOf(notification),
      subject,
      about,
    });
  }

  #relayed({
    trapOid,
    varbinds,
  }: NonNullable<Extract<Notification, { kind: 'event' }>['relayed']>): Form | undefined {
    try {
      return { trapOid: parseOid(trapOid), varbinds: varbinds.map(fromStored) };
    } catch {
      // A driver may have handed in anything.
      return undefined;
    }
  }

  #numbering(position: number, id?: string): Numbering {
    const { core, feed, managerIndex } = this.#options;
    return {
      trapNum: trapNumOf(position),
      managerIndex,
      epoch: core.journal.epoch,
      ackedThrough: trapNumOf(feed.confirmedThrough),
      site: core.config.site,
      id,
      run: feed.run,
    };
  }
}
