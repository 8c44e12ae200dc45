import type { Agent } from './agent.ts';
import { act } from './alarm-actions.ts';
import { selectAlarms } from './alarm-list.ts';
import { batchOf, MOST_EVENTS_IN_BATCH } from './batch.ts';
import { FIELDS, LIST_TYPES, listEntry } from './events.ts';
import {
  AcknowledgeAlarms,
  AlarmIRP,
  ClearAlarms,
  CommentAlarms,
  NOTIFY,
  UnacknowledgeAlarms,
} from './idl/alarm-irp.ts';
import type { Iterators } from './iterators.ts';
import type { ServantOf } from './orb/adapter.ts';
import { NIL } from './orb/ior.ts';
import { checkVersion, type Methods, methodsOf } from './parameters.ts';

/** Each notification type with the keys that it can carry. */
function notificationProfile(): Methods {
  return Object.values(NOTIFY).map((type) => ({
    name: type,
    parameters: Object.entries(FIELDS)
      .filter(
        ([, { header, only }]) => header || (only?.includes(type) ?? !LIST_TYPES.includes(type)),
      )
      .map(([key]) => key),
  }));
}

export function alarmServant(agent: Agent, iterators: Iterators): ServantOf<typeof AlarmIRP> {
  const { alarms } = agent.core;
  return {
    get_alarm_IRP_versions: () => ({ result: [agent.version] }),

    get_alarm_IRP_operations_profile: ({ version }) => {
      checkVersion(version, agent.version);
      return { result: methodsOf(AlarmIRP.operations) };
    },

    get_alarm_IRP_notification_profile: ({ version }) => {
      checkVersion(version, agent.version);
      return { result: notificationProfile() };
    },

    get_alarm_list: async ({ filter, base_object }, caller) => {
      const snapshot = await selectAlarms(agent, filter, base_object);
      if (snapshot.length <= MOST_EVENTS_IN_BATCH) {
        const { size, events } = batchOf(snapshot.map(listEntry), agent);
        if (size === snapshot.length) return { result: events, flag: true, iter: NIL };
      }
      return { result: [], flag: false, iter: iterators.open(snapshot, caller) };
    },

    get_alarm_count: async ({ filter }) => {
      const counts = { critical: 0, major: 0, minor: 0, warning: 0, indeterminate: 0, cleared: 0 };
      for (const alarm of await selectAlarms(agent, filter)) {
        counts[alarm.cleared ? 'cleared' : alarm.severity]++;
      }
      return counts;
    },

    acknowledge_alarms: ({ alarms: ids, ...who }, caller) =>
      act(agent, { ids, ...who, caller }, AcknowledgeAlarms, (tx, { id, operatorState }, actor) => {
        // To a manager a closed alarm is an acknowledged one; acknowledging must not reopen it.
        if (operatorState !== 'closed') alarms.setOperatorState(tx, id, 'ack', actor);
      }),

    unacknowledge_alarms: (request, caller) =>
      act(agent, { ...request, caller }, UnacknowledgeAlarms, (tx, { id }, actor) =>
        alarms.setOperatorState(tx, id, 'none', actor),
      ),

    clear_alarms: (request, caller) =>
      act(agent, { ...request, caller }, ClearAlarms, (tx, { id }, actor) =>
        alarms.clear(tx, id, actor),
      ),

    comment_alarms: (request, caller) =>
      act(agent, { ...request, caller }, CommentAlarms, (tx, { id }, actor) =>
        alarms.comment(tx, id, actor, request.text),
      ),
  };
}
