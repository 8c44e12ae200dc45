import * as z from 'zod';
import {
  BadValue,
  choice,
  duration,
  flag,
  integer,
  name,
  scalar,
  secret,
  text,
} from '../../src/config/values.ts';
import { checkTrustKeys, parseHttpUrl, trustKeys } from '../../src/http/client/settings.ts';
import { policyShape } from '../kit/server/settings.ts';

function parseServiceUrl(typed: string): string {
  const url = new URL(parseHttpUrl(typed.includes('://') ? typed : `https://${typed.trim()}`));
  if (!/^\/(redfish(\/v1)?\/?)?$/.test(url.pathname) || url.search !== '') {
    throw new BadValue(
      "must be the BMC's address alone, as in https://192.0.2.11; remove the path",
    );
  }
  return url.origin;
}

export const redfishSource = z
  .strictObject({
    name: name(),
    type: z.literal('redfish'),
    url: scalar({ type: 'string' }, parseServiceUrl).describe(
      "The BMC's address: https://HOST[:PORT]",
    ),
    user: text({ max: 255 }),
    password: secret(),
    ...trustKeys,
    legacyTls: flag()
      .prefault(false)
      .describe('Also accepts TLS 1.0 and short keys, for old firmware'),
    poll: duration({ min: '10ms', max: '7d' })
      .prefault('30s')
      .describe('How often supplies, fans, temperatures and the main logs are read'),
    timeout: duration({ min: '10ms', max: '10m' }).prefault('30s').describe('For each request'),
    concurrency: integer({ min: 1, max: 8 }).prefault(3).describe('Requests at once'),
    eventStream: flag()
      .prefault(true)
      .describe("Poll at once when the BMC's event stream announces something"),
    selStart: choice(['end', 'beginning'])
      .prefault('end')
      .describe('Whether the entries that a log holds at first contact are sent, as events'),
    allowWrites: flag().prefault(false).describe('Let operators switch the identify light'),
    ...policyShape,
  })
  .superRefine((entry, context) =>
    checkTrustKeys(entry, context, String(entry.url).startsWith('https:')),
  );

export type RedfishSettings = z.output<typeof redfishSource>;
