import { every } from '../../../model/clock.ts';
import type { SnmpAgent } from '../agent/agent.ts';
import type { SnmpCore } from '../context.ts';
import type { Servable } from '../smi/declaration.ts';
import { ALARM_CONTROLS } from './alarm-tables.ts';
import { NotificationLog, notificationLogObjects } from './notification-log.ts';
import { PERFORMANCE_CONTROLS } from './performance-tables.ts';
import { ControlContext } from './status-table.ts';

const EXPIRY_CHECK = 60_000;

export const CONTROL_OBJECTS: readonly Servable<ControlContext>[] = [
  ...ALARM_CONTROLS,
  ...PERFORMANCE_CONTROLS,
];

/** Serves what a manager controls the gateway by, and NOTIFICATION-LOG-MIB. */
export function serveControls(core: SnmpCore, agent: SnmpAgent): { stop(): void } {
  const context = new ControlContext(core);
  const log = new NotificationLog(core, agent);
  for (const each of CONTROL_OBJECTS) agent.serve(each, context);
  agent.serveStandard(notificationLogObjects(log), log);
  const timer = every(core.clock, EXPIRY_CHECK, () => {
    for (const rows of context.tables.values()) rows.expire();
  });
  return { stop: (): void => timer.cancel() };
}
