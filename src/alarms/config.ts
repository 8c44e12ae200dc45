import type * as z from 'zod';
import type { GatewayConfig } from '../config/gateway.ts';
import type { Problem } from '../config/issues.ts';

// PLACEHOLDER
/** Top-level keys of the configuration. */
export const alarmSections = {};

/** Keys of each manager: its filter and schedule. */
export const forwardingKeys = {};
export type Forwarding = z.output<z.ZodObject<typeof forwardingKeys>>;

/** What is wrong between sections. */
export function checkAlarmConfig(_config: GatewayConfig): Problem[] {
  return [];
}
