import * as z from 'zod';
import { nearest } from '../../src/config/nearest.ts';
import { choice, duration, flag, integer, name, path } from '../../src/config/values.ts';
import { SEVERITIES } from '../../src/model/severity.ts';
import { groupOf, SENSOR_TYPES } from './codes/sensor-types.ts';
import { GENERIC_STATES, MISSING, THRESHOLD_LEVELS } from './codes/states.ts';
import { checkLinkSettings, linkShape } from './link/config.ts';

/** The states that a profile can name, by sensor type. */
export function knownStates(): Map<string, string[]> {
  const generic = [
    ...THRESHOLD_LEVELS,
    MISSING,
    ...Object.values(GENERIC_STATES).flatMap(Object.keys),
  ];
  const own = Object.values(SENSOR_TYPES).map((type): [string, string[]] => [
    groupOf(type),
    [...Object.keys(type.states ?? {}), ...generic],
  ]);
  return new Map([['generic', generic], ['oem', generic], ...own]);
}

function checkStates(severities: Record<string, object>, context: z.RefinementCtx): void {
  const known = knownStates();
  const report = (where: string[], what: string, words: string[]): void => {
    const message = `is not ${what}; did you mean "${nearest(where.at(-1) ?? '', words)}"?`;
    context.addIssue({ code: 'custom', path: where, message });
  };
  for (const [group, states] of Object.entries(severities)) {
    const words = known.get(group);
    if (!words) report([group], 'a sensor type', [...known.keys()]);
    for (const state of Object.keys(states)) {
      if (words && !words.includes(state)) report([group, state], `a state of ${group}`, words);
    }
  }
}

const severity = choice([...SEVERITIES, 'none'], { off: 'none', ok: 'none' });
const count = integer({ min: 1, max: 1_000_000 }).optional();

export const ipmiSource = z
  .strictObject({
    name: name(),
    type: z.literal('ipmi'),
    ...linkShape,
    poll: duration({ min: '10ms', max: '7d' })
      .prefault('10s')
      .describe('How often sensors are read'),
    selPoll: duration({ min: '10ms', max: '7d' })
      .prefault('2s')
      .describe('How often the event log is looked at'),
    selStart: choice(['end', 'beginning'])
      .prefault('end')
      .describe('Whether the records that the log holds at first contact are sent, as events'),
    selFullAt: integer({ min: 1, max: 100 })
      .prefault(80)
      .describe(
        'The percentage at which the log is nearly full: an alarm, or the time to clear it',
      ),
    selClear: flag()
      .prefault(false)
      .describe('Clear a nearly full log, once its records are in the journal'),
    selArchive: path()
      .optional()
      .describe('A folder that gets a copy of the log before each clear'),
    allowWrites: flag()
      .prefault(false)
      .describe('Let operators set thresholds and the identify light'),
    severities: z
      .record(z.string(), z.record(z.string(), severity))
      .superRefine(checkStates)
      .optional()
      .describe('Overrides profiles/devices/ipmi.yaml, by sensor type (or generic) and state'),
    ecc: z
      .strictObject({ warning: count, major: count, critical: count })
      .optional()
      .describe(
        "The counts of a module's correctable errors at which it is each severity (2, 10, 20)",
      ),
  })
  .superRefine(checkLinkSettings)
  .superRefine(({ selArchive, selClear, allowWrites, privilege }, context) => {
    if (selArchive !== undefined && !selClear) {
      const message = 'is written when the log is cleared; add selClear: true, or remove it';
      context.addIssue({ code: 'custom', path: ['selArchive'], message });
    }
    if ((selClear || allowWrites) && (privilege === 'user' || privilege === 'callback')) {
      const message = `is too low for ${selClear ? 'selClear' : 'allowWrites'}; use operator, or remove it`;
      context.addIssue({ code: 'custom', path: ['privilege'], message });
    }
  });

export type IpmiSettings = z.output<typeof ipmiSource>;
