import type { Actor } from '../../model/alarm.ts';
import { messageOf } from '../../model/errors.ts';
import type { Agent } from './agent.ts';
import { NOTIFY } from './idl/alarm-irp.ts';
import { OperationNotSupported } from './idl/generic.ts';
import {
  AlreadySubscribed,
  Attach,
  CategoryNotSupported,
  ChangeSubscriptionFilter,
  DetachException,
  NotificationIRP,
} from './idl/notification-irp.ts';
import type { Caller, ServantOf } from './orb/adapter.ts';
import { type Ior, parseReference, targetsOf } from './orb/ior.ts';
import { checkVersion, failingAs, filterOf, invalid, methodsOf } from './parameters.ts';
import { SHORTEST_LEASE, type Subscription } from './subscription.ts';
import type { Subscriptions } from './subscriptions.ts';

const actorOf = ({ address }: Caller): Actor => ({ user: 'manager', system: `corba ${address}` });

function managerOf(reference: string): Ior {
  try {
    const manager = parseReference(reference);
    targetsOf(manager);
    return manager;
  } catch (error) {
    throw invalid('manager_reference', messageOf(error));
  }
}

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

    attach_push: async ({ manager_reference, time_tick, categories, filter }, caller) => {
      const manager = managerOf(manager_reference);
      if (categories.some((category) => category !== agent.version)) {
        throw CategoryNotSupported.create({});
      }
      filterOf(filter ?? '', agent);
      const reason = await refusalOf(manager);
      if (reason !== undefined) throw Attach.create({ reason });
      const lease = time_tick === 0 ? 0 : Math.max(time_tick, SHORTEST_LEASE);
      const attachment = { manager: manager_reference, filter: filter || undefined, lease };
      const id = await failingAs(Attach, subscriptions.attach(attachment, actorOf(caller)));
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
      await failingAs(DetachException, subscriptions.detach(id ? [id] : own, actorOf(caller)));
      return {};
    },

    get_subscription_status: async ({ id }) => {
      const subscription = find(id);
      subscription.pusher.retryNow();
      await subscriptions.renew(subscription);
      const { filter, lease } = subscription.stored;
      const working = agent.core.alarms.isSuspended(subscription.name) ? 'SUSPENDED' : 'ACTIVE';
      const state = (await refusalOf(subscription.manager)) === undefined ? working : 'INVALID';
      return { result: [agent.version], filter, state, time_tick: lease };
    },

    get_subscription_ids: ({ manager_reference }) => ({
      result: greet(managerOf(manager_reference)),
    }),

    get_notification_categories: () => ({
      result: [agent.version],
      types: [Object.values(NOTIFY)],
    }),

    change_subscription_filter: async ({ id, filter }) => {
      find(id);
      filterOf(filter, agent);
      await failingAs(ChangeSubscriptionFilter, subscriptions.changeFilter(id, filter));
      return {};
    },

    get_notification_IRP_operations_profile: ({ version }) => {
      checkVersion(version, agent.settings.notificationVersion);
      return { result: methodsOf(NotificationIRP.operations, ['attach_push_b', 'attach_pull']) };
    },

    // This IRP emits no notifications of its own.
    get_notification_IRP_notification_profile: ({ version }) => {
      checkVersion(version, agent.settings.notificationVersion);
      return { result: [] };
    },
  };
}
