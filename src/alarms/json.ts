// The shapes that the API, the event stream and the manager share. Times are RFC 3339 in UTC.
import * as z from 'zod';
import { type Alarm, OPERATOR_STATES, TRENDS } from '../model/alarm.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { LAYERS } from './config.ts';
import { HANDLING_STATES, HOLD_KINDS, type Hold } from './entry.ts';
import { LOG_KINDS } from './log.ts';

const time = z.iso.datetime();
const severity = z.enum(SEVERITIES);
const operatorState = z.enum(OPERATOR_STATES);
const actor = { user: z.string(), system: z.string() };
const hold = z.object({ by: z.enum(HOLD_KINDS), name: z.string() });
const origin = z.enum(['configuration', 'operator']);
const match = z.record(z.string(), z.array(z.string()).readonly());

export const alarmSchema = z.object({
  id: z.int(),
  source: z.string(),
  resource: z.string(),
  type: z.string(),
  qualifier: z.string(),
  severity,
  cleared: z.boolean(),
  eventType: z.string(),
  probableCause: z.string(),
  text: z.string(),
  raisedAt: time,
  changedAt: time,
  operatorState,
  operator: z.object({ ...actor, time, text: z.string() }).optional(),
  operatorClears: z.boolean(),
  specificProblem: z.string().optional(),
  repairAdvice: z.string().optional(),
  trend: z.enum(TRENDS).optional(),
  threshold: z
    .object({
      observed: z.number(),
      threshold: z.number(),
      direction: z.enum(['up', 'down']),
      unit: z.string().optional(),
      clearsAt: z.number().optional(),
    })
    .optional(),
  backUp: z
    .object({ backedUp: z.boolean(), object: z.string().optional() })
    .optional()
    .describe('Whether something else has taken over, and what'),
  rootCause: z.int().optional().describe('The id of the alarm that explains this one'),
  held: hold
    .extend({ until: time.optional() })
    .optional()
    .describe('What keeps its present state from the managers'),
});
export type AlarmJson = z.output<typeof alarmSchema>;

/** A hold with its end in wall time, if it has one. */
export interface TimedHold extends Hold {
  readonly until?: number;
}

export function optionalTime(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : timestamp(ms);
}

export function alarmJson(alarm: Alarm, held?: TimedHold): AlarmJson {
  return {
    id: alarm.id,
    source: alarm.source,
    resource: alarm.resource,
    type: alarm.type,
    qualifier: alarm.qualifier,
    severity: alarm.severity,
    cleared: alarm.cleared,
    eventType: alarm.eventType,
    probableCause: alarm.probableCause,
    text: alarm.text,
    raisedAt: timestamp(alarm.raisedAt),
    changedAt: timestamp(alarm.changedAt),
    operatorState: alarm.operatorState,
    operator: alarm.operator && { ...alarm.operator, time: timestamp(alarm.operator.time) },
    operatorClears: alarm.operatorClears === true,
    specificProblem: alarm.specificProblem,
    repairAdvice: alarm.repairAdvice,
    trend: alarm.trend,
    threshold: alarm.threshold,
    backUp: alarm.backUp,
    rootCause: alarm.rootCause,
    held: held && { by: held.by, name: held.name, until: optionalTime(held.until) },
  };
}

const reference = alarmSchema.pick({
  id: true,
  source: true,
  resource: true,
  type: true,
  severity: true,
  cleared: true,
  text: true,
});
export type AlarmReference = z.output<typeof reference>;

export const explanationSchema = alarmSchema.extend({
  createdAt: time,
  equipmentSeverity: severity.optional().describe('If a severity profile replaced it'),
  history: z.array(
    z.object({ time, severity: z.enum([...SEVERITIES, 'cleared']), text: z.string() }),
  ),
  operatorHistory: z.array(
    z.object({
      time,
      action: z.enum(['ack', 'unack', 'close', 'clear', 'comment']),
      state: operatorState,
      ...actor,
      text: z.string(),
    }),
  ),
  holds: z
    .array(z.object({ time, ...hold.shape, released: time.optional() }))
    .describe('What has held it back, by the log'),
  handling: z
    .object({
      state: z.enum(HANDLING_STATES),
      layer: z.enum(LAYERS),
      resource: z.string(),
      until: time.optional(),
    })
    .optional(),
  root: reference.optional(),
  impacted: z.array(reference).describe('The alarms that this one explains'),
  related: z.array(reference).describe('The alarms raised at about the same time'),
  managers: z.array(
    z.object({
      name: z.string(),
      state: z.enum([
        'confirmed',
        'sent',
        'unconfirmed',
        'held',
        'filtered',
        'consequence',
        'suspended',
        'off-schedule',
        'not-sent',
      ]),
    }),
  ),
});
export type ExplanationJson = z.output<typeof explanationSchema>;

