import * as z from 'zod';
import {
  choice,
  decimal,
  duration,
  durationOrOff,
  flag,
  integer,
  list,
  scalar,
  text,
  type Value,
} from '../config/values.ts';
import {
  EVENT_TYPES,
  type EventType,
  PROBABLE_CAUSES,
  type ProbableCause,
} from '../model/cause.ts';
import { SUBSYSTEMS } from '../model/equipment.ts';
import { SEVERITIES } from '../model/severity.ts';
import { limit } from './limits.ts';
import { Template } from './template.ts';

export const template = (): Value<Template> =>
  scalar({ type: ['string', 'number', 'boolean'] }, (typed) => new Template(typed));
export const named = <T extends z.ZodType>(value: T): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string(), value);
export const words = (): Value<string[]> => list(text({ min: 0 }));

const catalogueEntry = z.strictObject({
  like: text().optional().describe('Another code, which gives the type and whatever is left out'),
  type: text({ max: 128 }).optional().describe('The alarm type; the code itself by default'),
  severity: choice(SEVERITIES).optional().describe('Used when the message gives none'),
  eventType: choice(Object.keys(EVENT_TYPES) as EventType[]).optional(),
  probableCause: choice(Object.keys(PROBABLE_CAUSES) as ProbableCause[]).optional(),
  text: text().optional().describe('Used when the message gives none'),
  repairAdvice: text().optional(),
  subsystem: choice(SUBSYSTEMS).optional(),
  trap: integer({ min: 1, max: 2 ** 31 - 1 })
    .optional()
    .describe("The type's notification number in the typed trap profile; never change it"),
  operatorClears: flag().optional().describe('The equipment never clears it'),
  listed: flag()
    .optional()
    .describe("False if the equipment's list of present alarms leaves this one out"),
});
export type CatalogueEntry = z.output<typeof catalogueEntry>;

const readingDefinition = z.strictObject({
  type: text({ max: 64 }).optional().describe('What is measured; the name by default'),
  unit: text({ min: 0, max: 32 }).optional(),
  scale: decimal().optional().describe('The value is raw * scale + offset'),
  offset: decimal().optional(),
  precision: integer({ min: 0, max: 9 }).optional().describe('Decimal places that carry meaning'),
  unknown: words().optional().describe('Raw values that mean unknown'),
  min: decimal().optional().describe('A raw value below this means unknown'),
  max: decimal().optional().describe('A raw value above this means unknown'),
  limits: list(limit, 32).optional(),
  alarm: text().optional().describe('The catalogue code that a breach raises; the name by default'),
  subsystem: choice(SUBSYSTEMS).optional(),
  tidemarks: flag().optional().describe('Keep the minimum and maximum of each performance window'),
});
export type ReadingDefinition = z.output<typeof readingDefinition>;

const alarmAction = z
  .strictObject({
    code: template().optional().describe('A key of the catalogue'),
    type: template().optional().describe('The alarm type, unless the catalogue gives one'),
    resource: template().optional().describe("The source's name by default"),
    qualifier: template().optional(),
    severity: template().optional().describe('In a raise, "cleared" clears'),
    text: template().optional(),
    eventType: template().optional(),
    probableCause: template().optional(),
    time: template().optional().describe('RFC 3339, or seconds or milliseconds since 1970'),
    state: template().optional().describe('A value that says whether the alarm is present'),
    good: words().optional().describe('The states that clear it; all but the faults by default'),
    fault: words().optional().describe('The states that raise it; all but the good by default'),
    high: template().optional().describe('A state at or above this raises it'),
    low: template().optional().describe('A state at or below this raises it'),
    operatorClears: flag().optional().describe('No list clears it, and an operator may'),
  })
  .refine((action) => action.code ?? action.type, 'give code or type')
  .refine(
    (action) => action.state ?? !(action.good ?? action.fault ?? action.high ?? action.low),
    'good, fault, high and low need state',
  );
export type AlarmAction = z.output<typeof alarmAction>;

const readingAction = z.strictObject({
  name: template().describe('A key of readings, or any other name'),
  value: template(),
  like: template().optional().describe('A key of readings that gives what the name lacks'),
  scale: list(template(), 4).optional().describe('Factors for the value'),
  resource: template().optional(),
  unit: template().optional(),
  severity: choice(SEVERITIES)
    .optional()
    .describe('Gives the reading its status where the rule, and no limit, raises the alarm'),
  declared: flag().optional().describe('Pass over it unless its name or like is under readings'),
});
export type ReadingAction = z.output<typeof readingAction>;

