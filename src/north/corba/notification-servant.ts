import { messageOf } from '../../model/errors.ts';
import type { Agent } from './agent.ts';
import { HEARTBEAT_TYPE } from './heartbeat.ts';
import { NOTIFY } from './idl/alarm-irp.ts';
import { OperationNotSupported } from './idl/generic.ts';
import { CATEGORY } from './idl/itu.ts';
import {
  AlreadySubscribed,
  Attach,
  CategoryNotSupported,
  ChangeSubscriptionFilter,
  DetachException,
  NotificationIRP,
} from './idl/notification-irp.ts';
import type { ServantOf } from './orb/adapter.ts';
import { type Ior, parseReference, targetsOf } from './orb/ior.ts';
import {
  alarmVersions,
  checkVersion,
  failingAs,
  filterOf,
  invalid,
  managerAt,
  methodsOf,
  notificationVersions,
} from './parameters.ts';
import {
  CATEGORIES,
  type Category,
  categoriesOf,
  SHORTEST_LEASE,
  type Subscription,
} from './subscription.ts';
import type { Subscriptions } from './subscriptions.ts';

function managerOf(reference: string): Ior {
  try {
    const manager = parseReference(reference);
    targetsOf(manager);
    return manager;
  } catch (error) {
    throw invalid('manager_reference', messageOf(error));
  }
}

/** The gateway's own types of event. Equipment's have the types of their profiles. */
const EVENT_TYPES = [
  'file-ready',
  'file-failed',
  'es-threshold',
  'ses-threshold',
  'bbe-threshold',
  'out-of-service',
  'in-service',
  'alarm-summary',
  'inventory-changed',
  'rmon-rising',
  'rmon-falling',
];

function notSupported(): never {
  throw OperationNotSupported.create({});
}

export function notificationServant(
  agent: Agent,
  subscriptions: Subscriptions,
): ServantOf<typeof NotificationIRP> {
  const find = (id: string): Subscription => {
    const subscription = subscriptions.get(id);
    if (subscription) return subscription;
    throw invalid('id', 'there is no such subscription; it may have expired, so attach again');
  };

  const nameOf = (category: Category): string =>
    ({ alarms: agent.version, events: CATEGORY.EVENTS, heartbeat: CATEGORY.HEARTBEAT })[category];

  /** None means the alarms alone: a manager that did not ask would take an event for an alarm that never clears. */
  const categoriesNamed = (names: readonly string[]): Category[] => {
    const found = names.map((name) =>
      alarmVersions(agent).includes(name)
        ? 'alarms'
        : CATEGORIES.find((each) => nameOf(each) === name),
    );
    if (found.includes(undefined)) throw CategoryNotSupported.create({});
    return found.length === 0 ? ['alarms'] : CATEGORIES.filter((each) => found.includes(each));
  };

  /** The ids of a manager that has just called: if pushes to it were failing, try again now. */
  const greet = (manager: Ior): string[] => {
    const ids = subscriptions.idsOf(manager);
    for (const id of ids) subscriptions.get(id)?.pusher.retryNow();
    return ids;
  };

  /** Why none of a manager's addresses may be dialled, if so. */
  const refusalOf = async (manager: Ior): Promise<string | undefined> => {
    let refusal: string | undefined;
    for (const { host } of targetsOf(manager)) {
      try {
        await agent.allowed.resolve(host);
        return undefined;
      } catch (error) {
        refusal ??= `${messageOf(error)}; publish the consumer on an address that corba.allow lists`;
      }
    }
    return refusal;
  };

  return {
    get_notification_IRP_versions: () => ({ result: [agent.settings.notificationVersion] }),

    attach_push: async (
      { manager_reference, time_tick, notification_categories, filter },
      caller,
    ) => {
      const manager = managerOf(manager_reference);
      const categories = categoriesNamed(notification_categories);
      filterOf(filter ?? '', agent);
      const reason = await refusalOf(manager);
      if (reason !== undefined) throw Attach.create({ reason });
      const lease = time_tick === 0 ? 0 : Math.max(time_tick, SHORTEST_LEASE);
      const attachment = {
        manager: manager_reference,
        filter: filter || undefined,
        lease,
        categories,
      };
      const id = await failingAs(Attach, subscriptions.attach(attachment, managerAt(caller)));
      if (id !== undefined) return { result: id };
      greet(manager);
      throw AlreadySubscribed.create({});
    },

    attach_push_b: notSupported,
    attach_pull: notSupported,

    detach: async ({ manager_reference, subscription_id: id }, caller) => {
      const own = subscriptions.idsOf(managerOf(manager_reference));
      if (id !== '' && !own.includes(id)) {
        throw invalid('subscription_id', 'this manager has no such subscription');
      }
      await failingAs(DetachException, subscriptions.detach(id ? [id] : own, managerAt(caller)));
      return {};
    },

    get_subscription_status: async ({ subscription_id: id }) => {
      const subscription = find(id);
      subscription.pusher.retryNow();
      await subscriptions.renew(subscription);
      const { filter, lease } = subscription.stored;
      const working = agent.core.alarms.isSuspended(subscription.name) ? 'SUSPENDED' : 'ACTIVE';
      const state = (await refusalOf(subscription.manager)) === undefined ? working : 'INVALID';
      return {
        result: categoriesOf(subscription.stored).map(nameOf),
        filter_in_effect: filter,
        subscription_state: state,
        time_tick: lease,
      };
    },

    get_subscription_ids: ({ manager_reference }) => ({
      result: greet(managerOf(manager_reference)),
    }),

    get_notification_categories: () => ({
      result: CATEGORIES.map(nameOf),
      notification_type_list: [Object.values(NOTIFY), EVENT_TYPES, [HEARTBEAT_TYPE]],
    }),

    change_subscription_filter: async ({ subscription_id: id, filter }) => {
      find(id);
      filterOf(filter, agent);
      await failingAs(ChangeSubscriptionFilter, subscriptions.changeFilter(id, filter));
      return {};
    },

    get_notification_IRP_operations_profile: ({ notification_irp_version: version }) => {
      checkVersion(version, notificationVersions(agent.settings));
      return { result: methodsOf(NotificationIRP.operations, ['attach_push_b', 'attach_pull']) };
    },

    // This IRP emits no notifications of its own.
    get_notification_IRP_notification_profile: ({ notification_irp_version: version }) => {
      checkVersion(version, notificationVersions(agent.settings));
      return { result: [] };
    },
  };
}
