import * as z from 'zod';
import { name } from '../../src/config/values.ts';

export const serialSource = z.strictObject({ name: name(), type: z.literal('serial') });
