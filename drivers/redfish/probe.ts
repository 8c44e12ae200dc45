import { openConnection, type TlsSettings } from '../../src/http/client/connect.ts';
import { RequestFailure } from '../../src/http/client/index.ts';
import { systemClock } from '../../src/model/clock.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { TraplineError } from '../../src/model/errors.ts';
import type { Discovery, ProbeTarget } from '../kit/discovery.ts';
import { Connection } from './service/connection.ts';
import { type Json, textOf } from './service/json.ts';
import { isServiceRoot, Transport } from './service/transport.ts';

const HTTPS_PORT = 443;
/** A BMC that has accepted a connection can still take this long over its first answer. */
const ANSWER_WITHIN = 15_000;

type Way = TlsSettings & { url: string };

/** Reads the root without credentials, and adapts to what TLS objects to. */
async function findRoot(
  way: Way,
  timeout: number,
  mayBePlain: boolean,
): Promise<{ root: Json; way: Way } | undefined> {
  const transport = new Transport({ ...way, timeout });
  let cause: unknown;
  try {
    const root = await transport.root();
    return isServiceRoot(root) ? { root, way } : undefined;
  } catch (error) {
    if (!(error instanceof TraplineError)) throw error;
    cause = error.cause;
  } finally {
    transport.client.close();
  }
  if (!(cause instanceof RequestFailure) || way.url.startsWith('http:')) return undefined;
  const { kind, fingerprint, message } = cause;
  if (fingerprint && !way.fingerprint)
    return findRoot({ ...way, ca: undefined, fingerprint }, timeout, false);
  if (kind === 'handshake' && !way.legacyTls && !message.includes('does not speak TLS')) {
    return findRoot({ ...way, legacyTls: true }, timeout, mayBePlain);
  }
  return mayBePlain
    ? findRoot({ url: way.url.replace('https:', 'http:') }, timeout, false)
    : undefined;
}

export async function probe(target: ProbeTarget): Promise<Discovery | undefined> {
  const { host, port = HTTPS_PORT, ca, written } = target;
  const socket = await openConnection(
    { host, port },
    undefined,
    AbortSignal.timeout(target.timeout),
  ).catch(() => undefined);
  if (!socket) return undefined;
  socket.on('error', () => {}).destroy();
  const address = `https://${formatEndpoint({ host, port })}`;
  if (!URL.canParse(address)) return undefined;
  const timeout = Math.max(target.timeout, ANSWER_WITHIN);
  const found = await findRoot({ url: new URL(address).origin, ca }, timeout, port !== HTTPS_PORT);
  if (!found) return undefined;
  const { root, way } = found;
  const { url, ...trust } = way;
  let note: string;
  if (url.startsWith('http:'))
    note = 'It has no TLS, so no login was tried; this entry sends the password in clear';
  else if (way.fingerprint)
    note =
      "No login was tried, since nobody has checked its certificate; compare the fingerprint with the BMC's own";
  else {
    note = await target.tryLogin(async (account) => {
      const connection = new Connection({ ...way, ...account, timeout, clock: systemClock });
      await connection.root().finally(() => connection.close());
    });
  }
  const maker = textOf(root.Vendor) ?? textOf(Object.keys(root.Oem ?? {})[0]);
  const about = [
    maker,
    textOf(root.Product),
    `Redfish ${textOf(root.RedfishVersion) ?? ''}`.trim(),
  ];
  return {
    settings: { url, user: written.user, password: written.password, ...trust },
    description: about.filter(Boolean).join(', '),
    notes: [note],
    isServer: true,
  };
}
