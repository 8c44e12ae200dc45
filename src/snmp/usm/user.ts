export const AUTH_PROTOCOLS = ['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'] as const;
export type AuthProtocol = (typeof AUTH_PROTOCOLS)[number];

/** `aes` is AES-128. The `-cisco` forms differ in how they lengthen a short key. */
export const PRIV_PROTOCOLS = ['aes', 'aes192', 'aes256', 'aes192-cisco', 'aes256-cisco'] as const;
export type PrivProtocol = (typeof PRIV_PROTOCOLS)[number];

/** Weakest first. */
export const SECURITY_LEVELS = ['noAuthNoPriv', 'authNoPriv', 'authPriv'] as const;
export type SecurityLevel = (typeof SECURITY_LEVELS)[number];

export interface UsmUser {
  readonly name: string;
  readonly auth?: AuthProtocol | undefined;
  /** A pass phrase. */
  readonly authKey?: string | undefined;
  readonly priv?: PrivProtocol | undefined;
  readonly privKey?: string | undefined;
  /** The least level that is accepted from this user; by default, all that its keys allow. */
  readonly level?: SecurityLevel | undefined;
  /** In hex. Traps of this user are accepted from this engine alone. */
  readonly engineId?: string | undefined;
}

/** The level at which a user sends. */
export function highestLevel(user: UsmUser): SecurityLevel {
  if (user.auth === undefined) return 'noAuthNoPriv';
  return user.priv === undefined ? 'authNoPriv' : 'authPriv';
}

export function isBelow(level: SecurityLevel, other: SecurityLevel): boolean {
  return SECURITY_LEVELS.indexOf(level) < SECURITY_LEVELS.indexOf(other);
}
