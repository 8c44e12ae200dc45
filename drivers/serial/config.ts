import * as z from 'zod';
import { duration, name, secret, text } from '../../src/config/values.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';
import { baud, lineKeys, linePath } from '../kit/serial-settings.ts';

export const serialSource = z
  .strictObject({
    name: name(),
    type: z.literal('serial'),
    path: linePath(),
    baud: baud().optional().describe('115200 for a modem by default, otherwise 9600'),
    ...lineKeys,
    profile: profileReference(),
    ...profileKeys,
    timeout: duration({ min: '50ms', max: '10m' })
      .optional()
      .describe('For the answer to a command: 10s for TL1 by default, otherwise 3s'),
    user: text({ max: 64 }).optional().describe("TL1's ACT-USER, or a line profile's $user"),
    password: secret().optional(),
  })
  .superRefine((source, context) => {
    for (const key of ['user', 'password'] as const) {
      if (!/\p{Cc}/u.test(source[key] ?? '')) continue;
      context.addIssue({ code: 'custom', path: [key], message: 'must hold no control characters' });
    }
  });
export type SerialSettings = z.output<typeof serialSource>;
