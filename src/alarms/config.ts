import * as z from 'zod';
import type { Problem } from '../config/issues.ts';
import {
  choice,
  distinctNames,
  duration,
  durationOrOff,
  flag,
  integer,
  list,
  name,
  resolvePath,
  size,
  text,
  verbatim,
} from '../config/values.ts';
import { matchSchema } from '../filters/match-schema.ts';
import { instant, scheduleSchema } from '../filters/schedule.ts';
import { SEVERITIES } from '../model/severity.ts';
import { topologyProblems } from './topology.ts';

/** Of rules, and of shelves: in the configuration, and again for those added at run time. */
export const MOST_POLICIES = 1000;
export const LAYERS = ['provider', 'user', 'predictive'] as const;

export const ruleSchema = z
  .strictObject({
    name: name().optional(),
    match: matchSchema.prefault({}).describe('The alarms that it applies to; all if absent'),
    threshold: z
      .strictObject({ count: integer({ min: 1, max: 1000 }), window: duration() })
      .optional()
      .describe('Report only the raise that makes count within window'),
    transient: z
      .strictObject({ activeFor: duration() })
      .optional()
      .describe('Report an alarm once it has lasted activeFor'),
    toggle: z
      .strictObject({
        count: integer({ min: 2, max: 1000 }),
        startWindow: duration(),
        settleWindow: duration(),
      })
      .optional()
      .describe('After count raises in startWindow, be silent until settleWindow has no change'),
  })
  .refine(
    (rule) => [rule.threshold, rule.transient, rule.toggle].filter(Boolean).length === 1,
    'a rule needs exactly one of threshold, transient and toggle',
  );
export type RuleSettings = z.output<typeof ruleSchema>;

export const shelfKeys = {
  name: name(),
  match: matchSchema.describe('The alarms and events to hold back; {} for all'),
  reason: text({ max: 255 }).optional(),
  from: instant.optional().describe('The start of a maintenance window'),
  until: instant.optional().describe('The end of a maintenance window'),
  schedule: scheduleSchema.optional().describe('Daily or weekly periods in which it holds'),
};
const shelf = z
  .strictObject(shelfKeys)
  .refine(({ from = -Infinity, until = Infinity }) => from < until, {
    path: ['until'],
    message: 'must be later than from',
  });
export type ShelfSettings = z.output<typeof shelf>;

const { name: _, match: __, ...optionalShelfKeys } = shelfKeys;
/** When and why an added shelf holds. */
export const termKeys = {
  ...optionalShelfKeys,
  for: duration().optional().describe('How long it holds'),
};
/** Through a patch or a table row, an empty match arrives as none. */
export const shelfRequestSchema = z.strictObject({ match: matchSchema.prefault({}), ...termKeys });
export type ShelfRequest = z.output<typeof shelfRequestSchema>;

export const severityProfileSchema = z
  .strictObject({
    name: name().optional(),
    match: matchSchema,
    severity: choice([...SEVERITIES, 'not-alarmed']),
    after: duration()
      .optional()
      .describe('Make an alarm this severe only once it has been active this long'),
  })
  .refine(({ severity, after }) => after === undefined || severity !== 'not-alarmed', {
    path: ['after'],
    message: 'can only make an alarm worse; it does not go with not-alarmed',
  });
export type SeverityProfile = z.output<typeof severityProfileSchema>;

const node = z.strictObject({
  name: name(),
  match: matchSchema.describe('The alarms of this physical resource'),
  dependsOn: list(name()).prefault([]).describe('Names of the resources that it needs'),
});

