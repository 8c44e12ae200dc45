import * as z from 'zod';
import {
  BadValue,
  choice,
  duration,
  flag,
  integer,
  name,
  resolvePath,
  scalar,
  secret,
  text,
} from '../../src/config/values.ts';
import { type Endpoint, parseEndpoint } from '../../src/model/endpoint.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';

function parseLine(typed: string): string | Endpoint {
  if (typed !== '' && !typed.includes('://') && !typed.includes('\0')) return resolvePath(typed);
  const endpoint = parseEndpoint(/^tcp:\/\/([^/]*)\/?$/i.exec(typed.trim())?.[1] ?? '');
  if (!endpoint?.port)
    throw new BadValue('must be a device such as /dev/ttyUSB0, or tcp://HOST:PORT');
  return endpoint;
}

export const serialSource = z
  .strictObject({
    name: name(),
    type: z.literal('serial'),
    path: scalar({ type: 'string' }, parseLine).describe(
      'A device, or tcp://HOST:PORT of a terminal server',
    ),
    baud: integer({ min: 50, max: 12_000_000 })
      .optional()
      .describe('115200 for a modem by default, otherwise 9600'),
    dataBits: choice(['5', '6', '7', '8']).prefault('8'),
    parity: choice(['none', 'even', 'odd']).prefault('none'),
    stopBits: choice(['1', '2']).prefault('1'),
    rtscts: flag().prefault('false').describe('Hardware flow control'),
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
