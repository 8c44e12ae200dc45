import * as z from 'zod';

// PLACEHOLDER
export const corbaSection = z.strictObject({});
