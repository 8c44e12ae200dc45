/** The keys that outputs share. */
import * as z from 'zod';
import { choice, duration, durationOrOff, list, name, text } from '../config/values.ts';
import { filterOf, forwardingKeys } from '../filters/forwarding.ts';
import { matchKeys, matchOf } from '../filters/match-schema.ts';
import type { Match } from '../model/match.ts';

/** The cursor of what `trapline manager` prints. */
export const STDOUT = 'stdout';

export interface SiteMatch extends Match {
  /** Names or globs. */
  site?: readonly string[];
}

const siteMatch = z
  .strictObject({
    site: list(text({ max: 255 }))
      .refine((sites) => sites.length > 0, 'is empty, so nothing would match; remove it or fill it')
      .optional()
      .describe('Site names or globs'),
    ...matchKeys,
  })
  .transform(({ site, ...keys }): SiteMatch => ({ ...matchOf(keys), ...(site && { site }) }));

const selectionKeys = {
  ...forwardingKeys,
  filter: filterOf(siteMatch),
  after: duration({ min: '0' })
    .optional()
    .describe('Send an alarm only if it is still active and unacknowledged after this long'),
};
export type SelectionSettings = z.output<z.ZodObject<typeof selectionKeys>>;

/** Of every output. */
export const outputKeys = {
  name: name()
    .refine((typed) => typed !== STDOUT, 'is the name of the standard output; choose another')
    .describe('Its cursor belongs to this name'),
  ...selectionKeys,
  alarmAfter: durationOrOff({ min: '10ms' })
    .prefault('30s')
    .describe('How long it may fail before that is an alarm, or off'),
};
export type OutputSettings = z.output<z.ZodObject<typeof outputKeys>>;

/** Of an output that takes every change. */
export const startKey = choice(['present', 'history']).describe(
  'What a new output of a manager begins with: the active alarms, or all that is stored',
);

export const timeoutKey = duration({ min: '10ms', max: '10m' })
  .prefault('30s')
  .describe('For one try, from connecting to the answer');
