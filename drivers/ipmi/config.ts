import * as z from 'zod';
import { choice, duration, flag, integer, name, path } from '../../src/config/values.ts';
import { policyShape } from '../kit/server/settings.ts';
import { checkLinkSettings, linkShape } from './link/config.ts';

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
    ...policyShape,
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
