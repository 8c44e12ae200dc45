import { codeOf, TraplineError } from '../../model/errors.ts';

export type FailureKind =
  /** No connection could be made, so nothing was sent. */
  | 'unreachable'
  /** The certificate was refused, so nothing was sent. */
  | 'certificate'
  /** The TLS handshake failed, so nothing was sent. */
  | 'handshake'
  | 'timeout'
  /** The connection ended before the whole answer came. */
  | 'interrupted'
  /** The answer is not HTTP, or the request cannot be written as HTTP. */
  | 'malformed'
  | 'too-large'
  | 'redirect'
  | 'aborted';

/** An exchange that gave no answer. It names the server, and never a path, header or body. */
export class RequestFailure extends TraplineError {
  readonly kind: FailureKind;
  /** Of the certificate that was refused. */
  readonly fingerprint: string | undefined;

  constructor(kind: FailureKind, message: string, fingerprint?: string) {
    super(`http.${kind}`, message);
    this.kind = kind;
    this.fingerprint = fingerprint;
  }
}

const NO_ROUTE = 'cannot be reached; check the address and the route to it';
const UNREACHABLE: Record<string, string> = {
  ECONNREFUSED: 'refused the connection; check the address and port, and that its service is on',
  ENOTFOUND: 'has a name that is not known; check its spelling and the DNS',
  EAI_AGAIN: 'has a name that cannot be looked up; check the DNS',
  EHOSTUNREACH: NO_ROUTE,
  ENETUNREACH: NO_ROUTE,
  ETIMEDOUT: NO_ROUTE,
};

/** Explains an error of a socket, of TLS or of the HTTP parser. Only its code is repeated. */
export function explainFailure(error: unknown, server: string, connected: boolean): RequestFailure {
  if (error instanceof RequestFailure) return error;
  const code = codeOf(error) ?? 'no reason given';
  const failure = (kind: FailureKind, why: string): RequestFailure =>
    new RequestFailure(kind, `${server} ${why}`);
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code)) {
    return failure('handshake', 'does not speak TLS; check the port and the start of the url');
  }
  if (!connected && /^(ERR_(SSL|TLS|OSSL)_|EPROTO$)/.test(code)) {
    return failure('handshake', `agreed on no way to encrypt (${code}); check its TLS settings`);
  }
  if (code.startsWith('HPE_')) {
    const remedy = 'check the port, and whether the url should start with https';
    return failure('malformed', `answered with something that is not HTTP (${code}); ${remedy}`);
  }
  if (code === 'ERR_INVALID_CHAR' || code === 'ERR_INVALID_HTTP_TOKEN') {
    return failure('malformed', 'cannot be sent a header that has such characters; remove them');
  }
  if (connected) return failure('interrupted', `ended the connection before its answer (${code})`);
  return failure(
    'unreachable',
    UNREACHABLE[code] ?? `cannot be reached (${code}); check the address`,
  );
}
