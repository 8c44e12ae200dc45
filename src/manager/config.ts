import * as z from 'zod';
import { takingVariables, UserDocument } from '../config/document.ts';
import {
  choice,
  distinctNames,
  duration,
  endpoint,
  flag,
  integer,
  list,
  name,
  path,
  secret,
  text,
} from '../config/values.ts';
import { httpSection } from '../http/config.ts';
import { outputEntry } from '../outputs/config.ts';
import { addresses, sendingUser } from '../snmp/config.ts';

const keys = z.strictObject({
  listen: endpoint(162).describe('Where traps and informs arrive, and confirmations leave'),
  state: path().describe('The folder for the store'),
  community: list(secret(), 64).prefault([]).describe('Of the notifications; one or a list'),
  ackCommunity: secret().optional().describe('For confirming and lining up in SNMPv1 and v2c'),
  siteKeysOnly: flag()
    .optional()
    .describe('Have no community and no shared user: each site has its keys from add-site'),
  users: z
    .array(sendingUser)
    .max(1000)
    .prefault([])
    .describe('The SNMPv3 users that sites send as'),
  ackUser: text({ max: 32 })
    .optional()
    .describe(
      'One of users, for confirming and lining up; by default the one that a site sends as',
    ),
  from: addresses().optional().describe('The only addresses that notifications may come from'),
  heartbeat: duration({ min: '10ms' })
    .prefault('60s')
    .describe('Expected of a site until it has shown its own interval'),
  missed: integer({ min: 1, max: 1000 })
    .prefault(3)
    .describe('Heartbeats that a site may miss before it is polled'),
  maxSites: integer({ min: 1, max: 1_000_000 })
    .prefault(100_000)
    .describe('Notifications of further sites are counted and not confirmed'),
  lineUps: integer({ min: 1, max: 1024 }).prefault(64).describe('Line-ups at once'),
  retention: z
    .strictObject({
      age: duration().prefault('90d').describe('Of notifications that every output has taken'),
      count: integer({ min: 100 }).prefault(10_000_000).describe('Of notifications, taken or not'),
      cleared: duration({ min: '1h' })
        .prefault('7d')
        .describe('How long a cleared alarm is listed'),
    })
    .prefault({}),
  outputs: z.array(outputEntry).max(64).superRefine(distinctNames).prefault([]),
  http: httpSection.optional(),
  logLevel: choice(['debug', 'info', 'warn', 'error']).prefault('info'),
  name: name().optional().describe('Shown in the status and the console'),
});
export type ManagerConfig = z.output<typeof keys>;

export const managerSchema = keys.superRefine(
  ({ community, users, ackUser, siteKeysOnly }, context) => {
    const shared = community.length > 0 || users.length > 0;
    if (!shared && !siteKeysOnly) {
      const message =
        'is required, unless there are SNMPv3 users or "siteKeysOnly: true"; there is no default community';
      context.addIssue({ code: 'custom', path: ['community'], message });
    }
    if (shared && siteKeysOnly) {
      const message = 'allows no "community" and no "users"; remove them, or this key';
      context.addIssue({ code: 'custom', path: ['siteKeysOnly'], message });
    }
    if (ackUser !== undefined && !users.some((user) => user.name === ackUser)) {
      const message = `there is no user ${JSON.stringify(ackUser)}; add it to users`;
      context.addIssue({ code: 'custom', path: ['ackUser'], message });
    }
  },
  { when: ({ issues }) => issues.length === 0 },
);
takingVariables(managerSchema);

/** Reads and validates a manager's configuration file. `overrides` replace its top-level keys. */
export function loadManagerConfig(file: string, overrides: object = {}): ManagerConfig {
  const document = UserDocument.read(file);
  const { data } = document;
  const isGroup = typeof data === 'object' && !Array.isArray(data);
  return document.parse(managerSchema, isGroup ? { ...data, ...overrides } : data);
}

/** Validates a manager's configuration given as YAML or as data. Relative paths start at `file`. */
export function parseManagerConfig(input: string | object, file = 'manager.yaml'): ManagerConfig {
  const yaml = typeof input === 'string' ? input : JSON.stringify(input, null, 1);
  return new UserDocument(yaml, file).parse(managerSchema);
}
