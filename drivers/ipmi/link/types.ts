import type { Clock } from '../../../src/model/clock.ts';
import { TraplineError } from '../../../src/model/errors.ts';
import type { Logger } from '../../../src/model/logger.ts';
import type { Workaround } from '../workarounds.ts';

export const INTERFACES = ['lanplus', 'lan', 'open', 'serial-terminal', 'serial-basic'] as const;
export type InterfaceName = (typeof INTERFACES)[number];

/** In the order of their numbers, from 1. */
export const PRIVILEGES = ['callback', 'user', 'operator', 'administrator'] as const;
export type Privilege = (typeof PRIVILEGES)[number];

export const AUTH_TYPES = ['md5', 'password', 'none'] as const;
export type AuthType = (typeof AUTH_TYPES)[number];

export const CIPHER_SUITES = [0, 1, 2, 3, 6, 7, 8, 11, 12, 15, 16, 17] as const;
export const BMC_ADDRESS = 0x20;
export const LARGEST_WINDOW = 16;

export interface IpmiRequest {
  netFn: number;
  command: number;
  data?: Uint8Array | readonly number[];
  lun?: number;
  /** The controller's slave address, as in an SDR. Any but the BMC's is reached by bridging. */
  owner?: number;
  channel?: number;
  /** Never sent twice, for a command that is harmful when repeated. */
  once?: boolean;
}

/** A refusal by the BMC is a response too, as is a failure behind a bridge (C3h for silence). */
export interface IpmiResponse {
  /** The completion code; 0 is success. */
  code: number;
  /** What follows the completion code. */
  data: Buffer;
}

export interface LinkCounters {
  requests: number;
  retries: number;
  /** Requests that no try got an answer to. */
  timeouts: number;
  logins: number;
  loginFailures: number;
  malformed: number;
  integrityFailures: number;
  /** Replies that came twice, too late, or were replayed. */
  duplicates: number;
}

/** One BMC. It logs in when first needed, keeps the session alive, and logs in again if it is lost. */
export interface Link {
  /** `HOST:PORT` or the device's path. */
  readonly address: string;
  readonly counters: Readonly<LinkCounters>;
  /** How many requests it now sends at a time. Up to 4096 more wait their turn, in order. */
  readonly window: number;
  /** The RMCP+ cipher suite that last worked. */
  readonly cipherSuite: number | undefined;
  /** Logs in now, unless logged in. Rejects as `request` does. */
  connect(): Promise<void>;
  /** Rejects only with a LinkError. */
  request(request: IpmiRequest): Promise<IpmiResponse>;
  /** Ends the session and rejects what is waiting. Never rejects. */
  close(): Promise<void>;
}

/** The settings that an error's remedy can name. */
export type LinkSetting =
  | 'interface'
  | 'host'
  | 'user'
  | 'password'
  | 'kg'
  | 'cipherSuite'
  | 'authType'
  | 'privilege'
  | 'path'
  | 'baud';

export interface LinkOptions {
  /** `lanplus` with a host, else `open`. */
  interface?: InterfaceName | undefined;
  host?: string | undefined;
  port?: number | undefined;
  user?: string | undefined;
  password?: string | undefined;
  kg?: Uint8Array | undefined;
  /** Pins the suite. Otherwise 17 is tried, then 3. */
  cipherSuite?: number | undefined;
  /** Which of 17 and 3 to try first, as remembered from an earlier link. */
  preferredSuite?: number | undefined;
  /** Pins IPMI 1.5 authentication. Otherwise MD5 is used, or `none` without a password. */
  authType?: AuthType | undefined;
  /** `user` by default. */
  privilege?: Privilege | undefined;
  /** The IPMI device or the serial port. */
  path?: string | undefined;
  baud?: number | undefined;
  /** Milliseconds to wait for each try. */
  timeout?: number | undefined;
  tries?: number | undefined;
  /** The most requests in flight. */
  window?: number | undefined;
  /** A controller behind the BMC, which is then read in its place. */
  targetAddress?: number | undefined;
  targetChannel?: number | undefined;
  workarounds?: readonly Workaround[] | undefined;
  /** How the user spells a setting, such as `-P` or `sources[0].password`. */
  settingName?: ((setting: LinkSetting) => string) | undefined;
  clock?: Clock | undefined;
  log?: Logger | undefined;
}

export type LinkErrorCode =
  /** No answer to a login, or no route. */
  | 'ipmi.unreachable'
  /** The BMC is there, but left this one request unanswered. */
  | 'ipmi.timeout'
  | 'ipmi.user'
  | 'ipmi.password'
  | 'ipmi.kg'
  | 'ipmi.privilege'
  /** No common cipher suite, authentication type or IPMI version. */
  | 'ipmi.cipher'
  /** No free session, or too many requests waiting. */
  | 'ipmi.busy'
  | 'ipmi.protocol'
  /** The device is missing, forbidden or gone. */
  | 'ipmi.device'
  | 'ipmi.closed';

/** Its message gives the cause and the remedy; the caller adds the source's name. */
export class LinkError extends TraplineError {
  declare readonly code: LinkErrorCode;

  constructor(code: LinkErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
    this.name = 'LinkError';
  }
}
