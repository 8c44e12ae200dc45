import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { type Route, route } from '../http/route.ts';
import type { SqliteJournal } from '../journal/journal.ts';
import type { GatewayCore } from './context.ts';
import type { GatewayOutputs } from './outputs.ts';
import { TEST_ALARM_TYPE, testAlarm, testAlarmRequest, testAlarmResult } from './test-alarm.ts';

export function operationRoutes(
  core: GatewayCore,
  journal: SqliteJournal,
  outputs: GatewayOutputs,
  reload: () => Promise<void>,
  stopping: AbortSignal,
): Route[] {
  core.alarms.declareTypes([TEST_ALARM_TYPE]);
  return [
    route({
      method: 'POST',
      path: '/reload',
      summary: 'Read the configuration file again and apply it',
      local: true,
      result: z.object({ sources: z.int(), managers: z.int() }),
      handle: async () => {
        await reload();
        return { sources: core.config.sources.length, managers: core.config.managers.length };
      },
    }),
    route({
      method: 'POST',
      path: '/backup',
      summary: 'Copy the state into a new folder',
      local: true,
      body: z.strictObject({
        dir: z.string().max(4096).refine(isAbsolute, 'must be an absolute path'),
      }),
      result: z.object({ file: z.string() }),
      handle: async ({ body }) => ({ file: await journal.backUp(body.dir) }),
    }),
    route({
      method: 'POST',
      path: '/test-alarm',
      summary: 'Raise and clear an alarm, and wait for each manager and output to confirm both',
      body: testAlarmRequest,
      result: testAlarmResult,
      handle: ({ body, actor }) => testAlarm(core, outputs, body, actor, stopping),
    }),
  ];
}
