import * as z from 'zod';
import { choice, size } from '../../config/values.ts';
import { checkTrustKeys, trustKeys } from '../../http/client/settings.ts';
import { address, ONCE_VALID, refuse } from '../address.ts';
import { outputKeys, startKey, timeoutKey } from '../keys.ts';

/** RFC 5424, table 1. */
export const FACILITIES = {
  ...{ user: 1, daemon: 3, local0: 16, local1: 17, local2: 18 },
  ...{ local3: 19, local4: 20, local5: 21, local6: 22, local7: 23 },
} as const;

export const schema = z
  .strictObject({
    type: z.literal('syslog'),
    ...outputKeys,
    url: address({ tls: 6514, tcp: 514, udp: 514 }),
    ...trustKeys,
    facility: choice(Object.keys(FACILITIES) as (keyof typeof FACILITIES)[]).prefault('daemon'),
    framing: choice(['length', 'newline'])
      .prefault('length')
      .describe('How messages are told apart on TCP and TLS'),
    maxSize: size({ min: 480, max: 65_000 })
      .optional()
      .describe('Of a message, whose text is cut to fit; 8000 by default, and 1180 on UDP'),
    timeout: timeoutKey,
    start: startKey.prefault('present'),
  })
  .superRefine((entry, context) => {
    const { scheme, path, login } = entry.url;
    checkTrustKeys(entry, context, scheme === 'tls');
    if (login || path.length > 1) refuse(context, 'url', 'must hold only a host and a port');
  }, ONCE_VALID);
export type SyslogEntry = z.output<typeof schema>;
