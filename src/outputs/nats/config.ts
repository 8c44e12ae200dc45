import * as z from 'zod';
import {
  BadValue,
  duration,
  integer,
  list,
  path,
  scalar,
  secret,
  size,
  text,
  type Value,
} from '../../config/values.ts';
import { type Endpoint, parseEndpoint } from '../../model/endpoint.ts';

export interface Server extends Endpoint {
  tls: boolean;
}

function parseServer(typed: string): Server {
  if (typed.includes('@')) throw new BadValue('must hold no login; give user and password instead');
  const [, scheme = '', address = ''] =
    /^(?:(nats|tls):\/\/)?([^/,]*)\/?$/i.exec(typed.trim()) ?? [];
  const endpoint = parseEndpoint(address, 4222);
  if (!endpoint?.port) {
    throw new BadValue(
      'must be nats://HOST:PORT, or tls://HOST:PORT for TLS; list several as [A, B]',
    );
  }
  return { ...endpoint, tls: scheme.toLowerCase() === 'tls' };
}

function matching(pattern: RegExp, rule: string): Value<string> {
  return scalar({ type: 'string', pattern: pattern.source, maxLength: 128 }, (typed) => {
    if (typed.length > 128 || !pattern.test(typed)) throw new BadValue(`must be ${rule}`);
    return typed;
  });
}

const word = (): Value<string> => matching(/^[\w-]+$/, '1 to 128 letters, digits, "-" or "_"');
const LOGINS = ['user', 'token', 'nkey', 'credentials'] as const;

/** The keys of a `nats` output, but for its name. */
export const natsKeys = z.strictObject({
  type: z.literal('nats'),
  servers: list(scalar({ type: 'string' }, parseServer), 64).describe(
    'Every node that may be used: nats://HOST:PORT, or tls://HOST:PORT',
  ),
  subject: matching(
    /^[\w-]+(\.[\w-]+)*$/,
    'words joined by ".", without wildcards, in at most 128 characters',
  )
    .prefault('trapline.notifications')
    .describe("The site's name is added as the last token"),
  stream: word().prefault('TRAPLINE').describe('Created if it is absent'),
  bucket: word()
    .prefault('trapline-alarms')
    .describe("Holds each site's active alarms; created if it is absent"),
  domain: word().optional().describe('The JetStream domain, behind a leaf node'),
  replicas: integer({ min: 1, max: 5 })
    .optional()
    .describe('Of a new stream or bucket; by default 3 in a cluster, and otherwise 1'),
  duplicateWindow: duration({ min: '1s' })
    .prefault('10m')
    .describe('How long a new stream remembers message ids'),
  maxAge: duration({ min: '1s' }).prefault('7d').describe('Of the messages in a new stream'),
  maxSize: size({ min: 2 ** 20 })
    .optional()
    .describe('Of a new stream, which then drops its oldest messages'),
  timeout: duration({ min: '100ms', max: '10m' })
    .prefault('5s')
    .describe('For connecting, and for each acknowledgement'),
  user: text().optional(),
  password: secret({ max: 4096 }).optional(),
  token: secret({ max: 4096 }).optional(),
  nkey: secret().optional().describe("A user's NKey seed"),
  credentials: secret({ max: 4096 })
    .optional()
    .describe('What a .creds file holds: { file: PATH }'),
  ca: path().optional().describe("PEM certificates to trust instead of the system's"),
  cert: path().optional().describe('A PEM client certificate'),
  key: path().optional().describe("The client certificate's PEM key"),
});
export type NatsSettings = z.output<typeof natsKeys>;

export function checkNatsKeys(entry: NatsSettings, context: z.RefinementCtx): void {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], message });
  if (entry.servers.length === 0) refuse('servers', 'is empty; add a server');
  const [first, second] = LOGINS.filter((key) => entry[key] !== undefined);
  if (second) refuse(second, `cannot go with ${first}; keep one way to log in`);
  if (entry.password !== undefined && entry.user === undefined)
    refuse('password', 'needs user too');
  if (entry.nkey !== undefined && !/^SU[A-Z2-7]{56}$/.test(entry.nkey)) {
    refuse('nkey', "is not a user's seed, which has 58 characters and starts with SU");
  }
  if (
    entry.credentials !== undefined &&
    !/USER JWT-+\r?\n.*NKEY SEED-+\r?\n/s.test(entry.credentials)
  ) {
    refuse('credentials', 'holds no JWT and seed; name a .creds file with { file: PATH }');
  }
  if (entry.cert && !entry.key) refuse('cert', 'needs key too');
  if (entry.key && !entry.cert) refuse('key', 'needs cert too');
  if ((entry.ca || entry.cert) && entry.servers.some(({ tls }) => !tls)) {
    refuse('servers', 'must each start with tls:// when ca or cert is given');
  }
  if (entry.duplicateWindow > entry.maxAge) refuse('maxAge', 'must be at least duplicateWindow');
}
