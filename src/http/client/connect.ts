import { constants, createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { connect, isIP, type Socket } from 'node:net';
import type { SecureContext, SecureContextOptions, TLSSocket } from 'node:tls';
import { decodeText } from '../../config/decode.ts';
import { type Endpoint, formatEndpoint } from '../../model/endpoint.ts';
import { codeOf, TraplineError } from '../../model/errors.ts';
import { explainFailure, RequestFailure } from './failure.ts';
import type { Trust } from './settings.ts';

export interface TlsSettings extends Trust {
  /** Also accepts TLS 1.0, short keys and servers without RFC 5746, as old firmware needs. */
  legacyTls?: boolean | undefined;
}

const LARGEST_CA_FILE = 1 << 20;
const LEGACY: SecureContextOptions = {
  minVersion: 'TLSv1',
  ciphers: 'DEFAULT:@SECLEVEL=0',
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
};

/** The text of a `ca` file, or an error that says what is wrong with it. */
export function readAuthorities(file: string): string {
  let pem: string;
  try {
    pem = statSync(file).size > LARGEST_CA_FILE ? '' : decodeText(readFileSync(file));
  } catch (error) {
    const message = `ca: cannot read ${file} (${codeOf(error)}); check the path and its permissions`;
    throw new TraplineError('config', message);
  }
  try {
    new X509Certificate(pem);
  } catch {
    const message = `ca: ${file} holds no certificate in PEM form; check the path, or convert the file`;
    throw new TraplineError('config', message);
  }
  return pem;
}

/** For connections that trust no authority, by `legacyTls`. */
const SHARED_CONTEXTS = new Map<boolean, SecureContext>();

async function contextFor(settings: TlsSettings): Promise<SecureContext> {
  const { createSecureContext } = await import('node:tls');
  const { ca, fingerprint, insecure, legacyTls = false } = settings;
  const options = legacyTls ? LEGACY : {};
  if (ca) return createSecureContext({ ...options, ca: readAuthorities(ca) });
  if (!fingerprint && !insecure) return createSecureContext(options);
  // An empty list spares loading the built-in authorities.
  const context = SHARED_CONTEXTS.get(legacyTls) ?? createSecureContext({ ...options, ca: [] });
  SHARED_CONTEXTS.set(legacyTls, context);
  return context;
}

const OBJECTIONS: Record<string, string> = {
  DEPTH_ZERO_SELF_SIGNED_CERT: 'is self-signed',
  CERT_HAS_EXPIRED: "has expired, by this machine's clock",
  CERT_NOT_YET_VALID: "is not valid yet, by this machine's clock",
  ERR_TLS_CERT_ALTNAME_INVALID: 'is for another name or address',
};

function checkCertificate(socket: TLSSocket, trust: Trust, server: string): void {
  if (trust.insecure) return;
  const raw = socket.getPeerX509Certificate()?.raw;
  if (!raw) throw new RequestFailure('handshake', `${server} showed no certificate; give it one`);
  const shown = `sha256:${createHash('sha256').update(raw).digest('hex')}`;
  if (trust.fingerprint ? shown === trust.fingerprint : socket.authorized) return;
  const code = String(socket.authorizationError);
  const signer = trust.ca ? `an authority in ${trust.ca}` : 'a known authority';
  const objection = OBJECTIONS[code] ?? `is not signed by ${signer} (${code})`;
  const message = trust.fingerprint
    ? `${server} shows a certificate other than the one that fingerprint names; if you replaced it, set fingerprint: "${shown}"`
    : `${server} shows a certificate that ${objection}; if it is the right one, set fingerprint: "${shown}"${trust.ca ? ' in place of ca' : ', or name its authority with ca'}`;
  throw new RequestFailure('certificate', message, shown);
}

/**
 * Opens TCP, or TLS if `tls` is given. The socket is handed over only once its certificate has
 * passed, so nothing can be written to a stranger. The caller bounds the time with `signal`, and
 * listens for the socket's errors from then on.
 */
export async function openConnection(
  endpoint: Endpoint,
  tls: TlsSettings | undefined,
  signal: AbortSignal,
): Promise<Socket> {
  const { host, port } = endpoint;
  const server = formatEndpoint(endpoint);
  const secureContext = tls && (await contextFor(tls));
  const socket = secureContext
    ? (await import('node:tls')).connect({
        host,
        port,
        secureContext,
        // checkCertificate decides, since a refusal by Node.js would hide the fingerprint.
        rejectUnauthorized: false,
        ...(!isIP(host) && { servername: host }),
        ...(tls.legacyTls && { minDHSize: 512 }),
      })
    : connect({ host, port });
  try {
    await once(socket, tls ? 'secureConnect' : 'connect', { signal });
    if (tls) checkCertificate(socket as TLSSocket, tls, server);
    return socket.setNoDelay(true);
  } catch (error) {
    socket.on('error', () => {}).destroy();
    if (!signal.aborted) throw explainFailure(error, server, false);
    if (signal.reason instanceof RequestFailure) throw signal.reason;
    throw new RequestFailure('unreachable', `${server} accepted no connection in time`);
  }
}
