import * as z from 'zod';
import { BadValue, integer, secret, text } from '../../config/values.ts';
import { ONCE_VALID, refuse } from '../address.ts';
import { checkHttpKeys, httpKeys } from '../http-keys.ts';
import { startKey } from '../keys.ts';
import { compileTemplate } from './template.ts';

export const schema = z
  .strictObject({
    type: z.literal('webhook'),
    ...httpKeys,
    secret: secret({ max: 4096 }).optional().describe('Signs each body with HMAC-SHA256'),
    batch: integer({ min: 1, max: 5000 })
      .optional()
      .describe('The most notifications in one request; 200 by default'),
    template: text({ max: 16_384 })
      .optional()
      .describe('The body for one notification, with {{field}} for its values'),
    contentType: text({ max: 128 }).optional().describe('Of the template; JSON by default'),
    start: startKey.prefault('present'),
  })
  .superRefine((entry, context) => {
    const { template, contentType, batch } = entry;
    checkHttpKeys(entry, context);
    if (
      Object.keys(entry.headers).some((name) => name.toLowerCase() === 'content-type') &&
      template
    ) {
      refuse(context, 'headers', 'must not hold Content-Type; set contentType instead');
    }
    if (/[^\x20-\x7e]/.test(contentType ?? '')) refuse(context, 'contentType', 'must be ASCII');
    if (template === undefined) {
      if (contentType) refuse(context, 'contentType', 'needs a template; add one, or remove this');
      return;
    }
    if (batch) refuse(context, 'batch', 'cannot go with a template, which holds one notification');
    try {
      compileTemplate(template, contentType ?? 'application/json');
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      refuse(context, 'template', error.message);
    }
  }, ONCE_VALID);
export type WebhookEntry = z.output<typeof schema>;
