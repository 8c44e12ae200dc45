// Loaded with every configuration: it must import nothing heavy.
import * as z from 'zod';
import {
  duration,
  durationOrOff,
  resolvePath,
  scalar,
  text,
  type Value,
} from '../config/values.ts';

/** A shipped profile's name in lower case, or an absolute path. */
export function resolveReference(typed: string, toPath: (path: string) => string): string {
  return /^[\w-]+$/.test(typed.trim()) ? typed.trim().toLowerCase() : toPath(typed);
}

export function profileReference(): Value<string> {
  return scalar({ type: 'string' }, (typed) => resolveReference(typed, resolvePath)).describe(
    'The name of a shipped device profile, or the path of your own',
  );
}

/** The keys of every source that has a profile. */
export const profileKeys = {
  poll: duration({ min: '50ms' })
    .optional()
    .describe("How often to poll; the profile's by default"),
  silence: durationOrOff({ min: '50ms' })
    .optional()
    .describe("The link is down after this long without a message; the profile's by default"),
  variables: z
    .record(z.string(), text({ min: 0 }))
    .optional()
    .describe("Values for the profile's $variables"),
};
