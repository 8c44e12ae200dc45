import * as z from 'zod';

// PLACEHOLDER
export const pmSection = z.strictObject({});
