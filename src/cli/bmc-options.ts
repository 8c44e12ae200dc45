// ipmitool's flags, with its meanings. This is on the start-up path of `sensors`: keep it light.

import { closeSync, openSync, readSync } from 'node:fs';
import type { Command } from 'commander';
import {
  kgFromHex,
  LONGEST_LAN_PASSWORD,
  LONGEST_PASSWORD,
  LONGEST_USER,
  parseKg,
} from '../../drivers/ipmi/link/credentials.ts';
import {
  AUTH_TYPES,
  CIPHER_SUITES,
  INTERFACES,
  type InterfaceName,
  LARGEST_WINDOW,
  type LinkOptions,
  type LinkSetting,
  PRIVILEGES,
} from '../../drivers/ipmi/link/types.ts';
import { WORKAROUNDS, workaroundNamed } from '../../drivers/ipmi/workarounds.ts';
import type { ServerTarget } from '../../drivers/kit/server/session.ts';
import { codeOf, TraplineError } from '../model/errors.ts';
import { OTHER_PROTOCOLS } from './bmc-protocols.ts';

export interface BmcFlags {
  interface?: string;
  host?: string;
  port?: string;
  user?: string;
  password?: string;
  passwordEnv?: boolean;
  passwordFile?: string;
  cipherSuite?: string;
  authType?: string;
  privilege?: string;
  kg?: string;
  kgEnv?: boolean;
  kgHex?: string;
  device?: string;
  deviceNumber?: string;
  timeout?: string;
  tries?: string;
  window?: string;
  target?: string;
  channel?: string;
  workarounds?: string;
  ca?: string;
  fingerprint?: string;
  insecure?: boolean;
}

export function addBmcOptions(command: Command): Command {
  return command
    .option(
      '-I, --interface <name>',
      `${[...INTERFACES, ...Object.keys(OTHER_PROTOCOLS)].join(', ')} (lanplus with -H, else open)`,
    )
    .option('-H, --host <address>', "the BMC's name or address")
    .option('-p, --port <port>', "the BMC's port (623 for IPMI)")
    .option('-U, --user <name>', 'the BMC account')
    .option('-P, --password <password>', 'its password; other users can see it, so prefer -E or -f')
    .option('-E, --password-env', 'read the password from IPMITOOL_PASSWORD or IPMI_PASSWORD')
    .option('-f, --password-file <file>', "read the password from a file's first line")
    .option('-C, --cipher-suite <number>', 'pin the cipher suite (17 is tried, then 3)')
    .option('-A, --auth-type <type>', `pin IPMI 1.5 authentication: ${AUTH_TYPES.join(', ')}`)
    .option('-L, --privilege <level>', PRIVILEGES.join(', '))
    .option('-k, --kg <key>', 'the BMC key (Kg) as text')
    .option('-K, --kg-env', 'read the BMC key from IPMI_KGKEY')
    .option('-y, --kg-hex <hex>', 'the BMC key in hexadecimal')
    .option('-D, --device <path[:baud]>', 'the serial port or IPMI device')
    .option('-d, --device-number <n>', 'use /dev/ipmiN')
    .option('-N, --timeout <seconds>', 'the wait for each try')
    .option('-R, --tries <count>', 'how often a request is sent (3)')
    .option('-t, --target <address>', 'read a controller behind the BMC, such as 0x82')
    .option('-b, --channel <number>', "that controller's channel (0)")
    .option('-W, --workarounds <list>', `for faulty firmware: ${WORKAROUNDS.join(', ')}`)
    .option('--window <count>', 'the most requests in flight')
    .option('--ca <file>', "Redfish: the authority that signed the BMC's certificate")
    .option('--fingerprint <sha256>', 'Redfish: trust the certificate that has this fingerprint')
    .option('--insecure', 'Redfish: trust any certificate');
}

/** Whether the flags point at a BMC. */
export function namesBmc(flags: BmcFlags): boolean {
  return (flags.interface ?? flags.host ?? flags.device ?? flags.deviceNumber) !== undefined;
}

const FLAG_OF: Record<LinkSetting, string> = {
  interface: '-I',
  host: '-H and -p',
  user: '-U',
  password: '-P, -E or -f',
  kg: '-k or -y',
  cipherSuite: '-C',
  authType: '-A',
  privilege: '-L',
  path: '-D',
  baud: 'the speed in -D',
};

function refuse(message: string): never {
  throw new TraplineError('usage', message);
}

function word<Word extends string>(
  flag: string,
  typed: string | undefined,
  words: readonly Word[],
): Word | undefined {
  if (typed === undefined) return undefined;
  const found = words.find((each) => each === typed.toLowerCase());
  return found ?? refuse(`${flag} ${typed} is not known; use ${words.join(', ')}`);
}

function number(
  flag: string,
  typed: string | undefined,
  min: number,
  max: number,
): number | undefined {
  if (typed === undefined) return undefined;
  const value = typed.trim() === '' ? NaN : Number(typed);
  const fits = value >= min && value <= max && (Number.isInteger(value) || !Number.isInteger(min));
  return fits ? value : refuse(`${flag} takes a number from ${min} to ${max}, not "${typed}"`);
}

function firstLine(file: string): string {
  const start = Buffer.alloc(256);
  try {
    const fd = openSync(file, 'r');
    const length = readSync(fd, start);
    closeSync(fd);
    return start.toString('utf8', 0, length).replace(/^\ufeff|[\r\n].*$/gs, '');
  } catch (error) {
    return refuse(`cannot read the password file ${file} (${codeOf(error)}); check -f`);
  }
}

