// The Alarm IRP (3GPP TS 32.111-3, Release 6).
import { Module } from '../orb/module.ts';
import { boolean, float, long, string, ulong, ushort } from '../orb/types.ts';
import {
  failure,
  InvalidParameter,
  IRPTime,
  MethodList,
  OperationNotSupported,
  ParameterNotSupported,
  PREFIX,
  ShortOpt,
  Signal,
  StringOpt,
  VersionNumberSet,
} from './generic.ts';
import { EventBatch } from './omg.ts';

export const alarmDefs = new Module(PREFIX, 'AlarmIRPConstDefs');

export const NOTIFY = alarmDefs.constants('NotificationType', {
  NOTIFY_FM_NEW_ALARM: 'x1',
  NOTIFY_FM_CHANGED_ALARM: 'x2',
  NOTIFY_FM_ACK_STATE_CHANGED: 'x3',
  NOTIFY_FM_COMMENT_ADDED: 'x4',
  NOTIFY_FM_CLEARED_ALARM: 'x5',
  NOTIFY_FM_ALARM_LIST_REBUILT: 'x6',
  NOTIFY_FM_POTENTIAL_FAULTY_ALARM_LIST: 'x7',
});
export type NotificationType = (typeof NOTIFY)[keyof typeof NOTIFY];

export const ALARM_TYPE = alarmDefs.constants('AlarmType', {
  COMMUNICATIONS_ALARM: 'x1',
  PROCESSING_ERROR_ALARM: 'x2',
  ENVIRONMENTAL_ALARM: 'x3',
  QUALITY_OF_SERVICE_ALARM: 'x4',
  EQUIPMENT_ALARM: 'x5',
  INTEGRITY_VIOLATION: 'x6',
  OPERATIONAL_VIOLATION: 'x7',
  PHYSICAL_VIOLATION: 'x8',
  SECURITY_SERVICE_OR_MECHANISM_VIOLATION: 'x9',
  TIME_DOMAIN_VIOLATION: 'x10',
});

export const SEVERITY = alarmDefs.constants('PerceivedSeverity', {
  INDETERMINATE: 1,
  CRITICAL: 2,
  MAJOR: 3,
  MINOR: 4,
  WARNING: 5,
  CLEARED: 6,
});

export const ACK_STATE = alarmDefs.constants('AckState', { ACKNOWLEDGED: 1, UNACKNOWLEDGED: 2 });

export const CommentSet = alarmDefs.sequence(
  'CommentSet',
  alarmDefs.struct('Comment', {
    comment_time: IRPTime,
    comment_text: string,
    user_id: string,
    system_id: string,
  }),
);

export const ThresholdInfo = alarmDefs.struct('ThresholdInfoType', {
  attributeID: string,
  observedValue: float,
  thresholdLevel: alarmDefs.optional(
    'ThresholdLevelIndTypeOpt',
    alarmDefs.struct('ThresholdLevelIndType', {
      indication: alarmDefs.enum('ThresholdIndicationType', ['UP', 'DOWN']),
      low: alarmDefs.optional('FloatTypeOpt', float),
      high: float,
    }),
  ),
  armTime: string,
});
export const TREND_LABELS = {
  lessSevere: 'LessSevere',
  noChange: 'NoChange',
  moreSevere: 'MoreSevere',
} as const;
export const TrendIndication = alarmDefs.enum('TrendIndicationType', Object.values(TREND_LABELS));
export const CorrelatedNotifications = alarmDefs.sequence(
  'CorrelatedNotificationSetType',
  // The standard's spelling.
  alarmDefs.struct('CorelatedNotification', {
    source: string,
    notif_id_set: alarmDefs.sequence('NotifIdSetType', long),
  }),
);

const DNOpt = alarmDefs.optional('DNTypeOpt', string);
const Ids = alarmDefs.sequence('AlarmInformationIdSeq', string);
const IdsWithSeverity = alarmDefs.sequence(
  'AlarmInformationIdAndSevSeq',
  alarmDefs.struct('AlarmInformationIdAndSev', { id: string, severity: ShortOpt }),
);
const BadIds = alarmDefs.sequence(
  'BadAlarmInformationIdSeq',
  alarmDefs.struct('BadAlarmInformationId', { id: string, reason: string }),
);
export const FailureCategory = alarmDefs.enum('AcknowledgeFailureCategories', [
  'UnknownAlarmId',
  'WrongPerceivedSeverity',
  'AcknowledgmentFailed',
]);
const BadAcknowledgements = alarmDefs.sequence(
  'BadAcknowledgeAlarmInfoSeq',
  alarmDefs.struct('BadAcknowledgeAlarmInfo', {
    id: string,
    failure_category: FailureCategory,
    reason: string,
  }),
);

