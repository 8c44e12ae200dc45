import * as z from 'zod';
import { duration, text } from '../../config/values.ts';
import { ONCE_VALID, refuse } from '../address.ts';
import { checkHttpKeys, httpKeys } from '../http-keys.ts';

const OUR_LABELS = ['alertname', 'site', 'resource', 'severity', 'source', 'qualifier', 'alarm_id'];

export const schema = z
  .strictObject({
    type: z.literal('alertmanager'),
    ...httpKeys,
    resend: duration({ min: '100ms', max: '1d' })
      .prefault('1m')
      .describe('How often every active alarm is sent again, for an Alertmanager that restarted'),
    expiry: duration({ min: '1s' })
      .prefault('365d')
      .describe('Alertmanager calls an alert resolved once it has heard nothing for this long'),
    labels: z
      .record(z.string(), text({ max: 255 }))
      .prefault({})
      .describe('Added to every alert'),
  })
  .superRefine((entry, context) => {
    checkHttpKeys(entry, context);
    if (entry.expiry < 3 * entry.resend)
      refuse(context, 'expiry', 'must be at least 3 times resend');
    for (const name of Object.keys(entry.labels)) {
      const problem = (message: string): void =>
        context.addIssue({ code: 'custom', path: ['labels', name], message });
      if (OUR_LABELS.includes(name)) problem('is set by Trapline; choose another name');
      else if (!/^(?!__)[a-z_]\w{0,127}$/i.test(name)) {
        problem('must be letters, digits and "_", and start with a letter');
      }
    }
  }, ONCE_VALID);
export type AlertmanagerEntry = z.output<typeof schema>;
