import { detailsOf } from '../../../model/alarm-details.ts';
import type { Feed, FeedEntry } from '../../../model/feed.ts';
import type { Notification } from '../../../model/notification.ts';
import {
  type Description,
  type Form,
  type Numbering,
  TrapForms,
} from '../../../snmp/delivery/trap-forms.ts';
import { trapNumOf } from '../../../snmp/delivery/trap-number.ts';
import { type Oid, parseOid } from '../../../snmp/oid.ts';
import { fromStored } from '../../../snmp/varbind.ts';
import type { SnmpCore } from '../context.ts';
import { TrapStyler } from './profile.ts';
import type { TrapProfile } from './profile-schema.ts';

type AboutSomething = Exclude<Notification, { kind: 'listRebuilt' }>;

function describe(notification: AboutSomething): Description {
  const { kind, time } = notification;
  const alarm = kind === 'event' ? undefined : notification.alarm;
  const subject = kind === 'event' ? notification.event : notification.alarm;
  return {
    alarmId: alarm?.id ?? 0,
    resource: subject.resource,
    type: subject.type,
    severity: kind === 'cleared' || alarm?.cleared ? 'cleared' : subject.severity,
    eventType: subject.eventType,
    probableCause: subject.probableCause,
    time,
    text: subject.text,
    raw: kind === 'comment' ? undefined : notification.raw,
    operatorState: alarm?.operatorState,
    ...detailsOf(subject),
  };
}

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
    const kind = notification.kind === 'comment' ? 'operatorState' : notification.kind;
    const about = describe(notification);
    if (refused) return this.#forms.standIn(kind, numbering, { ...about, text: '' });
    let form: Form | undefined;
    if (notification.kind === 'event' && notification.relayed) {
      const relayed = this.#relayed(notification.relayed);
      form = relayed && this.#forms.own(relayed, kind, numbering, about);
    } else {
      const { core, root } = this.#options;
      const subject = notification.kind === 'event' ? notification.event : notification.alarm;
      const dressed = this.#styler?.dress({ core, root, position, kind, subject, about });
      form =
        (dressed && this.#forms.own(dressed, kind, numbering, about)) ??
        this.#forms.generic(kind, numbering, about);
    }
    return form ?? this.#forms.standIn(kind, numbering, about);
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