export const alarmSystem = new Module(PREFIX, 'AlarmIRPSystem');
const GetVersions = failure(alarmSystem, 'GetAlarmIRPVersions');
const GetOperationsProfile = failure(alarmSystem, 'GetAlarmIRPOperationsProfile');
const GetNotificationProfile = failure(alarmSystem, 'GetAlarmIRPNotificationProfile');
const GetAlarmList = failure(alarmSystem, 'GetAlarmList');
const GetAlarmCount = failure(alarmSystem, 'GetAlarmCount');
const NextAlarmInformations = failure(alarmSystem, 'NextAlarmInformations');
export const AcknowledgeAlarms = failure(alarmSystem, 'AcknowledgeAlarms');
export const UnacknowledgeAlarms = failure(alarmSystem, 'UnacknowledgeAlarms');
export const ClearAlarms = failure(alarmSystem, 'ClearAlarms');
export const CommentAlarms = failure(alarmSystem, 'CommentAlarms');

export const AlarmInformationIterator = alarmSystem.interface('AlarmInformationIterator', {
  next_alarmInformations: {
    doc: 'Gives 1 to how_many alarms. FALSE comes with the last of them and destroys the iterator.',
    in: { how_many: ushort },
    out: { result: boolean, alarm_informations: EventBatch },
    raises: [NextAlarmInformations, InvalidParameter],
  },
  destroy: { in: {}, out: {}, raises: [] },
});

const BAD_PARAMETERS = [ParameterNotSupported, InvalidParameter];

export const AlarmIRP = alarmSystem.interface('AlarmIRP', {
  get_alarm_IRP_versions: { in: {}, out: { result: VersionNumberSet }, raises: [GetVersions] },
  get_alarm_IRP_operations_profile: {
    in: { alarm_irp_version: string },
    out: { result: MethodList },
    raises: [GetOperationsProfile, OperationNotSupported, InvalidParameter],
  },
  get_alarm_IRP_notification_profile: {
    in: { alarm_irp_version: string },
    out: { result: MethodList },
    raises: [GetNotificationProfile, OperationNotSupported, InvalidParameter],
  },
  get_alarm_list: {
    doc: 'If flag is TRUE the result is the whole list. Otherwise it is empty and iter has a snapshot.',
    in: { filter: StringOpt, base_object: DNOpt },
    out: { result: EventBatch, flag: boolean, iter: AlarmInformationIterator.reference },
    raises: [GetAlarmList, ...BAD_PARAMETERS],
  },
  get_alarm_count: {
    in: { filter: StringOpt },
    out: {
      critical_count: ulong,
      major_count: ulong,
      minor_count: ulong,
      warning_count: ulong,
      indeterminate_count: ulong,
      cleared_count: ulong,
    },
    raises: [GetAlarmCount, OperationNotSupported, ...BAD_PARAMETERS],
  },
  acknowledge_alarms: {
    doc: 'An alarm whose severity is given is acknowledged only if it still has that severity.',
    in: {
      alarm_information_id_and_sev_list: IdsWithSeverity,
      ack_user_id: string,
      ack_system_id: StringOpt,
    },
    out: { result: Signal, bad_ack_alarm_info_list: BadAcknowledgements },
    raises: [AcknowledgeAlarms, ...BAD_PARAMETERS],
  },
  unacknowledge_alarms: {
    in: { alarm_information_id_list: Ids, ack_user_id: string, ack_system_id: StringOpt },
    out: { result: Signal, bad_alarm_information_id_list: BadIds },
    raises: [UnacknowledgeAlarms, OperationNotSupported, ...BAD_PARAMETERS],
  },
  clear_alarms: {
    doc: 'Only for alarms whose equipment never clears them.',
    in: { alarm_information_id_list: Ids, clear_user_id: string, clear_system_id: StringOpt },
    out: { result: Signal, bad_alarm_information_id_list: BadIds },
    raises: [ClearAlarms, ...BAD_PARAMETERS],
  },
  comment_alarms: {
    in: {
      alarm_information_id_list: Ids,
      comment_user_id: string,
      comment_system_id: StringOpt,
      comment_text: string,
    },
    out: { result: Signal, bad_alarm_information_id_list: BadIds },
    raises: [CommentAlarms, OperationNotSupported, ...BAD_PARAMETERS],
  },
});
