import * as z from 'zod';
import { forwardingKeys } from '../../../alarms/config.ts';
import type { Problem } from '../../../config/issues.ts';
import {
  choice,
  duration,
  durationOrOff,
  endpoint,
  flag,
  integer,
  name,
  secret,
  text,
} from '../../../config/values.ts';
import { addresses, snmpVersion } from '../../../snmp/config.ts';
import { trapProfile } from './profile-schema.ts';

const keys = z.strictObject({
  name: name().describe('Its numbering and MIB index belong to this name'),
  address: endpoint(162).describe('Where its traps go'),
  delivery: choice(['acknowledged', 'inform', 'trap'])
    .prefault('acknowledged')
    .describe('Traps confirmed by SET, informs, or traps sent once'),
  version: snmpVersion()
    .optional()
    .describe('The default is 3 with a user, 2c for informs, and otherwise 1'),
  community: secret().optional().describe('Of its notifications, in SNMPv1 and v2c'),
  user: text({ max: 32 }).optional().describe('Of its notifications, in SNMPv3: one of snmp.users'),
  ackCommunity: secret().optional().describe("Reads the MIB, and writes this manager's row only"),
  ackUser: text({ max: 32 }).optional().describe('As ackCommunity, in SNMPv3; the default is user'),
  ackFrom: addresses().optional().describe('The only addresses that may write its row'),
  window: integer({ min: 1, max: 1024 })
    .prefault(32)
    .describe('The most datagrams unconfirmed at once'),
  reorders: flag().prefault(false).describe('It sorts by trapNum, so a clear need not wait'),
  overtake: flag()
    .optional()
    .describe('A worse alarm may pass older ones; on for informs and towards trapline manager'),
  operate: flag().prefault(false).describe('It may act on alarms, shelves and sources'),
  timeout: duration({ max: '10m' })
    .prefault('1s')
    .describe('Before the first resend; then it follows the round trip'),
  tries: integer({ min: 1, max: 1000 })
    .prefault(5)
    .describe('Sends of one trap, with nothing confirmed, before the manager counts as idle'),
  probe: durationOrOff({ min: '10ms' })
    .prefault('4s')
    .describe('How often an idle manager is sent the oldest trap'),
  heartbeat: durationOrOff({ min: '10ms' }).prefault('60s').describe('Time between heartbeats'),
  rate: integer({ min: 1, max: 1_000_000 })
    .prefault(500)
    .describe('Traps a second where no confirmation sets the pace: delivery "trap" and replays'),
  profile: trapProfile()
    .prefault('generic')
    .describe('generic, typed, dell, pet, or the path of a trap profile'),
  ...forwardingKeys,
});

export const managerEntry = keys.transform((entry) => {
  const plain = entry.delivery === 'inform' ? '2c' : '1';
  const version = entry.version ?? (entry.user === undefined ? plain : '3');
  return { ...entry, version, ackUser: entry.ackUser ?? entry.user } as const;
});
export type ManagerEntry = z.output<typeof managerEntry>;

interface Sections {
  readonly managers: readonly ManagerEntry[];
  readonly snmp?: { readonly users: readonly { readonly name: string }[] };
}

function* problemsOf(entry: ManagerEntry, config: Sections): Iterable<[string, string]> {
  const { version, delivery } = entry;
  const users = config.snmp?.users ?? [];
  if (entry.address.port === 0) yield ['address', 'needs a port above 0, such as 162'];
  if (version === '3' && entry.user === undefined) {
    yield ['version', 'SNMPv3 needs a user; add "user" with a name from snmp.users'];
  }
  if (version !== '3' && entry.community === undefined) {
    yield ['community', 'is required; there is no default community'];
  }
  if (version === '1' && delivery === 'inform') {
    yield ['version', 'SNMPv1 has no informs; use 2c or 3, or "delivery: acknowledged"'];
  }
  for (const key of entry.ackUser === entry.user ? ['user'] : ['user', 'ackUser']) {
    const user = entry[key as 'user' | 'ackUser'];
    if (user !== undefined && !users.some((each) => each.name === user)) {
      yield [key, `there is no user ${JSON.stringify(user)}; add it to snmp.users`];
    }
  }
  if (delivery !== 'acknowledged') return;
  if (entry.ackCommunity === undefined && entry.ackUser === undefined) {
    yield ['ackCommunity', 'is required to confirm traps; add it, or use "delivery: inform"'];
  }
}

/** What is wrong with the managers, given the other sections. */
export function checkManagers(config: Sections): Problem[] {
  return config.managers.flatMap((entry, at) =>
    [...problemsOf(entry, config)].map(([key, message]) => ({
      path: ['managers', at, key],
      message,
    })),
  );
}
