import * as z from 'zod';
import { STATUSES, SUBSYSTEMS } from '../model/equipment.ts';
import { SEVERITIES } from '../model/severity.ts';

const time = z.iso.datetime();

const sourceStatus = z.object({
  name: z.string(),
  type: z.string(),
  index: z.int(),
  state: z.enum(['connecting', 'up', 'down']),
  reason: z.string().nullable(),
  lastContact: time.nullable(),
  health: z.enum(STATUSES),
  subsystems: z.record(z.enum(SUBSYSTEMS), z.enum(STATUSES)),
  severities: z
    .partialRecord(z.enum([...SUBSYSTEMS, 'overall']), z.enum(SEVERITIES))
    .optional()
    .describe('Of the worst alarm, in all and by subsystem'),
  sensors: z.int(),
  notUnderstood: z.int().optional().describe('Sensors that show a state that nothing explains'),
  alarms: z.int(),
  counters: z.record(z.string(), z.number()),
  rejected: z.array(z.object({ time, reason: z.string(), input: z.string() })),
});
export type SourceStatus = z.output<typeof sourceStatus>;

const managerStatus = z.object({
  name: z.string(),
  delivery: z.enum(['acknowledged', 'inform', 'trap', 'corba']),
  address: z.string(),
  index: z.int().nullable(),
  state: z.enum(['active', 'idle']),
  reason: z.string().nullable(),
  lastTrapNum: z.int(),
  ackedThrough: z.int(),
  backlog: z.int(),
  roundTrip: z.number().nullable().describe('In ms'),
  lastConfirmed: time.nullable(),
  sent: z.int(),
  resent: z.int(),
});
export type ManagerStatus = z.output<typeof managerStatus>;

/** The fields of `/status` that every gateway has. Northbounds add their own. */
export const gatewayStatus = z.object({
  role: z.literal('gateway'),
  site: z.string(),
  epoch: z.int(),
  version: z.string(),
  startedAt: time,
  health: z.enum([...SEVERITIES, 'ok']).describe('The worst active severity'),
  alarms: z.record(z.enum([...SEVERITIES, 'cleared']), z.int()),
  storage: z.object({
    state: z.enum(['ok', 'failed']),
    reason: z.string().nullable(),
    since: time.nullable(),
    bytes: z.int().describe('What stored notifications take'),
    maxBytes: z.int(),
    flushes: z.int().describe('Commits flushed to disk since the start'),
  }),
  reloadError: z.string().nullable().describe('Why the last reload was refused'),
  sources: z.array(sourceStatus),
  managers: z.array(managerStatus),
});
export type GatewayStatus = z.output<typeof gatewayStatus>;

export const managerHistory = z.object({
  name: z.string(),
  points: z
    .array(z.tuple([z.number(), z.int(), z.number().nullable()]))
    .describe('[ms since 1970, backlog, round trip in ms]'),
});
export type ManagerHistory = z.output<typeof managerHistory>;
