import * as z from 'zod';
import { BadValue, list, scalar, type Value } from '../config/values.ts';

const DAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const MINUTES_IN_DAY = 1440;

function dayNumber(word: string): number {
  const day = DAYS.findIndex((each) => word.length >= 3 && each.startsWith(word));
  if (day < 0) throw new BadValue('must be a day such as mon, or a range such as mon-fri');
  return day;
}

const days = scalar({ type: 'string' }, (typed) => {
  const [first = '', ...rest] = typed.toLowerCase().split('-');
  const from = dayNumber(first.trim());
  const to = rest.length > 0 ? dayNumber(rest.join('-').trim()) : from;
  return Array.from({ length: ((to - from + 7) % 7) + 1 }, (_, step) => (from + step) % 7);
});

const timeOfDay = scalar({ type: 'string' }, (typed) => {
  const parts = /^(\d{1,2}):([0-5]\d)$/.exec(typed.trim());
  const minutes = parts ? Number(parts[1]) * 60 + Number(parts[2]) : Infinity;
  if (minutes > MINUTES_IN_DAY) throw new BadValue('must be a time from 00:00 to 24:00');
  return minutes;
});

const timeZone = scalar({ type: 'string' }, (typed) => {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone: typed }).resolvedOptions().timeZone;
  } catch {
    throw new BadValue('is not a known time zone; use a name such as Europe/Rome or UTC');
  }
});

const period = z
  .strictObject({
    days: list(days, 7)
      .refine((ranges) => ranges.length > 0, 'is empty; remove it to mean every day')
      .transform((ranges) => ranges.flat())
      .optional()
      .describe('The days on which the period begins; every day if absent'),
    from: timeOfDay.prefault('00:00'),
    to: timeOfDay.prefault('24:00').describe('If earlier than from, on the next day'),
    timeZone: timeZone.optional().describe("The machine's own if absent"),
  })
  .refine(
    ({ from, to }) => from !== to,
    'begins when it ends; for a whole day leave out from and to',
  );
type Period = z.output<typeof period>;
export type Schedule = Period[];

export const scheduleSchema: Value<Schedule> = list(period, 100).refine(
  (periods) => periods.length > 0,
  'is empty; remove it or add a period',
);

/** Reads an RFC 3339 time as ms since 1970, throwing BadValue. */
export function parseInstant(typed: string): number {
  const written = typed
    .trim()
    .toUpperCase()
    .replace(' ', 'T')
    .replace(/ ?(?:([+-]\d\d):?(\d\d)|UTC|Z)$/, (_, hours, minutes) =>
      hours ? `${hours}:${minutes}` : 'Z',
    );
  const date = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.exec(written)?.[1];
  const time = Date.parse(written);
  // Date.parse takes 30 February for a day in March.
  if (!date || Number.isNaN(time) || !new Date(date).toISOString().startsWith(date)) {
    throw new BadValue('must be a date and time with its zone, such as 2026-03-14T22:00:00Z');
  }
  return time;
}

export const instant = scalar({ type: 'string', format: 'date-time' }, parseInstant);

const formats = new Map<string, Intl.DateTimeFormat>();

function localTime(time: number, zone: string | undefined): { day: number; minute: number } {
  if (zone === undefined) {
    const date = new Date(time);
    return { day: date.getDay(), minute: date.getHours() * 60 + date.getMinutes() };
  }
  const format =
    formats.get(zone) ??
    new Intl.DateTimeFormat('en-US', {
      timeZone: zone,
      weekday: 'long',
      hour: 'numeric',
      minute: 'numeric',
      hourCycle: 'h23',
    });
  formats.set(zone, format);
  const parts = Object.fromEntries(format.formatToParts(time).map((p) => [p.type, p.value]));
  return {
    day: DAYS.indexOf(String(parts.weekday).toLowerCase()),
    minute: Number(parts.hour) * 60 + Number(parts.minute),
  };
}

/** Whether the clock on the wall shows a time within one of the periods. */
export function inSchedule(schedule: Schedule, time: number): boolean {
  return schedule.some((each) => {
    const { day, minute } = localTime(time, each.timeZone);
    const begins = (on: number): boolean => each.days?.includes(on) ?? true;
    if (each.from < each.to) return begins(day) && minute >= each.from && minute < each.to;
    return (begins(day) && minute >= each.from) || (begins((day + 6) % 7) && minute < each.to);
  });
}

/** For people: `mon,tue 08:00-17:00 Europe/Rome`. */
export function describeSchedule(schedule: Schedule): string {
  const two = (n: number): string => String(n).padStart(2, '0');
  const clock = (minutes: number): string =>
    `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;
  const describe = (each: Period): string => {
    const on = each.days?.map((day) => DAYS[day]?.slice(0, 3)).join(',') ?? 'daily';
    return `${on} ${clock(each.from)}-${clock(each.to)} ${each.timeZone ?? ''}`.trim();
  };
  return schedule.map(describe).join('; ');
}
