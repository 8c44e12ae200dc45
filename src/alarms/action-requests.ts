import type { Job } from '../model/storage.ts';
import type { ActionRequest } from './actions.ts';
import type { ActionSettings } from './config.ts';
import type { Entry } from './entry.ts';
import { alarmJson } from './json.ts';
import type { AlarmList } from './list.ts';
import { recordOf } from './log.ts';

/** The run of an action for an alarm. Its end is logged, and closes the handling that began it. */
export function actionRequest(
  list: AlarmList,
  action: ActionSettings,
  { alarm, handling }: Entry,
  commit: (job: Job<void>) => void,
): ActionRequest {
  const { config, clock, log } = list.context;
  const stillHandled = (): Entry | undefined => {
    const entry = list.store.get(alarm.id);
    return entry?.handling === handling ? entry : undefined;
  };
  return {
    action,
    environment: { TRAPLINE_SITE: config.site, TRAPLINE_HANDLING: handling?.state ?? '' },
    input(): string | undefined {
      const entry = stillHandled();
      return entry && `${JSON.stringify(alarmJson(entry.alarm))}\n`;
    },
    done({ ok, text }): void {
      const sentence = `Action ${action.name} ${text}`;
      if (!ok) log.warn(`alarm ${alarm.id}: ${sentence}`);
      commit((tx) => {
        list.log.add(tx, clock.now(), recordOf('action', alarm, sentence));
        if (stillHandled()) list.closeHandling(tx, alarm.id);
      });
    },
  };
}
