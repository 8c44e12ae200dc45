import type * as z from 'zod';
import {
  BadValue,
  choice,
  duration,
  integer,
  list,
  path,
  port,
  scalar,
  secret,
} from '../../../src/config/values.ts';
import { ALL_WORKAROUNDS, WORKAROUNDS, workaroundNamed } from '../workarounds.ts';
import { LONGEST_LAN_PASSWORD, LONGEST_PASSWORD, LONGEST_USER, parseKg } from './credentials.ts';
import {
  AUTH_TYPES,
  CIPHER_SUITES,
  INTERFACES,
  type InterfaceName,
  LARGEST_WINDOW,
  type LinkOptions,
  PRIVILEGES,
} from './types.ts';

const host = scalar({ type: 'string' }, (typed) => {
  const bare = typed.trim().replace(/^\[(.*)\]$/, '$1');
  if (/^([\w.-]{1,253}|[\da-f.]*:[\da-f.]*:[\da-f:.]*(%[\w.-]+)?)$/i.test(bare)) return bare;
  throw new BadValue('must be a host name or an IP address alone; the port has its own key');
});

const targetAddress = scalar({ type: ['integer', 'string'] }, (typed) => {
  const address = Number(typed);
  if (address >= 2 && address <= 254 && address % 2 === 0) return address;
  throw new BadValue('must be an even address from 0x02 to 0xfe');
});

const workaround = scalar({ type: 'string', enum: [...ALL_WORKAROUNDS] }, (typed) => {
  const found = workaroundNamed(typed);
  if (found) return found;
  throw new BadValue(`"${typed}" is not known; use ${WORKAROUNDS.join(', ')}`);
});

/** The keys of an IPMI source that say how to reach its BMC. Refine with `checkLinkSettings`. */
export const linkShape = {
  interface: choice(INTERFACES).prefault('lanplus').describe('How the BMC is reached'),
  host: host.optional().describe("The BMC's name or address (lanplus, lan)"),
  port: port().prefault(623).describe("The BMC's UDP port"),
  user: secret({ min: 0, max: LONGEST_USER }).optional().describe('The BMC account'),
  password: secret({ min: 0, max: LONGEST_PASSWORD }).optional().describe('Its password'),
  kg: secret({ max: 42 }).optional().describe('The BMC key: text, or hexadecimal after 0x'),
  cipherSuite: choice(CIPHER_SUITES.map(String))
    .transform(Number)
    .optional()
    .describe('Pins the RMCP+ cipher suite; otherwise 17 is tried, then 3'),
  authType: choice(AUTH_TYPES).optional().describe('Pins IPMI 1.5 authentication (lan)'),
  privilege: choice(PRIVILEGES, { admin: 'administrator' })
    .optional()
    .describe('The level to log in at; user unless a write is configured'),
  path: path().optional().describe('The IPMI device (/dev/ipmi0) or the serial port'),
  baud: integer({ min: 300, max: 4_000_000 }).prefault(9600).describe("The serial port's speed"),
  timeout: duration({ min: '10ms', max: '1m' })
    .optional()
    .describe('The wait for each try: 1s on a LAN, 2s on a serial line, 6s in-band'),
  tries: integer({ min: 1, max: 20 }).prefault(3).describe('How often a request is sent'),
  window: integer({ min: 1, max: LARGEST_WINDOW })
    .optional()
    .describe('The most requests in flight; falls to 1 by itself if the BMC drops them'),
  targetAddress: targetAddress
    .optional()
    .describe('A controller behind the BMC to read in its place, such as 0x82'),
  targetChannel: integer({ min: 0, max: 15 }).optional().describe("That controller's channel (0)"),
  workarounds: list(workaround)
    .optional()
    .describe('Switches for faults of firmware that cannot be detected'),
};

export type LinkSettings = z.output<z.ZodObject<typeof linkShape>>;

const APPLIES_TO: Partial<Record<keyof LinkSettings, readonly InterfaceName[]>> = {
  host: ['lanplus', 'lan'],
  kg: ['lanplus'],
  cipherSuite: ['lanplus'],
  authType: ['lan'],
  path: ['open', 'serial-terminal', 'serial-basic'],
};

/** For `.superRefine`: the keys suit the interface. */
export function checkLinkSettings(settings: LinkSettings, context: z.RefinementCtx): void {
  const report = (key: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], message });
  const chosen = settings.interface;
  for (const [key, interfaces] of Object.entries(APPLIES_TO)) {
    if (settings[key as keyof LinkSettings] !== undefined && !interfaces.includes(chosen)) {
      report(
        key,
        `does not apply to interface ${chosen}; remove it, or set interface: ${interfaces[0]}`,
      );
    }
  }
  if (chosen.startsWith('lan') && settings.host === undefined) {
    report('host', "is required; give the BMC's address, or set interface: open for this machine");
  }
  if (chosen.startsWith('serial') && settings.path === undefined) {
    report('path', 'is required; give the serial port, such as /dev/ttyS1');
  }
  if (chosen === 'lan' && Buffer.byteLength(settings.password ?? '') > LONGEST_LAN_PASSWORD) {
    report(
      'password',
      `is longer than the ${LONGEST_LAN_PASSWORD} bytes of IPMI 1.5; use interface: lanplus`,
    );
  }
  if (settings.targetChannel !== undefined && settings.targetAddress === undefined) {
    report('targetChannel', 'is the channel of a target; add targetAddress');
  }
  if (settings.kg !== undefined && !parseKg(settings.kg)) {
    report('kg', 'must be text of at most 20 bytes, or 0x and up to 40 hexadecimal digits');
  }
}

export function linkOptionsOf(settings: LinkSettings): LinkOptions {
  return { ...settings, kg: settings.kg === undefined ? undefined : parseKg(settings.kg) };
}
