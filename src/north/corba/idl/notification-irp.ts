// The Notification IRP (3GPP TS 32.303, Release 6).
import { any } from '../orb/any.ts';
import { Module } from '../orb/module.ts';
import { string, ulong } from '../orb/types.ts';
import {
  failure,
  InvalidParameter,
  MethodList,
  OperationNotSupported,
  ParameterNotSupported,
  PREFIX,
  StringOpt,
  VersionNumberSet,
} from './generic.ts';
import { Properties, ProxyPullSupplier, ProxyPushSupplier } from './omg.ts';

export const notificationDefs = new Module(PREFIX, 'NotificationIRPConstDefs');
const Categories = notificationDefs.sequence('NotificationCategorySet', string);
const TypesByCategory = notificationDefs.sequence(
  'NotificationTypesSet',
  notificationDefs.sequence('NotificationTypePerNotificationCategory', string),
);
const SubscriptionIds = notificationDefs.sequence('SubscriptionIdSet', string);
const State = notificationDefs.enum('SubscriptionState', ['ACTIVE', 'SUSPENDED', 'INVALID']);

export const notificationBodies = new Module(PREFIX, 'NotificationIRPNotifications');
/** What later releases put in `remainder_of_body`. */
export const NonFilterableEventBody = notificationBodies.struct('NonFilterableEventBody', {
  name_value_pairs: Properties,
  remainder_of_non_filterable_body: any,
});

export const notificationSystem = new Module(PREFIX, 'NotificationIRPSystem');
const GetVersions = failure(notificationSystem, 'GetNotificationIRPVersions');
const GetOperationsProfile = failure(notificationSystem, 'GetNotificationIRPOperationsProfile');
const GetNotificationProfile = failure(notificationSystem, 'GetNotificationIRPNotificationProfile');
const GetCategories = failure(notificationSystem, 'GetNotificationCategories');
const GetSubscriptionStatus = failure(notificationSystem, 'GetSubscriptionStatus');
const GetSubscriptionIds = failure(notificationSystem, 'GetSubscriptionIds');
export const ChangeSubscriptionFilter = failure(notificationSystem, 'ChangeSubscriptionFilter');
export const Attach = failure(notificationSystem, 'Attach');
export const DetachException = failure(notificationSystem, 'DetachException');
export const AlreadySubscribed = notificationSystem.exception('AlreadySubscribed', {});
export const CategoryNotSupported = notificationSystem.exception(
  'AtLeastOneNotificationCategoryNotSupported',
  {},
);

const ATTACHMENT = {
  manager_reference: string,
  time_tick: ulong,
  notification_categories: Categories,
  filter: StringOpt,
};
const ATTACH_RAISES = [
  Attach,
  ParameterNotSupported,
  InvalidParameter,
  AlreadySubscribed,
  CategoryNotSupported,
];
const REFUSALS = [OperationNotSupported, InvalidParameter];

export const NotificationIRP = notificationSystem.interface('NotificationIRP', {
  get_notification_IRP_versions: {
    in: {},
    out: { result: VersionNumberSet },
    raises: [GetVersions],
  },
  attach_push: {
    doc:
      'manager_reference is the stringified reference of a CosNotifyComm::SequencePushConsumer.\n' +
      'time_tick is a lease in minutes, or 0 for none. No categories means the alarms alone.',
    in: ATTACHMENT,
    out: { result: string },
    raises: ATTACH_RAISES,
  },
  attach_push_b: {
    doc: 'Always raises OperationNotSupported.',
    in: ATTACHMENT,
    out: { result: string, system_reference: ProxyPushSupplier },
    raises: [OperationNotSupported, ...ATTACH_RAISES],
  },
  attach_pull: {
    doc: 'Always raises OperationNotSupported.',
    in: ATTACHMENT,
    out: { result: string, system_reference: ProxyPullSupplier },
    raises: [OperationNotSupported, ...ATTACH_RAISES],
  },
  detach: {
    doc: 'An empty subscription_id ends every subscription of the manager.',
    in: { manager_reference: string, subscription_id: string },
    out: {},
    raises: [DetachException, ParameterNotSupported, InvalidParameter],
  },
  get_subscription_status: {
    doc: 'Returns the categories, and renews the lease.',
    in: { subscription_id: string },
    out: {
      result: Categories,
      filter_in_effect: StringOpt,
      subscription_state: State,
      time_tick: ulong,
    },
    raises: [GetSubscriptionStatus, ...REFUSALS],
  },
  get_subscription_ids: {
    in: { manager_reference: string },
    out: { result: SubscriptionIds },
    raises: [GetSubscriptionIds, ...REFUSALS],
  },
  get_notification_categories: {
    in: {},
    out: { result: Categories, notification_type_list: TypesByCategory },
    raises: [GetCategories, OperationNotSupported],
  },
  change_subscription_filter: {
    in: { subscription_id: string, filter: string },
    out: {},
    raises: [ChangeSubscriptionFilter, ...REFUSALS],
  },
  get_notification_IRP_operations_profile: {
    in: { notification_irp_version: string },
    out: { result: MethodList },
    raises: [GetOperationsProfile, ...REFUSALS],
  },
  get_notification_IRP_notification_profile: {
    in: { notification_irp_version: string },
    out: { result: MethodList },
    raises: [GetNotificationProfile, ...REFUSALS],
  },
});