const sampleAction = z.strictObject({
  point: template(),
  end: template().optional().describe('near (the default) or far'),
  time: template().optional().describe('The time of arrival by default'),
  blocks: template(),
  errored: template(),
  defect: template().optional(),
  bits: integer({ min: 8, max: 64 })
    .optional()
    .describe('Given for cumulative counters: the width at which they wrap'),
});
export type SampleAction = z.output<typeof sampleAction>;

export const rule = z.strictObject({
  line: text().optional().describe('An RE2 pattern; its groups become fields'),
  has: words().optional().describe('Fields that must be present'),
  where: named(words()).optional().describe('Each field must have one of its values'),
  unless: named(words()).optional().describe('No field may have one of its values'),
  match: named(text()).optional().describe('Each field must fit its RE2 pattern'),
  each: text().optional().describe('A JSON list; the actions run for each entry'),
  resource: template().optional().describe('For each action that gives none'),
  label: template().optional().describe("Stands before each reading's name and each alarm's text"),
  raise: list(alarmAction, 256).optional(),
  clear: list(alarmAction, 32).optional(),
  event: list(alarmAction, 32).optional(),
  reading: list(readingAction, 256).optional(),
  sample: list(sampleAction, 32).optional(),
  unknown: template().optional().describe('A resource whose readings become unknown'),
  list: choice(['begin', 'end', 'whole'])
    .optional()
    .describe('Marks the list of all present alarms; what it leaves out is cleared'),
  refresh: flag().optional().describe('Ask the equipment for its full state'),
  remember: named(template()).optional().describe('Variables for what is sent later'),
  ignore: flag().optional().describe('The message is known and means nothing'),
  understood: flag()
    .optional()
    .describe(
      'False for a catch-all: the message still counts as unmatched, and its readings are unknown',
    ),
  continue: flag().optional().describe('Later rules are tried too'),
});
export type RuleDefinition = z.output<typeof rule>;

const outgoing = z.preprocess(
  (input) => (typeof input === 'string' ? { text: input } : input),
  z.strictObject({
    text: template().optional().describe('A line, a command, a variable or an MQTT payload'),
    topic: template().optional(),
  }),
);
export type Outgoing = z.output<typeof outgoing>;

const example = z.strictObject({
  input: text({ max: 65_536 }).describe('Lines as in a capture'),
  expect: list(named(text({ min: 0 }))).describe('Each result in order, by some of its fields'),
});
export type Example = z.output<typeof example>;

/** The keys of every profile. Nothing has a default here, since a missing key is inherited. */
export const commonKeys = {
  description: text().optional(),
  checked: text().optional().describe('What the profile was tested against'),
  extends: list(text({ max: 4096 }), 32)
    .optional()
    .describe('Shipped names or paths; a later one overrides an earlier'),
  protocol: text().optional().describe('Needed unless inherited'),
  number: integer({ min: 2, max: 2 ** 31 - 1 })
    .optional()
    .describe("The profile's number in the typed trap profile; use 1000 or more for your own"),
  variables: named(text({ min: 0 }))
    .optional()
    .describe("Defaults for the source's variables"),
  newline: choice(['cr', 'lf', 'crlf']).optional().describe('Ends each line that is sent'),
  send: z
    .strictObject({
      connect: list(outgoing, 64).optional(),
      poll: list(outgoing, 64).optional(),
      fetch: list(outgoing, 64).optional().describe('Asks for all present alarms'),
    })
    .optional(),
  poll: duration({ min: '50ms' }).optional(),
  audit: durationOrOff({ min: '50ms' })
    .optional()
    .describe('How often to fetch all present alarms although nothing seems lost'),
  silence: durationOrOff({ min: '50ms' })
    .optional()
    .describe('The link is down after this long without a message'),
  maps: named(named(text({ min: 0 })))
    .optional()
    .describe('Tables for ${field:map}'),
  phrases: named(named(list(text())))
    .optional()
    .describe('Tables for ${field:map} that give the first key with a phrase in the field'),
  catalogue: named(catalogueEntry).optional(),
  readings: named(readingDefinition).optional(),
  messages: z.array(rule).max(2000).optional().describe('The first rule that fits is applied'),
  examples: z.array(example).max(1000).optional(),
};
export type ProfileFile = z.output<z.ZodObject<typeof commonKeys>>;

/** Common keys that have a meaning only in the protocols that say so. */
export const SHARED_KEYS = ['newline', 'send', 'audit', 'silence'] as const;
export type SharedKey = (typeof SHARED_KEYS)[number];
