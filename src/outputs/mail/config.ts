import * as z from 'zod';
import { BadValue, choice, duration, list, scalar, text } from '../../config/values.ts';
import { checkTrustKeys, trustKeys } from '../../http/client/settings.ts';
import { address, checkLogin, loginKeys, ONCE_VALID, refuse } from '../address.ts';
import { outputKeys, timeoutKey } from '../keys.ts';

const ADDRESS = /^[^\s\p{Cc}@<>(),;:"[\]\\]+@[^\s\p{Cc}@<>(),;:"\\]+$/u;

const mailbox = scalar({ type: 'string' }, (typed) => {
  const [, name = '', address = typed.trim()] = /^([^<>]*)<([^<>]*)>$/.exec(typed.trim()) ?? [];
  if (typed.length > 320 || !ADDRESS.test(address) || /\p{Cc}/u.test(name)) {
    throw new BadValue('must be one address, as in noc@example.net or "NOC <noc@example.net>"');
  }
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
});

export const schema = z
  .strictObject({
    type: z.literal('mail'),
    ...outputKeys,
    url: address({ smtp: 25, smtps: 465 }),
    ...loginKeys,
    starttls: choice(['required', 'optional', 'off'], { true: 'required', false: 'off' })
      .optional()
      .describe('For smtp://. By default required with a login or ca, and otherwise optional'),
    ca: trustKeys.ca,
    insecure: trustKeys.insecure,
    from: mailbox,
    to: list(mailbox, 100).refine((all) => all.length > 0, 'is empty; add an address'),
    subjectPrefix: text({ max: 64 }).optional().describe('Put before each subject'),
    digest: duration({ min: '100ms', max: '1d' })
      .prefault('1m')
      .describe('In a storm, the least time between two messages'),
    timeout: timeoutKey,
  })
  .superRefine((entry, context) => {
    checkLogin(entry, context);
    checkTrustKeys(entry, context, entry.url.scheme === 'smtps' || entry.starttls !== 'off');
    if (entry.url.path.length > 1) refuse(context, 'url', 'must have nothing after the port');
    if (entry.url.scheme === 'smtps' && entry.starttls) {
      refuse(context, 'starttls', 'is for smtp://, since smtps:// encrypts from the start');
    }
  }, ONCE_VALID);
export type MailEntry = z.output<typeof schema>;
