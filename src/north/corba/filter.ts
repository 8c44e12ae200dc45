import type { Alarm, Subject } from '../../model/alarm.ts';
import { compileConstraint, type Term } from './constraint.ts';
import { domainName, eventName, FIELDS, listEntry, type Origin, type Report } from './events.ts';
import { NOTIFY, TREND_LABELS, TrendIndication } from './idl/alarm-irp.ts';
import { UtcT } from './idl/omg.ts';
import { boolean, long, short, string, type Type, type ValueOf } from './orb/types.ts';

/** The fields that can differ between notifications of one alarm at one severity and text. */
const PASSING = new Set([
  'type_name',
  'a',
  'b',
  'k',
  'l',
  'm',
  'n',
  'o',
  'p',
  'q',
  'r',
  's',
  'w',
  'x',
  'y',
  'z',
]);

const SCALARS = new Map<Type, Term<Report>['kind']>([
  [string, 'string'],
  [short, 'number'],
  [long, 'number'],
  [boolean, 'boolean'],
]);
/** An enum compares by its number, and a filter may name it by its label. */
const TRENDS = new Map<string, number>(Object.values(TREND_LABELS).map((label, at) => [label, at]));

/** `$h` is short for `$.filterable_data(h)`, and `$type_name` for its path in the header. */
function shortName(name: string): string {
  return name
    .replace(/^\$\.filterable_data\((\w+)\)/, '$$$1')
    .replace(/^\$\.header\.fixed_header\.(?:event_type\.(\w+)|(event_name))$/, '$$$1$2')
    .slice(1);
}

/** The standard's other keys, of this release and later ones. No event has them, but a filter may ask. */
const NEVER_SENT = /^(t|u|([a-z])\2|JJ)$/;

function variable(name: string, origin: Origin): Term<Report> | undefined {
  if (name === 'domain_name') return { kind: 'string', of: (report) => domainName(report, origin) };
  if (name === 'type_name') return { kind: 'string', of: ({ type }) => type };
  if (name === 'event_name') return { kind: 'string', of: eventName };
  const [key = '', ...members] = name.split('.');
  const field = Object.hasOwn(FIELDS, key) ? FIELDS[key] : undefined;
  if (!field) return NEVER_SENT.test(key) ? { kind: 'any', of: () => undefined } : undefined;
  const { type } = field;
  const read = (report: Report): unknown => field.of(report, origin);
  if (type === UtcT && (members.length === 0 || members.join() === 'time')) {
    const of = (report: Report): number | undefined => {
      const utc = read(report) as ValueOf<typeof UtcT> | undefined;
      return utc && Number(utc.time);
    };
    return { kind: 'number', of };
  }
  if (type === TrendIndication && members.length === 0) {
    return { kind: 'number', of: (report) => TRENDS.get(read(report) as string) };
  }
  const kind = SCALARS.get(type);
  if (kind) return members.length === 0 ? { kind, of: read as Term<Report>['of'] } : undefined;
  // A struct or sequence: `exist $r`, or a part of it such as `$r.observedValue` or `$w.0.source`.
  const of = (report: Report): string | number | boolean | undefined => {
    const part = members.reduce(
      (whole, member) =>
        whole && Object.hasOwn(whole, member)
          ? (whole as Record<string, unknown>)[member]
          : undefined,
      read(report),
    );
    return typeof part === 'object' ? true : (part as string | number | undefined);
  };
  return { kind: 'any', of };
}

/** A manager's constraint on events. */
export class EventFilter {
  readonly #exact: Term<Report>;
  /** With the passing fields unknown: false only if no notification could match. */
  readonly #lasting: Term<Report>;
  #namesType = false;

  /** Throws `invalid` for a constraint that cannot be evaluated. */
  constructor(text: string, origin: Origin) {
    this.#exact = compileConstraint(text, (name) => variable(shortName(name), origin), TRENDS);
    this.#lasting = compileConstraint<Report>(
      text,
      (written) => {
        const name = shortName(written);
        const term = variable(name, origin);
        this.#namesType ||= name === 'type_name';
        if (!term || !PASSING.has(name.split('.')[0] ?? '')) return term;
        return { kind: term.kind, of: () => undefined, undecided: true };
      },
      TRENDS,
    );
  }

  matches(report: Report): boolean {
    return this.#exact.of(report) === true;
  }

  /** Whether a notification about this alarm, or its clear, could match: what the journal keeps. */
  follows(alarm: Alarm): boolean {
    const could = (cleared: boolean): boolean =>
      this.#lasting.of(listEntry({ ...alarm, cleared })) !== false;
    return could(false) || could(true);
  }

  /** Whether an event could match, whatever its id and time: what the journal keeps. */
  mayPass(event: Subject): boolean {
    return this.#lasting.of({ type: event.type, id: 0, time: 0, event }) !== false;
  }

  /**
   * Whether to push a notification about a followed alarm. Beside what matches, that is what a
   * manager needs lest an alarm go stale: its clear, and the change that took it out of the filter.
   */
  passes(report: Report): boolean {
    const { alarm, type } = report;
    if (alarm === undefined) return !report.event || this.matches(report);
    const matchesAs = (change: Partial<Alarm>): boolean =>
      this.matches({ ...report, comment: undefined, alarm: { ...alarm, ...change } });
    if (this.matches(report) || matchesAs({ cleared: false })) return true;
    if (type === NOTIFY.NOTIFY_FM_CLEARED_ALARM) return !this.#namesType;
    const severity = alarm.previousSeverity;
    return type === NOTIFY.NOTIFY_FM_CHANGED_ALARM && !!severity && matchesAs({ severity });
  }
}
