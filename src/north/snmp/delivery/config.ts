import * as z from 'zod';
import { forwardingKeys } from '../../../alarms/config.ts';
import { name } from '../../../config/values.ts';

// PLACEHOLDER
export const managerEntry = z.strictObject({ name: name(), ...forwardingKeys });
