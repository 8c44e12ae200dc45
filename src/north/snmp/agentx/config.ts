import * as z from 'zod';

// PLACEHOLDER
export const agentxSection = z.strictObject({});
