import * as z from 'zod';
import type { Problem } from '../../config/issues.ts';
import { nearest } from '../../config/nearest.ts';
import {
  choice,
  distinctNames,
  endpoint,
  flag,
  integer,
  list,
  name,
  secret,
  text,
} from '../../config/values.ts';
import { addresses, checkUser, oid, sendingUser, userKeys } from '../../snmp/config.ts';
import type { Oid } from '../../snmp/oid.ts';
import { agentxSection } from './agentx/config.ts';
import { checkManagers, managerEntry } from './managers/config.ts';
import { rmonSection } from './rmon/config.ts';

/** Under the enterprise number that RFC 5612 keeps for examples. */
export const DEFAULT_ROOT: Oid = [1, 3, 6, 1, 4, 1, 32473, 1];
const LONGEST_ROOT = 32;

const accessKeys = {
  access: choice(['read', 'write'], {
    ro: 'read',
    rw: 'write',
    readOnly: 'read',
    readWrite: 'write',
  })
    .prefault('read')
    .describe('Whether it may also SET'),
  view: name().optional().describe('One of snmp.views; the default is every object'),
  from: addresses().optional().describe('The only addresses and networks that it is accepted from'),
};

const view = z.strictObject({
  name: name(),
  include: list(oid(), 256).prefault(['1.3']).describe('Subtrees in the view'),
  exclude: list(oid(), 256).prefault([]).describe('Subtrees left out; the most specific decides'),
});

const receiveSection = z
  .strictObject({
    listen: list(endpoint(162), 16).describe('Where equipment sends its traps and informs'),
    community: list(secret(), 256).prefault([]).describe('The communities that are accepted'),
    users: z
      .array(sendingUser)
      .max(1024)
      .prefault([])
      .describe('The SNMPv3 users that are accepted'),
    from: addresses().optional().describe('The only addresses and networks that are listened to'),
  })
  .refine(({ community, users }) => community.length + users.length > 0, {
    path: ['community'],
    message: 'is required unless there are users; there is no default community',
  });

const systemText = (): z.ZodType<string | undefined> => text({ min: 0, max: 255 }).optional();

export const snmpSection = z.strictObject({
  listen: list(endpoint(161), 16).prefault([]).describe("The agent's addresses"),
  community: secret().optional().describe('Reads every object'),
  writeCommunity: secret()
    .optional()
    .describe('Reads and writes every object but the rows of managers'),
  communities: z
    .array(z.strictObject({ community: secret(), ...accessKeys }))
    .max(256)
    .prefault([])
    .describe('Communities with rules of their own'),
  users: z
    .array(z.strictObject({ ...userKeys, ...accessKeys }).superRefine(checkUser))
    .max(256)
    .superRefine(distinctNames)
    .prefault([])
    .describe('SNMPv3 users'),
  views: z.array(view).max(64).superRefine(distinctNames).prefault([]),
  root: oid()
    .refine(
      (arcs) => arcs.length >= 3 && arcs.length <= LONGEST_ROOT,
      `must have 3 to ${LONGEST_ROOT} numbers, as in 1.3.6.1.4.1.ENTERPRISE.1`,
    )
    .prefault(DEFAULT_ROOT.join('.'))
    .describe('The OID of TRAPLINE-MIB'),
  contact: systemText().describe('sysContact; if absent, a manager may set it'),
  location: systemText().describe('sysLocation; if absent, a manager may set it'),
  authenticationTraps: flag()
    .optional()
    .describe(
      'Send authenticationFailure; if absent, off until a manager sets snmpEnableAuthenTraps',
    ),
  maxMessageSize: integer({ min: 484, max: 65_507 })
    .prefault(65_507)
    .describe('The largest Response in bytes; 1400 avoids IP fragments'),
  receive: receiveSection.optional().describe('Traps and informs from equipment'),
  rmon: rmonSection.prefault({}).describe("Rows of RMON's alarm and event tables"),
});
export type SnmpConfig = z.output<typeof snmpSection>;

/** Top-level keys of the configuration. */
export const snmpSections = {
  snmp: snmpSection.optional(),
  managers: z.array(managerEntry).max(256).superRefine(distinctNames).prefault([]),
  agentx: agentxSection.optional(),
};
export type SnmpSettings = z.output<z.ZodObject<typeof snmpSections>> & {
  readonly sources: readonly { readonly name: string; readonly type: string }[];
};

/** The section, or its defaults if there is none. */
export function snmpConfigOf(config: SnmpSettings): SnmpConfig {
  return config.snmp ?? snmpSection.parse({});
}

function* unknownViews(snmp: SnmpConfig): Iterable<Problem> {
  const names = snmp.views.map((each) => each.name);
  for (const key of ['communities', 'users'] as const) {
    for (const [at, { view }] of snmp[key].entries()) {
      if (view === undefined || names.includes(view)) continue;
      const remedy = names.length
        ? `did you mean "${nearest(view, names)}"?`
        : 'add it to snmp.views';
      yield { path: ['snmp', key, at, 'view'], message: `there is no view "${view}"; ${remedy}` };
    }
  }
}

/** What is wrong between the agent's settings and the managers'. */
export function checkSnmpConfig(config: SnmpSettings): Problem[] {
  const { snmp, managers } = config;
  const problems = checkManagers(config);
  if (!snmp) return problems;
  problems.push(...unknownViews(snmp));
  const someoneMayAsk =
    (snmp.community ?? snmp.writeCommunity) !== undefined ||
    snmp.communities.length + snmp.users.length + managers.length > 0;
  if (snmp.listen.length > 0 && !someoneMayAsk) {
    const message = 'nobody may ask the agent; add snmp.community or snmp.users';
    problems.push({ path: ['snmp', 'listen'], message });
  }
  return problems;
}
