import * as z from 'zod';
import { choice, list, text, type Value } from '../config/values.ts';
import {
  EVENT_TYPES,
  type EventType,
  PROBABLE_CAUSES,
  type ProbableCause,
} from '../model/cause.ts';
import type { Match } from '../model/match.ts';
import { SEVERITIES } from '../model/severity.ts';

export const EVENT_TYPE_NAMES = Object.keys(EVENT_TYPES) as EventType[];
export const CAUSE_NAMES = Object.keys(PROBABLE_CAUSES) as ProbableCause[];

function oneOrMore<T>(item: Value<T>, description: string): z.ZodOptional<Value<T[]>> {
  return list(item)
    .refine((items) => items.length > 0, 'is empty, so nothing would match; remove it or fill it')
    .optional()
    .describe(description);
}

const pattern = text({ max: 255 });
const cause = choice(CAUSE_NAMES);

/** The keys of a match, for the configuration and for query strings. */
export const matchKeys = {
  source: oneOrMore(pattern, 'Source names or globs'),
  resource: oneOrMore(pattern, 'Resource names or globs'),
  subtree: oneOrMore(pattern, 'A resource and everything below it'),
  type: oneOrMore(pattern, 'Alarm types or globs'),
  qualifier: oneOrMore(text({ min: 0, max: 255 }), 'Qualifiers or globs'),
  severity: oneOrMore(choice(SEVERITIES), 'Severities'),
  eventType: oneOrMore(choice(EVENT_TYPE_NAMES), 'X.733 event types'),
  probableCause: oneOrMore(cause, 'X.733 probable causes'),
  cause: oneOrMore(cause, 'Short for probableCause'),
};

/** The match among other keys. */
export function matchOf(keys: z.output<z.ZodObject<typeof matchKeys>>): Match {
  const { source, resource, subtree, type, qualifier, severity, eventType } = keys;
  const probableCause = keys.cause
    ? [...(keys.probableCause ?? []), ...keys.cause]
    : keys.probableCause;
  const match = { source, resource, subtree, type, qualifier, severity, eventType, probableCause };
  return Object.fromEntries(Object.entries(match).filter(([, values]) => values !== undefined));
}

export const matchSchema = z.strictObject(matchKeys).transform(matchOf);
