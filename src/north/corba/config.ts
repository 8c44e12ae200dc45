import { isIP } from 'node:net';
import * as z from 'zod';
import {
  BadValue,
  choice,
  duration,
  durationOrOff,
  endpoint,
  flag,
  list,
  scalar,
  text,
} from '../../config/values.ts';
import { parseEndpoint } from '../../model/endpoint.ts';
import { messageOf } from '../../model/errors.ts';
import { DEFAULT_PORT, parseReference, targetsOf } from './orb/ior.ts';

const network = scalar({ type: 'string' }, (typed) => {
  const [, address = '', bits] = /^([\da-f:.]+)(?:\/(\d{1,3}))?$/i.exec(typed.trim()) ?? [];
  const family = isIP(address);
  if (family === 0 || Number(bits ?? 0) > (family === 4 ? 32 : 128)) {
    throw new BadValue('must be an IP address or a network, as in 192.0.2.7 or 192.0.2.0/24');
  }
  return typed.trim();
});

const namingService = scalar({ type: 'string' }, (typed) => {
  const written = typed.trim();
  let url = written;
  if (!/^(IOR|corbaloc):/i.test(written)) {
    if (!parseEndpoint(written, DEFAULT_PORT)) {
      throw new BadValue('must be HOST[:PORT], a corbaloc URL or an IOR');
    }
    url = `corbaloc::${written}`;
  }
  if (/^corbaloc:[^/]*$/i.test(url)) url += '/NameService';
  try {
    targetsOf(parseReference(url));
  } catch (error) {
    throw new BadValue(messageOf(error));
  }
  return url;
});

const contextPath = scalar({ type: 'string' }, (typed) => {
  const path = typed.split('/').filter((part) => part !== '');
  if (typed.length > 255 || path.length > 8) {
    throw new BadValue('must be at most 255 characters and 8 names, as in trapline/hilltop-7');
  }
  return path;
});

export const corbaSection = z.strictObject({
  listen: endpoint(DEFAULT_PORT)
    .prefault(`127.0.0.1:${DEFAULT_PORT}`)
    .describe('Where IIOP is served'),
  advertise: endpoint(0)
    .optional()
    .describe('The HOST or HOST:PORT that object references give, if not that of "listen"'),
  allow: list(network)
    .prefault(['127.0.0.0/8', '::1'])
    .describe('The addresses and networks that may connect, and that events may be pushed to'),
  naming: z
    .strictObject({
      service: namingService.describe('HOST[:PORT], a corbaloc URL or an IOR'),
      context: contextPath.optional().describe('Where the IRPs are bound; trapline/SITE if absent'),
    })
    .optional()
    .describe('A naming service to register with'),
  systemDn: text({ max: 400 })
    .optional()
    .describe('The DN of this site, which starts every object DN; ManagedElement=SITE if absent'),
  alarmVersion: text({ max: 64 })
    .prefault('32.111 V6.2')
    .describe("The Alarm IRP's version, notification category and domain_name"),
  notificationVersion: text({ max: 64 })
    .prefault('32.303 V6.3')
    .describe("The Notification IRP's version"),
  remainderOfBody: flag()
    .prefault(true)
    .describe('Repeat fields in remainder_of_body, which doubles the size of an event'),
  heartbeat: durationOrOff({ min: '1s', max: '18h' })
    .refine((ms) => (ms ?? 0) % 1000 === 0, 'must be whole seconds')
    .prefault('60s')
    .describe(
      'Time between heartbeats to subscribers that ask for them, until a manager sets another',
    ),
  codeSet: choice(['utf8', 'latin1'], { 'iso-8859-1': 'latin1' })
    .prefault('utf8')
    .describe('The code set that object references advertise'),
  emptyLastBatch: flag()
    .prefault(false)
    .describe('An iterator returns false only with an empty batch, after the last alarm'),
  timeout: duration({ min: '100ms', max: '1h' })
    .prefault('30s')
    .describe('How long a manager has to accept a connection, and to answer a push'),
  retry: duration({ min: '100ms', max: '1h' })
    .prefault('10s')
    .describe('The longest pause between failed pushes'),
});
export type CorbaSettings = z.output<typeof corbaSection>;