export const summarySchema = z.object({
  active: z.int(),
  cleared: z.int(),
  held: z.int().describe('Of the active ones, how many are held back, the shelved included'),
  shelved: z.int(),
  unacknowledged: z.int(),
  severities: z.record(severity, z.int()).describe('The active ones by severity'),
  lastChanged: time.optional(),
  objects: z
    .array(
      z.object({
        source: z.string(),
        resource: z.string(),
        alarms: z.array(
          z.object({
            id: z.int(),
            type: z.string(),
            severity,
            probableCause: z.string(),
            status: z.enum(['reported', 'pending']).describe('Pending while it is held back'),
          }),
        ),
      }),
    )
    .optional()
    .describe('If asked for: each resource that has active alarms, worst first (Q.821.1, 6.2.1)'),
});
export type SummaryJson = z.output<typeof summarySchema>;

export const inventorySchema = z.object({
  type: z.string(),
  description: z.string(),
  clears: z.boolean(),
  severities: z.array(severity),
  sources: z.array(z.string()),
});
export type InventoryJson = z.output<typeof inventorySchema>;

export const shelfSchema = z.object({
  name: z.string(),
  origin,
  match,
  reason: z.string().optional(),
  user: z.string().optional(),
  from: time.optional(),
  until: time.optional(),
  schedule: z.string().optional(),
  holding: z.boolean().describe('False outside its window or schedule'),
  alarms: z.int().describe('How many alarms it holds'),
});
export type ShelfJson = z.output<typeof shelfSchema>;

const length = z.string();
export const ruleJsonSchema = z.object({
  name: z.string(),
  origin,
  match,
  threshold: z.object({ count: z.int(), window: length }).optional(),
  transient: z.object({ activeFor: length }).optional(),
  toggle: z.object({ count: z.int(), startWindow: length, settleWindow: length }).optional(),
  alarms: z.int().describe('How many alarms it holds'),
});
export type RuleJson = z.output<typeof ruleJsonSchema>;

export const severityProfileJsonSchema = z.object({
  name: z.string(),
  origin,
  match,
  severity: z.enum([...SEVERITIES, 'not-alarmed']),
  after: z.string().optional().describe('How long an alarm is active before it applies'),
});
export type SeverityProfileJson = z.output<typeof severityProfileJsonSchema>;

export const logStateSchema = z.object({
  suspended: z.boolean(),
  match,
  kinds: z.array(z.enum(LOG_KINDS)).optional(),
  records: z.int(),
  bytes: z.int(),
  halted: z.boolean().describe('It is full, and set to halt'),
});
export type LogStateJson = z.output<typeof logStateSchema>;

export const forwardingSchema = z.object({
  name: z.string(),
  state: z.enum(['forwarding', 'suspended', 'off-schedule']),
  filter: z.array(match).optional(),
  schedule: z.string().optional(),
  rootCausesOnly: z.boolean(),
  alarms: z.int().describe('How many active alarms it has been given'),
});
export type ForwardingJson = z.output<typeof forwardingSchema>;

export const serviceStateSchema = z.object({
  name: z.string(),
  type: z.string(),
  administrativeState: z.enum(['in-service', 'out-of-service']),
  operationalState: z.enum(['connecting', 'up', 'down']),
  reason: z.string().optional().describe('Why it is out of service'),
  until: time.optional(),
  alarms: z.int(),
});
export type ServiceStateJson = z.output<typeof serviceStateSchema>;

export const logRecordSchema = z.object({
  seq: z.int(),
  time,
  kind: z.enum(LOG_KINDS),
  alarmId: z.int().optional(),
  source: z.string(),
  resource: z.string(),
  type: z.string(),
  qualifier: z.string(),
  severity: severity.optional(),
  eventType: z.string().optional(),
  probableCause: z.string().optional(),
  text: z.string(),
  held: hold.optional().describe('What kept it from the managers'),
  operatorState: operatorState.optional(),
  user: z.string().optional(),
  system: z.string().optional(),
  raw: z.string().optional(),
});
export type LogRecordJson = z.output<typeof logRecordSchema>;
