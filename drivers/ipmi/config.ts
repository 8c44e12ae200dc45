import * as z from 'zod';
import { name } from '../../src/config/values.ts';

export const ipmiSource = z.strictObject({ name: name(), type: z.literal('ipmi') });
