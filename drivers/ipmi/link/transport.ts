import type { Clock } from '../../../src/model/clock.ts';
import type { Logger } from '../../../src/model/logger.ts';
import type { Workaround } from '../workarounds.ts';
import {
  APP,
  decodeMessage,
  hexByte,
  type Message,
  SET_SESSION_PRIVILEGE,
  splitMessage,
} from './message.ts';
import {
  type IpmiRequest,
  type IpmiResponse,
  type LinkCounters,
  LinkError,
  type LinkOptions,
  type LinkSetting,
  PRIVILEGES,
} from './types.ts';

export type Reply = Pick<Message, 'netFn' | 'command' | 'sequence' | 'data'>;

/** What every layer of one link shares. */
export interface LinkContext {
  options: LinkOptions;
  timeout: number;
  tries: number;
  clock: Clock;
  log: Logger;
  counters: LinkCounters;
  /** Aborts when the link is closed. */
  signal: AbortSignal;
  nameOf(setting: LinkSetting): string;
}

/** An open device or a session. It carries messages once each, and may lose them. */
export interface Connection {
  /** Set by whoever is using the connection. */
  onReply(reply: Reply): void;
  onLost(cause: string): void;
  send(request: IpmiRequest, sequence: number): void;
  /** Logs out. It waits briefly for the BMC's answer only if `patient`. Never rejects. */
  close(patient: boolean): Promise<void>;
}

/** One of the interfaces. */
export interface Transport {
  readonly address: string;
  /** How many requests to send at a time, unless configured. */
  readonly window: number;
  /** Whether the BMC ends a connection that is left idle. */
  readonly expires: boolean;
  readonly cipherSuite?: number | undefined;
  /** Rejects with a LinkError, and then leaves nothing open. */
  connect(): Promise<Connection>;
}

export const hasWorkaround = ({ options }: LinkContext, workaround: Workaround): boolean =>
  options.workarounds?.includes(workaround) ?? false;

/** Reads a reply's message, and checks its sums unless the firmware is known to get them wrong. */
export const decoderFor = (context: LinkContext): typeof decodeMessage =>
  hasWorkaround(context, 'nochecksumcheck') ? splitMessage : decodeMessage;

export const ignore = (): void => {};
export const closedError = (): LinkError => new LinkError('ipmi.closed', 'the link was closed');

export interface Patience {
  clock: Clock;
  timeout: number;
  tries: number;
  signal?: AbortSignal;
  counters?: LinkCounters;
}

/**
 * One step of a login or logout: calls `send` for each try until the listener that `listen`
 * installs calls `answer`. Gives undefined for silence, and rejects if the link is closed.
 */
export function ask<T>(
  { clock, timeout, tries, signal, counters }: Patience,
  listen: (answer: (value: T) => void) => void,
  send: (attempt: number) => void,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(closedError());
    let settled = false;
    let cancel = ignore;
    const finish = (value?: T): void => {
      settled = true;
      cancel();
      signal?.removeEventListener('abort', abort);
      resolve(value);
    };
    const abort = (): void => {
      reject(closedError());
      finish();
    };
    const attempt = (count: number): void => {
      if (settled) return;
      if (count === tries) {
        finish();
        return;
      }
      if (count > 0 && counters) counters.retries++;
      // After a stall of the event loop, timers run before the replies that are already waiting.
      const timer = clock.after(timeout, () => setImmediate(attempt, count + 1));
      cancel = (): void => timer.cancel();
      send(count);
    };
    signal?.addEventListener('abort', abort);
    listen(finish);
    attempt(0);
  });
}

/** One request on a connection that nothing else is using yet, or any more. */
export function askAlone(
  patience: Patience,
  connection: Pick<Connection, 'onReply' | 'send'>,
  request: IpmiRequest,
  sequence: number,
): Promise<IpmiResponse | undefined> {
  return ask<IpmiResponse>(
    patience,
    (answer) => {
      connection.onReply = ({ netFn, command, sequence: echoed, data }: Reply): void => {
        const mine =
          netFn === (request.netFn | 1) && command === request.command && echoed === sequence;
        if (mine && data.length > 0) answer({ code: data[0] as number, data: data.subarray(1) });
      };
    },
    () => connection.send(request, sequence),
  );
}

/** How long a logout may hold up an exit. */
export function logoutPatience({ clock, timeout }: LinkContext, patient: boolean): Patience {
  return patient
    ? { clock, timeout: Math.min(timeout, 400), tries: 2 }
    : { clock, timeout: 0, tries: 1 };
}

export function privilegeLevel({ options }: LinkContext): number {
  return PRIVILEGES.indexOf(options.privilege ?? 'user') + 1;
}

export function privilegeError({ options, nameOf }: LinkContext): LinkError {
  return new LinkError(
    'ipmi.privilege',
    `the BMC does not grant ${options.privilege ?? 'user'} privilege to user "${options.user ?? ''}"; raise the account's limit or change ${nameOf('privilege')}`,
  );
}

export function passwordError({ options, nameOf }: LinkContext): LinkError {
  return new LinkError(
    'ipmi.password',
    `the BMC rejected the password of user "${options.user ?? ''}"; check ${nameOf('password')}`,
  );
}

export function userError({ options, nameOf }: LinkContext): LinkError {
  const cause = options.user ? `has no enabled user "${options.user}"` : 'wants a user name';
  return new LinkError('ipmi.user', `the BMC ${cause}; check ${nameOf('user')}`);
}

export function noSessionError(): LinkError {
  return new LinkError(
    'ipmi.busy',
    'the BMC has no free session; close other IPMI clients, or wait a minute for theirs to expire',
  );
}

const USER_LEVEL = 2;

/** A session starts at user level (22.18), so that level costs no round trip. */
export async function raisePrivilege(context: LinkContext, connection: Connection): Promise<void> {
  const level = privilegeLevel(context);
  if (level <= USER_LEVEL) return;
  const request = { netFn: APP, command: SET_SESSION_PRIVILEGE, data: [level] };
  const response = await askAlone(context, connection, request, 63);
  if (!response) {
    throw new LinkError('ipmi.protocol', 'the BMC fell silent after the login; check the network');
  }
  if (response.code === 0 && (response.data[0] ?? level) >= level) return;
  context.log.debug(`Set Session Privilege Level gave ${hexByte(response.code)}`);
  throw privilegeError(context);
}
