// Parsed values, written back as the configuration would have them.
import { describeSchedule, type Schedule } from '../../filters/schedule.ts';
import type { Written } from './control.ts';

const UNITS = [
  [86_400_000, 'd'],
  [3_600_000, 'h'],
  [60_000, 'm'],
  [1000, 's'],
] as const;

/** With nothing rounded away. */
export function writtenDuration(ms: number): string {
  const [size, unit] = UNITS.find(([each]) => ms % each === 0) ?? [1, 'ms'];
  return `${ms / size}${unit}`;
}

/**
 * The periods of a schedule on one line, such as `mon-fri 08:00-17:00 Europe/Rome; sat`. It only
 * sorts the words: the schedule's schema judges them.
 */
export function periodsIn(line: string): Written[] {
  return line.split(';').map((period) => {
    const words = period
      .trim()
      .replace(/\s*([,-])\s*/g, '$1')
      .split(/\s+/);
    const days = /^\d/.test(words[0] ?? '') ? 'daily' : (words.shift() as string);
    const [from, ...to] = /^\d/.test(words[0] ?? '') ? (words.shift() as string).split('-') : [];
    return {
      ...(days !== 'daily' && { days: days.split(',') }),
      ...(from !== undefined && { from, to: to.join('-') }),
      ...(words.length > 0 && { timeZone: words.join(' ') }),
    };
  });
}

export function writtenSchedule(schedule: Schedule | undefined): Written[] | undefined {
  return schedule && periodsIn(describeSchedule(schedule));
}