function passwordOf(flags: BmcFlags): string | undefined {
  if (flags.passwordFile !== undefined) return firstLine(flags.passwordFile);
  if (!flags.passwordEnv) return flags.password;
  const { IPMITOOL_PASSWORD, IPMI_PASSWORD } = process.env;
  return (
    IPMITOOL_PASSWORD ??
    IPMI_PASSWORD ??
    refuse('-E needs IPMI_PASSWORD in the environment; set it')
  );
}

function kgOf(flags: BmcFlags): Buffer | undefined {
  if (flags.kgHex !== undefined) {
    return kgFromHex(flags.kgHex) ?? refuse('-y takes pairs of hexadecimal digits, at most 20');
  }
  const typed = flags.kgEnv
    ? (process.env.IPMI_KGKEY ?? refuse('-K needs IPMI_KGKEY in the environment; set it'))
    : flags.kg;
  if (typed === undefined) return undefined;
  const text = Buffer.from(typed);
  if (text.length <= 20) return text;
  return (
    parseKg(typed) ?? refuse('the BMC key is longer than 20 bytes; give a hexadecimal one with -y')
  );
}

function deviceOf(flags: BmcFlags): Pick<LinkOptions, 'path' | 'baud'> {
  const index = number('-d', flags.deviceNumber, 0, 255);
  if (flags.device === undefined) return index === undefined ? {} : { path: `/dev/ipmi${index}` };
  // Paths under /dev/serial/by-path have colons of their own. ipmitool's `:S` changes nothing here.
  const [, path, baud] = /^(.*?)(?::(\d+)(?::s)?)?$/is.exec(flags.device) ?? [];
  return { path, baud: number('the speed in -D', baud, 300, 4_000_000) };
}

function targetOf(flags: BmcFlags): Pick<LinkOptions, 'targetAddress' | 'targetChannel'> {
  const targetAddress = number('-t', flags.target, 2, 254);
  if (targetAddress === undefined && flags.channel !== undefined)
    refuse('-b is the channel of a target; add -t');
  if ((targetAddress ?? 0) % 2 === 1)
    refuse(`-t takes an even address such as 0x82, not "${flags.target}"`);
  return { targetAddress, targetChannel: number('-b', flags.channel, 0, 15) };
}

function timeoutOf(flags: BmcFlags): number | undefined {
  const seconds = number('-N', flags.timeout, 0.01, 60);
  return seconds === undefined ? undefined : seconds * 1000;
}

/** Throws a usage error for flags that make no sense. */
export function linkOptionsFromFlags(flags: BmcFlags): LinkOptions {
  const chosen: InterfaceName =
    word('-I', flags.interface, INTERFACES) ?? (flags.host === undefined ? 'open' : 'lanplus');
  if (flags.ca ?? flags.fingerprint ?? flags.insecure)
    refuse(
      'IPMI has no certificates; remove --ca, --fingerprint and --insecure, or add -I redfish',
    );
  if (chosen.startsWith('lan') && !flags.host)
    refuse(`-I ${chosen} needs the BMC's address; add -H`);
  if (!chosen.startsWith('lan') && flags.host) refuse(`-I ${chosen} takes no -H; use -I lanplus`);
  if (chosen.startsWith('serial') && !flags.device)
    refuse(`-I ${chosen} needs a port; add -D /dev/ttyS1:115200`);
  if (Buffer.byteLength(flags.user ?? '') > LONGEST_USER)
    refuse(`an IPMI user name has at most ${LONGEST_USER} bytes; check -U`);
  const password = passwordOf(flags);
  const longest = chosen === 'lan' ? LONGEST_LAN_PASSWORD : LONGEST_PASSWORD;
  if (Buffer.byteLength(password ?? '') > longest)
    refuse(`a password for ${chosen} has at most ${longest} bytes; check ${FLAG_OF.password}`);
  const suite = word('-C', flags.cipherSuite, CIPHER_SUITES.map(String));
  return {
    interface: chosen,
    host: flags.host?.replace(/^\[(.*)\]$/, '$1'),
    port: number('-p', flags.port, 1, 65535),
    user: flags.user,
    password,
    kg: kgOf(flags),
    cipherSuite: suite === undefined ? undefined : Number(suite),
    authType: word('-A', flags.authType, AUTH_TYPES),
    privilege: word('-L', flags.privilege?.replace(/^admin$/i, 'administrator'), PRIVILEGES),
    ...deviceOf(flags),
    timeout: timeoutOf(flags),
    tries: number('-R', flags.tries, 1, 20),
    window: number('--window', flags.window, 1, LARGEST_WINDOW),
    ...targetOf(flags),
    workarounds: flags.workarounds
      ?.split(',')
      .map(
        (typed) =>
          workaroundNamed(typed) ??
          refuse(`-W ${typed} is not known; use ${WORKAROUNDS.join(', ')}`),
      ),
    settingName: (setting: LinkSetting): string => FLAG_OF[setting],
  };
}

/** For a protocol other than IPMI. */
export function targetFromFlags(flags: BmcFlags): ServerTarget {
  return {
    host: flags.host || refuse(`-I ${flags.interface} needs the BMC's address; add -H`),
    port: number('-p', flags.port, 1, 65535),
    user: flags.user,
    password: passwordOf(flags),
    timeout: timeoutOf(flags),
    ca: flags.ca,
    fingerprint: flags.fingerprint,
    insecure: flags.insecure ?? false,
  };
}
