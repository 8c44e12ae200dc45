import * as z from 'zod';
import { choice, durationOrOff, integer, text } from '../../config/values.ts';
import { ONCE_VALID, refuse } from '../address.ts';
import { checkHttpKeys, httpKeys } from '../http-keys.ts';
import { startKey } from '../keys.ts';

export const schema = z
  .strictObject({
    type: z.literal('ves'),
    ...httpKeys,
    format: choice(['fault', '3gpp'], { stndDefined: '3gpp' })
      .prefault('fault')
      .describe("VES's own fault events, or 3GPP's notifications in the domain stndDefined"),
    schemaReference: text({ max: 1024 })
      .prefault('https://forge.3gpp.org/rep/sa5/MnS/blob/SA88-Rel16/OpenAPI/faultMnS.yaml')
      .describe('The address by which the collector knows faultMnS.yaml, or off'),
    heartbeat: durationOrOff({ min: '100ms', max: '1d' }).prefault('60s'),
    batch: integer({ min: 1, max: 1000 })
      .prefault(100)
      .describe('The most events in one request; 1 for a collector without eventBatch'),
    start: startKey.prefault('present'),
  })
  .superRefine((entry, context) => {
    checkHttpKeys(entry, context);
    if (entry.schemaReference !== 'off' && !URL.canParse(entry.schemaReference)) {
      refuse(context, 'schemaReference', 'must be a URL, or off');
    }
  }, ONCE_VALID);
export type VesEntry = z.output<typeof schema>;
