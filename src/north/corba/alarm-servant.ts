import type { Agent } from './agent.ts';
import { type Apply, act, type Request } from './alarm-actions.ts';
import { listedAlarms, selectAmong } from './alarm-list.ts';
import { batchOf, MOST_EVENTS_IN_BATCH } from './batch.ts';
import { FIELDS, LIST_TYPES } from './events.ts';
import {
  AcknowledgeAlarms,
  AlarmInformationIterator,
  AlarmIRP,
  ClearAlarms,
  CommentAlarms,
  NOTIFY,
  UnacknowledgeAlarms,
} from './idl/alarm-irp.ts';
import type { Failure } from './idl/generic.ts';
import { Cursor, type Iteration, type Iterators } from './iterators.ts';
import type { ServantOf } from './orb/adapter.ts';
import { NIL } from './orb/ior.ts';
import type { Values } from './orb/types.ts';
import { alarmVersions, checkVersion, invalid, type Methods, methodsOf } from './parameters.ts';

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

function iteratorServant({ next, destroy }: Iteration): ServantOf<typeof AlarmInformationIterator> {
  return {
    next_alarmInformations: ({ how_many }) => {
      if (how_many === 0) throw invalid('how_many', 'must be at least 1');
      const { more, events } = next(how_many);
      return { result: more, alarm_informations: events };
    },
    destroy,
  };
}

export function alarmServant(agent: Agent, iterators: Iterators): ServantOf<typeof AlarmIRP> {
  const { alarms } = agent.core;
  const actOnIds = async (
    request: Request,
    failure: Failure,
    apply: Apply,
  ): Promise<Values<typeof AlarmIRP.operations.clear_alarms.out>> => {
    const { result, bad } = await act(agent, request, failure, apply);
    return { result, bad_alarm_information_id_list: bad };
  };
  return {
    get_alarm_IRP_versions: () => ({ result: [agent.version] }),

    get_alarm_IRP_operations_profile: ({ alarm_irp_version }) => {
      checkVersion(alarm_irp_version, alarmVersions(agent));
      return { result: methodsOf(AlarmIRP.operations) };
    },

    get_alarm_IRP_notification_profile: ({ alarm_irp_version }) => {
      checkVersion(alarm_irp_version, alarmVersions(agent));
      return { result: notificationProfile() };
    },

    get_alarm_list: async ({ filter, base_object }, caller) => {
      const snapshot = await selectAmong(agent, listedAlarms(alarms), filter, base_object);
      if (snapshot.length <= MOST_EVENTS_IN_BATCH) {
        const { size, events } = batchOf(snapshot.map(agent.entryOf), agent);
        if (size === snapshot.length) return { result: events, flag: true, iter: NIL };
      }
      const iter = iterators.open(
        new Cursor(snapshot, agent),
        caller,
        AlarmInformationIterator,
        iteratorServant,
      );
      return { result: [], flag: false, iter };
    },

    get_alarm_count: async ({ filter }) => {
      const counts = {
        critical_count: 0,
        major_count: 0,
        minor_count: 0,
        warning_count: 0,
        indeterminate_count: 0,
        cleared_count: 0,
      };
      for (const alarm of await selectAmong(agent, listedAlarms(alarms), filter)) {
        counts[`${alarm.cleared ? 'cleared' : alarm.severity}_count`]++;
      }
      return counts;
    },

    acknowledge_alarms: async (
      { alarm_information_id_and_sev_list: ids, ack_user_id: user, ack_system_id: system },
      caller,
    ) => {
      const { result, bad } = await act(
        agent,
        { ids, user, system, caller },
        AcknowledgeAlarms,
        (tx, { id, operatorState }, actor) => {
          // To a manager a closed alarm is an acknowledged one; acknowledging must not reopen it.
          if (operatorState !== 'closed') alarms.setOperatorState(tx, id, 'ack', actor);
        },
      );
      return { result, bad_ack_alarm_info_list: bad };
    },

    unacknowledge_alarms: (
      { alarm_information_id_list: ids, ack_user_id: user, ack_system_id: system },
      caller,
    ) =>
      actOnIds({ ids, user, system, caller }, UnacknowledgeAlarms, (tx, { id }, actor) =>
        alarms.setOperatorState(tx, id, 'none', actor),
      ),

    clear_alarms: (
      { alarm_information_id_list: ids, clear_user_id: user, clear_system_id: system },
      caller,
    ) =>
      actOnIds({ ids, user, system, caller }, ClearAlarms, (tx, { id }, actor) =>
        alarms.clear(tx, id, actor),
      ),

    comment_alarms: (
      {
        alarm_information_id_list: ids,
        comment_user_id: user,
        comment_system_id: system,
        comment_text,
      },
      caller,
    ) =>
      actOnIds({ ids, user, system, caller }, CommentAlarms, (tx, { id }, actor) =>
        alarms.comment(tx, id, actor, comment_text),
      ),
  };
}
