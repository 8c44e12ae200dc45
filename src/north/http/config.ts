import * as z from 'zod';

// PLACEHOLDER
export const httpSection = z.strictObject({});
