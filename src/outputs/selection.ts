import { compileMatch, type Matcher, matchesAny } from '../filters/match.ts';
import { inSchedule } from '../filters/schedule.ts';
import { type Clock, EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import type { PublishedAlarm, PublishedSubject } from '../model/published.ts';
import type { Severity } from '../model/severity.ts';
import type { SelectionSettings } from './keys.ts';

/** After a site's outage, an old alarm's clear may be just behind its raise. */
const TIME_FOR_CLEAR = 30_000;
/** A consequence usually clears soon after its root cause. */
const TIME_AFTER_ROOT = 30_000;

type Waiting = Pick<PublishedAlarm, 'severity' | 'raisedAt' | 'operatorState'> & PublishedSubject;

/** Decides what an output is sent, by its `filter`, `schedule`, `rootCausesOnly` and `after`. */
export class Selection {
  readonly settings: SelectionSettings;
  /** Whether it can hold anything back. */
  readonly selects: boolean;
  readonly #clock: Clock;
  readonly #matches: { site(name: string): boolean; subject: Matcher }[] | undefined;
  /** Of the alarms that wait, in monotonic time. */
  readonly #waits = new Map<string, { due: number; hadRoot: boolean }>();

  constructor(settings: SelectionSettings, clock: Clock) {
    const { filter, schedule, rootCausesOnly, after } = settings;
    this.settings = settings;
    this.selects = Boolean(filter || schedule || rootCausesOnly || after);
    this.#clock = clock;
    this.#matches = filter?.map(({ site, ...match }) => ({
      site: matchesAny(site),
      subject: compileMatch(match),
    }));
  }

  takesSite(name: string): boolean {
    return this.#matches?.some(({ site }) => site(name)) ?? true;
  }

  fits(about: PublishedSubject & { severity: Severity }): boolean {
    if (!this.#matches) return true;
    const full = { ...about, source: about.source ?? '', qualifier: about.qualifier ?? '' };
    return this.#matches.some(({ site, subject }) => site(about.site) && subject(full));
  }

  /** Whether the schedule is open now, or was when something happened. */
  isOpen(time?: string): boolean {
    const { schedule } = this.settings;
    const now = this.#clock.now();
    // Without the time of day nobody knows whether the schedule is closed, so alarms go out.
    if (!schedule || now < EARLIEST_PLAUSIBLE_TIME) return true;
    return inSchedule(schedule, now - this.#ageOf(time));
  }

  /**
   * How long an active alarm that the receiver lacks must still wait, in ms: Infinity until the
   * list changes. `hasRoot` says whether the receiver has its root cause. The schedule is left out.
   */
  delayOf(key: string, alarm: Waiting, hasRoot: boolean): number {
    const { after = 0, rootCausesOnly } = this.settings;
    if (!this.fits(alarm)) return Infinity;
    const now = this.#clock.monotonic();
    const left = Math.max(after - this.#ageOf(alarm.raisedAt), Math.min(after, TIME_FOR_CLEAR));
    const wait = this.#waits.get(key) ?? { due: now + left, hadRoot: false };
    this.#waits.set(key, wait);
    const isConsequence = rootCausesOnly === true && hasRoot;
    if (wait.hadRoot && !isConsequence) wait.due = Math.max(wait.due, now + TIME_AFTER_ROOT);
    wait.hadRoot = isConsequence;
    if (isConsequence || (after > 0 && alarm.operatorState !== 'none')) return Infinity;
    return Math.max(0, wait.due - now);
  }

  /** The alarm was sent, or has cleared. */
  forget(key: string): void {
    this.#waits.delete(key);
  }

  /** A time from a clock that is not set, or is ahead, counts as now. */
  #ageOf(time: string | undefined): number {
    const then = Date.parse(time ?? '');
    return then >= EARLIEST_PLAUSIBLE_TIME ? Math.max(0, this.#clock.now() - then) : 0;
  }
}

/** Ids start again with a new epoch, so the id alone may be another alarm's. No site has a "/". */
export function alarmKey(about: PublishedSubject, id: number): string {
  return `${about.site}/${id}/${about.type}/${about.resource}`;
}

/** In this order, a receiver that wants only root causes is spared the rest. */
export function rootsFirst(alarms: readonly PublishedAlarm[]): PublishedAlarm[] {
  const rank = ({ rootCause }: PublishedAlarm): number => Number(rootCause !== undefined);
  return alarms.toSorted((a, b) => rank(a) - rank(b));
}
