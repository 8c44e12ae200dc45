import type { Alarm } from '../../model/alarm.ts';
import { compileConstraint, type Term } from './constraint.ts';
import { eventName, FIELDS, listEntry, type Origin, type Report } from './events.ts';
import { NOTIFY } from './idl/alarm-irp.ts';
import { UtcT } from './idl/omg.ts';
import { long, short, string, type ValueOf } from './orb/types.ts';

/** The fields that can differ between notifications of one alarm at one severity and text. */
const PASSING = new Set(['type_name', 'a', 'b', 'k', 'l', 'm', 'n', 'x', 'y', 'z']);

/** `$h` is short for `$.filterable_data(h)`, and `$type_name` for its path in the header. */
function shortName(name: string): string {
  return name
    .replace(/^\$\.filterable_data\((\w+)\)/, '$$$1')
    .replace(/^\$\.header\.fixed_header\.(?:event_type\.(\w+)|(event_name))$/, '$$$1$2')
    .slice(1);
}

function variable(name: string, origin: Origin): Term<Report> | undefined {
  if (name === 'domain_name') return { kind: 'string', of: () => origin.version };
  if (name === 'type_name') return { kind: 'string', of: ({ type }) => type };
  if (name === 'event_name') return { kind: 'string', of: eventName };
  const [, key = '', member] = /^([a-z])(\.time)?$/.exec(name) ?? [];
  const field = FIELDS[key];
  if (field?.type === UtcT) {
    const of = (report: Report): number | undefined => {
      const utc = field.of(report, origin) as ValueOf<typeof UtcT> | undefined;
      return utc && Number(utc.time);
    };
    return { kind: 'number', of };
  }
  if (!field || member || ![string, short, long].some((type) => type === field.type)) {
    return undefined;
  }
  return {
    kind: field.type === string ? 'string' : 'number',
    of: (report) => field.of(report, origin) as string | number | undefined,
  };
}

/** A manager's constraint on events. */
export class EventFilter {
  readonly #exact: Term<Report>;
  /** With the passing fields unknown: false only if no notification could match. */
  readonly #lasting: Term<Report>;
  #namesType = false;

  /** Throws `invalid` for a constraint that cannot be evaluated. */
  constructor(text: string, origin: Origin) {
    this.#exact = compileConstraint(text, (name) => variable(shortName(name), origin));
    this.#lasting = compileConstraint<Report>(text, (written) => {
      const name = shortName(written);
      const term = variable(name, origin);
      this.#namesType ||= name === 'type_name';
      if (!term || !PASSING.has(name.replace('.time', ''))) return term;
      return { kind: term.kind, of: () => undefined, undecided: true };
    });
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

  /**
   * Whether to push a notification about a followed alarm. Beside what matches, that is what a
   * manager needs lest an alarm go stale: its clear, and the change that took it out of the filter.
   */
  passes(report: Report): boolean {
    const { alarm, type } = report;
    if (alarm === undefined) return true;
    const matchesAs = (change: Partial<Alarm>): boolean =>
      this.matches({ ...report, comment: undefined, alarm: { ...alarm, ...change } });
    if (this.matches(report) || matchesAs({ cleared: false })) return true;
    if (type === NOTIFY.NOTIFY_FM_CLEARED_ALARM) return !this.#namesType;
    const severity = alarm.previousSeverity;
    return type === NOTIFY.NOTIFY_FM_CHANGED_ALARM && !!severity && matchesAs({ severity });
  }
}
