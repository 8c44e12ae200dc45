import type { Core } from '../../core.ts';
import type { ChangeSource } from '../../http/change-ring.ts';
import type { Notification } from '../../model/notification.ts';
import { timestamp } from '../../model/text.ts';

/** An alarm that was held, released, given a root cause or purged, which no notification tells. */
interface Update {
  kind: 'updated';
  time: number;
  id: number;
}

export type AlarmChange = Notification | Update;

function dataOf({ alarms }: Core, change: AlarmChange): { kind: string } & Record<string, unknown> {
  const { kind } = change;
  const time = timestamp(change.time);
  switch (change.kind) {
    case 'updated': {
      const alarm = alarms.all.get(change.id);
      return alarm
        ? { kind, time, alarm: alarms.json(alarm) }
        : { kind: 'purged', time, id: change.id };
    }
    case 'event': {
      const { source, resource, type, qualifier, severity, eventType, probableCause, text } =
        change.event;
      return {
        kind,
        time,
        event: { source, resource, type, qualifier, severity, eventType, probableCause, text },
      };
    }
    case 'comment':
      return { kind, time, alarm: alarms.json(change.alarm), comment: { ...change.comment, time } };
    case 'listRebuilt':
      return { kind, time };
    default:
      return { kind, time, alarm: alarms.json(change.alarm) };
  }
}

/** The alarm list's changes: enough for a reader to keep a true copy of `/alarms?all=true`. */
export function alarmChanges(core: Core): ChangeSource<AlarmChange> {
  return {
    subscribe(listener: (changes: readonly AlarmChange[]) => void): () => void {
      // A commit calls both listeners, in either order, before any microtask runs.
      const notified = new Set<number>();
      const stops = [
        core.alarms.onChange((changes) => {
          for (const change of changes) if ('alarm' in change) notified.add(change.alarm.id);
          listener(changes);
          queueMicrotask(() => queueMicrotask(() => notified.clear()));
        }),
        core.alarms.onUpdate((ids) =>
          queueMicrotask(() => {
            const time = core.clock.now();
            const untold = ids.filter((id) => !notified.has(id) || !core.alarms.all.has(id));
            if (untold.length > 0) listener(untold.map((id) => ({ kind: 'updated', time, id })));
          }),
        ),
      ];
      return (): void => {
        for (const stop of stops) stop();
      };
    },
    watch: (listener: () => void): (() => void) => core.alarms.onUpdate(listener),
    describe(change: AlarmChange): { event: string; data: unknown } {
      const data = dataOf(core, change);
      return { event: data.kind, data };
    },
  };
}
