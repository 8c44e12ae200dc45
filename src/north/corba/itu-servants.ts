import type { Agent } from './agent.ts';
import { listedAlarms, selectAmong } from './alarm-list.ts';
import { ITU_LAYOUT } from './batch.ts';
import { causeNumber } from './causes.ts';
import { objectDn, perceivedSeverity } from './events.ts';
import {
  type AlarmSummary,
  type AlarmSummaryInfo,
  type AlarmSynchronization,
  AlarmSynchronizationDataIterator,
  ApplicationError,
  SelectionCriteriaNotSupported,
} from './idl/itu.ts';
import { Cursor, type Iteration, type Iterators } from './iterators.ts';
import type { ServantOf } from './orb/adapter.ts';
import { SystemException } from './orb/exceptions.ts';
import { NIL } from './orb/ior.ts';
import type { ValueOf } from './orb/types.ts';

// A summary has no iterator, and omniORB refuses a message over 2 MiB.
const MOST_SUMMARY_BYTES = 2_000_000;
const BYTES_PER_ALARM = 40;

function iteratorServant({
  next,
  destroy,
}: Iteration): ServantOf<typeof AlarmSynchronizationDataIterator> {
  return {
    getNext: ({ howMany }) => {
      // The standard raises Q.816's InvalidParameter, whose members are not known.
      if (howMany === 0) throw new SystemException('BAD_PARAM', 'howMany must be at least 1');
      const { more, events } = next(howMany);
      return { result: more, currentAlarms: events };
    },
    destroy,
  };
}

/** Q.821.1, 7.2.5. Serving all objects alone is a subset that 7.2.5.1.4 permits. */
export function synchronizationServant(
  agent: Agent,
  iterators: Iterators,
): ServantOf<typeof AlarmSynchronization> {
  return {
    alarmSynchronization: ({ alarmSynchronizationInfo, howMany }, caller) => {
      if (alarmSynchronizationInfo !== 'allObjectsRelativeToSuperiorChoice') {
        throw SelectionCriteriaNotSupported.create({});
      }
      const active = listedAlarms(agent.core.alarms).filter(({ cleared }) => !cleared);
      const cursor = new Cursor(active, agent, ITU_LAYOUT);
      const { events } = cursor.take(howMany);
      const resultsIterator = cursor.atEnd
        ? NIL
        : iterators.open(cursor, caller, AlarmSynchronizationDataIterator, iteratorServant);
      return { result: events, resultsIterator };
    },
  };
}

/** Q.821.1, 6.2.1. */
export function summaryServant(agent: Agent): ServantOf<typeof AlarmSummary> {
  const { alarms } = agent.core;
  return {
    retrieveCurrentAlarmSummary: async ({ filter }) => {
      const objects = new Map<string, ValueOf<typeof AlarmSummaryInfo>[]>();
      let bytes = 0;
      for (const alarm of await selectAmong(agent, [...alarms.active.values()], filter)) {
        const dn = objectDn(agent, alarm.source, alarm.resource);
        const own = objects.get(dn) ?? [];
        objects.set(dn, own);
        bytes += BYTES_PER_ALARM + (own.length === 0 ? Buffer.byteLength(dn) : 0);
        own.push({
          alarmId: String(alarm.id),
          perceivedSeverity: perceivedSeverity(alarm),
          alarmStatus: alarms.isReported(alarm.id) ? 'activeReportable' : 'activePending',
          probableCause: causeNumber(alarm),
        });
      }
      if (bytes > MOST_SUMMARY_BYTES) {
        throw ApplicationError.create({
          reason: 'the summary is too large for one reply; narrow the filter',
        });
      }
      return {
        alarmSummaryData: [...objects].map(([objectOfReference, summaryInfo]) => ({
          objectOfReference,
          summaryInfo,
        })),
      };
    },
  };
}
