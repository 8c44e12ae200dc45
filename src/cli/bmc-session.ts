// How a command reaches a server: by itself, or through the running gateway.
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { IpmiSession } from '../../drivers/ipmi/commands/session.ts';
import type { LinkOptions } from '../../drivers/ipmi/link/types.ts';
import type { ServerSession, Terminal } from '../../drivers/kit/server/session.ts';
import { TraplineError } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import {
  addBmcOptions,
  type BmcFlags,
  linkOptionsFromFlags,
  targetFromFlags,
} from './bmc-options.ts';
import { withPassword } from './bmc-password.ts';
import { OTHER_PROTOCOLS } from './bmc-protocols.ts';
import type { Query } from './client.ts';
import { findConfigFile, optionsOf } from './options.ts';
import { progress } from './output.ts';

export interface SessionFlags extends BmcFlags {
  /** False after `--no-cache`. */
  cache?: boolean;
}

export const NAME_A_BMC = 'name a BMC (-H HOST -U USER -E, or -I open for this machine)';

export function addSessionOptions(command: Command): Command {
  return addBmcOptions(command).option(
    '--no-cache',
    'read the SDRs again, even if they seem unchanged',
  );
}

export function warn(text: string): void {
  progress('');
  process.stderr.write(`trapline: ${printable(text)}\n`);
}

const terminal: Terminal = { warn, progress };

function cacheFile({
  host,
  port = 623,
  path = 'local',
  targetAddress,
  targetChannel = 0,
}: LinkOptions): string | undefined {
  try {
    const base = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
    const target = targetAddress === undefined ? '' : `-${targetChannel}-${targetAddress}`;
    return join(
      base,
      'trapline',
      `sdr-${encodeURIComponent(host ? `${host}-${port}` : path)}${target}`,
    );
  } catch {
    // An account with no home folder has no cache.
    return undefined;
  }
}

/** Logs in, runs `work`, and logs out, also on a signal: a BMC has few sessions to give. */
async function during<Session extends ServerSession, T>(
  session: Session,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  let interrupted: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    // A command that listens for the signal itself ends its own work.
    if (process.listenerCount(signal) > 1) return;
    interrupted = signal;
    void finish();
  };
  const finish = async (): Promise<void> => {
    for (const signal of signals) process.off(signal, interrupt);
    progress('');
    await session.close();
    if (interrupted) process.kill(process.pid, interrupted);
  };
  for (const signal of signals) process.prependListener(signal, interrupt);
  try {
    await session.connect();
    return await work(session);
  } finally {
    await finish();
  }
}

/** For what only IPMI can do. `privilege` is the least that the work needs. */
export async function withIpmi<T>(
  flags: SessionFlags,
  work: (session: IpmiSession) => Promise<T>,
  privilege?: LinkOptions['privilege'],
): Promise<T> {
  // Any other mistake is told before a password is asked for.
  const link = linkOptionsFromFlags(flags);
  link.password ??= linkOptionsFromFlags(await withPassword(flags)).password;
  link.privilege ??= privilege;
  const options = { link, cacheFile: cacheFile(link), fresh: flags.cache === false };
  return during(new IpmiSession(options, terminal), work);
}

/** Runs `work` on the server that the flags name, by the protocol that `-I` names. */
export async function withServer<T>(
  flags: SessionFlags,
  work: (session: ServerSession) => Promise<T>,
  privilege?: LinkOptions['privilege'],
): Promise<T> {
  const protocol = flags.interface?.toLowerCase() ?? '';
  const load = Object.hasOwn(OTHER_PROTOCOLS, protocol) ? OTHER_PROTOCOLS[protocol] : undefined;
  if (!load) return withIpmi(flags, work, privilege);
  const { createSession } = await load();
  return during(
    createSession(
      targetFromFlags(flags.user === undefined ? flags : await withPassword(flags)),
      terminal,
    ),
    work,
  );
}

/** Asks the running gateway. Its client is loaded late, so that reading a BMC starts quickly. */
export async function askGateway<T>(command: Command, path: string, query: Query): Promise<T> {
  const options = optionsOf(command);
  if (options.state === undefined && findConfigFile(options) === undefined) {
    throw new TraplineError('usage', `${NAME_A_BMC}, or give --config FILE for a running gateway`);
  }
  const { clientOf } = await import('./api-command.ts');
  return (await clientOf(command)).get<T>(path, query);
}
