/** The settings of the alarm policy, for the source of any server protocol. */
import * as z from 'zod';
import { nearest } from '../../../src/config/nearest.ts';
import { choice, integer } from '../../../src/config/values.ts';
import { SEVERITIES } from '../../../src/model/severity.ts';
import { knownStates } from './kinds.ts';

function checkStates(severities: Record<string, object>, context: z.RefinementCtx): void {
  const known = knownStates();
  const report = (where: string[], what: string, words: string[]): void => {
    const message = `is not ${what}; did you mean "${nearest(where.at(-1) ?? '', words)}"?`;
    context.addIssue({ code: 'custom', path: where, message });
  };
  for (const [kind, states] of Object.entries(severities)) {
    const words = known.get(kind.replace(/^oem-[c-f][\da-f]$/, 'oem'));
    if (!words) report([kind], 'a sensor type', [...known.keys()]);
    for (const state of Object.keys(states)) {
      if (words && !words.includes(state)) report([kind, state], `a state of ${kind}`, words);
    }
  }
}

const severity = choice([...SEVERITIES, 'none'], { off: 'none', ok: 'none' });
const count = integer({ min: 1, max: 1_000_000 }).optional();

export const policyShape = {
  severities: z
    .record(z.string(), z.record(z.string(), severity))
    .superRefine(checkStates)
    .optional()
    .describe('Overrides profiles/devices/ipmi.yaml, by sensor type (or generic) and state'),
  ecc: z
    .strictObject({ warning: count, major: count, critical: count })
    .optional()
    .describe(
      "The counts of a module's correctable errors at which it is each severity (2, 10, 20)",
    ),
};
