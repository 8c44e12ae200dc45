import * as z from 'zod';
import { name } from '../../src/config/values.ts';

export const mqttSource = z.strictObject({ name: name(), type: z.literal('mqtt') });