const correlation = z.strictObject({
  topology: z.array(node).max(1000).superRefine(distinctNames).prefault([]),
  layers: z
    .array(z.strictObject({ match: matchSchema, layer: choice(LAYERS) }))
    .max(1000)
    .prefault([])
    .describe("Overrides the layer that a device's profile gives"),
  hold: duration().prefault('30s').describe('The longest that correlation delays a report'),
  smoothing: duration().prefault('15m').describe('How long a predictive alarm counts for a trend'),
  recovery: duration().prefault('5m').describe('When Recovery and Reconfiguration time out'),
  relatedWithin: durationOrOff()
    .prefault('off')
    .describe('Alarms raised this soon after a first one are marked as related'),
});
export type CorrelationSettings = z.output<typeof correlation>;
export const DEFAULT_CORRELATION: CorrelationSettings = correlation.parse({});

const ACTION_STATES = ['recovery', 'reconfiguration'] as const;
// An action's own shell reads `${TRAPLINE_TEXT}` and the like, when it runs.
const argument = verbatim(4096).refine((word) => !word.includes('\0'), 'holds a NUL');
const action = z.strictObject({
  name: name(),
  match: matchSchema,
  on: list(choice(ACTION_STATES)).prefault([...ACTION_STATES]),
  run: list(argument, 100)
    .refine(([program]) => Boolean(program), 'must name a program')
    .transform(([program = '', ...args]) => ({
      program: program.includes('/') ? resolvePath(program) : program,
      args,
      cwd: resolvePath('.'),
    }))
    .describe('The program and its arguments, as a list. No shell reads them'),
  timeout: duration({ max: '1h' }).prefault('30s'),
});
export type ActionSettings = z.output<typeof action>;

const summary = z.strictObject({
  name: name(),
  every: duration({ min: '1s' }),
  match: matchSchema.prefault({}),
  objects: flag().prefault(false).describe('Also name the resources and their alarms'),
});
export type SummarySettings = z.output<typeof summary>;

const alarms = z.strictObject({
  maxPerSource: integer({ min: 1, max: 10_000_000 })
    .prefault(200_000)
    .describe('The most alarms that one source may have, cleared ones included'),
  history: integer({ min: 1, max: 1000 })
    .prefault(32)
    .describe('How many changes, and how many operator actions, each alarm keeps'),
  keepCleared: durationOrOff({ min: '1s' })
    .prefault('7d')
    .describe('When a cleared alarm is purged'),
  unacknowledgeWorse: flag()
    .prefault(true)
    .describe('An acknowledged or closed alarm that gets worse needs attention again'),
  summaries: z
    .array(summary)
    .max(100)
    .superRefine(distinctNames)
    .prefault([])
    .describe('Counts by severity, sent as events'),
});

const log = z.strictObject({
  maxSize: size({ min: 10_000 }).prefault('64MB'),
  whenFull: choice(['wrap', 'halt'])
    .prefault('wrap')
    .describe('Drop the oldest records, or write no new ones'),
  capacityAlarm: integer({ min: 1, max: 100 })
    .optional()
    .describe('The percentage of maxSize that raises an alarm: 80 with halt, none with wrap'),
});
export type LogSettings = z.output<typeof log>;

/** Top-level keys of the configuration. */
export const alarmSections = {
  alarms: alarms.prefault({}),
  rules: z.array(ruleSchema).max(MOST_POLICIES).superRefine(distinctNames).prefault([]),
  shelves: z.array(shelf).max(MOST_POLICIES).superRefine(distinctNames).prefault([]),
  severities: z
    .array(severityProfileSchema)
    .max(MOST_POLICIES)
    .superRefine(distinctNames)
    .prefault([])
    .describe('Severity profiles; the first match applies'),
  correlation: correlation.optional(),
  actions: z.array(action).max(100).superRefine(distinctNames).prefault([]),
  log: log.prefault({}),
};
export type AlarmSettings = z.output<z.ZodObject<typeof alarmSections>>;

export { type Forwarding, forwardingKeys } from '../filters/forwarding.ts';

/** What is wrong between sections. */
export function checkAlarmConfig(config: AlarmSettings): Problem[] {
  return topologyProblems(config.correlation?.topology ?? []).map(({ at, message }) => ({
    path: ['correlation', 'topology', at, 'dependsOn'],
    message,
  }));
}
