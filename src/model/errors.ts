/**
 * Stable codes, for programs. `usage` and `config` end the CLI with status 2, the rest with 1.
 * The HTTP API answers `invalid` with 400, `forbidden` 403, `not-found` 404, `conflict` and
 * `limit` 409, and `unavailable` and `storage-failed` 503.
 */
export type ErrorCode =
  | 'usage'
  | 'config'
  | 'invalid'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'limit'
  | 'unavailable'
  | 'storage-failed'
  | `${string}.${string}`;

/** An expected failure. Its message names the subject, the cause and the remedy, and no secret. */
export class TraplineError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = 'TraplineError';
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system, SQLite or Trapline error. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** Explains why a socket could not be bound. `setting` is the key or flag that chose the address. */
export function listenError(error: unknown, address: string, setting: string): TraplineError {
  const reasons: Record<string, string> = {
    EADDRINUSE: `${address} is already in use; stop the program that holds it or change ${setting}`,
    EACCES: `no permission to listen on ${address}; grant CAP_NET_BIND_SERVICE or give ${setting} a port above 1023`,
    EADDRNOTAVAIL: `${address} is not an address of this machine; check ${setting}`,
  };
  const reason =
    reasons[codeOf(error) ?? ''] ??
    `cannot listen on ${address}: ${messageOf(error)}; check ${setting}`;
  return new TraplineError('unavailable', reason, { cause: error });
}
