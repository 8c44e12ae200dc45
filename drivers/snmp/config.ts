import * as z from 'zod';
import { name } from '../../src/config/values.ts';

export const snmpSource = z.strictObject({ name: name(), type: z.literal('snmp') });
