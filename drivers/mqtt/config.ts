import * as z from 'zod';
import {
  BadValue,
  choice,
  duration,
  list,
  name,
  path,
  scalar,
  secret,
  size,
  text,
} from '../../src/config/values.ts';
import { type Endpoint, parseEndpoint } from '../../src/model/endpoint.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';

export interface Broker extends Endpoint {
  tls: boolean;
}

function parseBroker(typed: string): Broker {
  if (typed.includes('@')) throw new BadValue('must hold no login; give user and password instead');
  const [, scheme = '', address = ''] =
    /^(mqtts?|tcp|ssl|tls):\/\/([^/]*)\/?$/i.exec(typed.trim()) ?? [];
  const tls = !/^(mqtt|tcp)$/i.test(scheme);
  const endpoint = parseEndpoint(address, tls ? 8883 : 1883);
  if (!endpoint?.port) throw new BadValue('must be mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS');
  return { ...endpoint, tls };
}

/** MQTT 3.1.1, section 4.7.1. */
export function isFilter(filter: string): boolean {
  const levels = filter.split('/');
  const fits = (level: string, at: number): boolean =>
    level === '+' || (level === '#' && at === levels.length - 1) || !/[#+\0]/.test(level);
  return filter !== '' && filter.length <= 1024 && levels.every(fits);
}

const filter = scalar({ type: 'string' }, (typed) => {
  if (isFilter(typed)) return typed;
  throw new BadValue('is not a topic filter; + and # stand for whole levels, and # comes last');
});

export const mqttSource = z
  .strictObject({
    name: name(),
    type: z.literal('mqtt'),
    url: scalar({ type: 'string' }, parseBroker).describe('mqtt://HOST:PORT or mqtts://HOST:PORT'),
    topic: list(filter, 64)
      .optional()
      .describe("Filters to subscribe to; the profile's by default"),
    profile: profileReference().prefault('json'),
    ...profileKeys,
    version: choice(['auto', '3.1.1', '5'], { '4': '3.1.1', '5.0': '5' })
      .prefault('auto')
      .describe('auto tries MQTT 5, then 3.1.1'),
    clientId: text({ max: 128 })
      .optional()
      .describe('Names the session at the broker; by default made once and kept in the state'),
    user: text().optional(),
    password: secret({ max: 4096 }).optional(),
    ca: path().optional().describe("PEM certificates to trust instead of the system's"),
    cert: path().optional().describe('A PEM client certificate'),
    key: path().optional().describe("The client certificate's PEM key"),
    keepalive: duration({ min: '1s', max: '18h' }).prefault('30s'),
    maxPayload: size({ min: 1024, max: 64 * 2 ** 20 })
      .prefault('2MiB')
      .describe('A larger message is counted and skipped'),
  })
  .superRefine((source, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (source.password !== undefined && source.user === undefined)
      refuse('password', 'needs user too');
    if (source.cert && !source.key) refuse('cert', 'needs key too');
    if (source.key && !source.cert) refuse('key', 'needs cert too');
    if ((source.ca || source.cert) && !source.url.tls) {
      refuse('url', 'must start with mqtts:// when ca or cert is given');
    }
  });
export type MqttSettings = z.output<typeof mqttSource>;
