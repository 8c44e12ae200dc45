// What can be served of ITU-T Q.821.1 without the layouts that it imports from X.780, Q.816 and M.3120.
import { Module } from '../orb/module.ts';
import { boolean, short, string, ushort } from '../orb/types.ts';
import { failure, InvalidParameter, StringOpt } from './generic.ts';
import { EventBatch } from './omg.ts';

export const q821 = new Module('itu.int', 'itut_q821d1');
export const SelectionCriteriaNotSupported = q821.exception('SelectionCriteriaNotSupported', {});
const Selection = q821.selector(
  'AlarmSynchronizationInfoType',
  q821.enum('AlarmSynchronizationInfoChoice', [
    'allObjectsRelativeToSuperiorChoice',
    'scopedCriteriaChoice',
    'simpleObjectListChoice',
  ]),
  { scopedCriteriaChoice: 'scopedCriteria', simpleObjectListChoice: 'simpleObjectList' },
);
const Alarms = q821.typedef('AlarmSynchronizationDataSeqType', EventBatch);

export const AlarmSynchronizationDataIterator = q821.interface('AlarmSynchronizationDataIterator', {
  getNext: {
    doc: 'Gives 1 to howMany alarms. FALSE comes with the last of them and destroys the iterator.',
    in: { howMany: ushort },
    out: { result: boolean, currentAlarms: Alarms },
    raises: [],
  },
  destroy: { in: {}, out: {}, raises: [] },
});

export const AlarmSynchronization = q821.interface('EnhancedCurrentAlarmSummaryControl', {
  alarmSynchronization: {
    doc: 'Gives up to howMany active alarms, and an iterator over the rest; it is nil if there are no more.',
    in: { alarmSynchronizationInfo: Selection, howMany: ushort },
    out: { result: Alarms, resultsIterator: AlarmSynchronizationDataIterator.reference },
    raises: [SelectionCriteriaNotSupported],
  },
});

// Q.821.1 gives these services and their parameters, but their types only by import. A module of our
// own keeps a client that was built on the ITU's files from misreading them.
export const own = new Module('trapline', 'Trapline');
/** The notification categories beside the Alarm IRP's. Each is also the `domain_name` of its events. */
export const CATEGORY = own.constants('Category', {
  EVENTS: 'Trapline events V1',
  HEARTBEAT: 'telecommunications',
});
export const ApplicationError = failure(own, 'ApplicationError');

export const Heartbeat = own.interface('Heartbeat', {
  periodGet: {
    doc: 'In seconds; 0 if no heartbeats are sent.',
    in: {},
    out: { result: ushort },
    raises: [ApplicationError],
  },
  periodSet: {
    doc: 'It holds for every subscriber, and sends a heartbeat at once.',
    in: { period: ushort },
    out: {},
    raises: [ApplicationError],
  },
});

export const AlarmSummaryInfo = own.struct('AlarmSummaryInfoType', {
  alarmId: string,
  perceivedSeverity: short,
  alarmStatus: own.enum('AlarmStatusType', ['activeReportable', 'activePending']),
  probableCause: short,
});
const Summary = own.sequence(
  'AlarmSummaryDataSeqType',
  own.struct('ObjectAlarmSummaryType', {
    objectOfReference: string,
    summaryInfo: own.sequence('AlarmSummaryInfoSeqType', AlarmSummaryInfo),
  }),
);

export const AlarmSummary = own.interface('AlarmSummary', {
  retrieveCurrentAlarmSummary: {
    doc: 'Each object that has active alarms which pass the filter, with those alarms. Pending ones are held back.',
    in: { filter: StringOpt },
    out: { alarmSummaryData: Summary },
    raises: [InvalidParameter, ApplicationError],
  },
});
