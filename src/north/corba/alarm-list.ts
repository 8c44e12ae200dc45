// The alarm list as the Alarm IRP defines it.
import type { AlarmService } from '../../alarms/service.ts';
import type { Alarm } from '../../model/alarm.ts';
import type { Agent } from './agent.ts';
import { listEntry, objectDn } from './events.ts';
import { filterOf } from './parameters.ts';

// A long filter on a long list must not keep the rest of the gateway waiting.
const LONGEST_TURN = 20;
const ALARMS_PER_TIME_CHECK = 64;

/** An alarm as subscribers know it. It leaves the list once it is both cleared and acknowledged. */
export function listedAlarm(alarms: AlarmService, id: number): Alarm | undefined {
  const alarm = alarms.asReported(id);
  return alarm?.cleared && alarm.operatorState !== 'none' ? undefined : alarm;
}

/** The listed alarms of this moment that match a filter and lie at or below an object. */
export async function selectAlarms(agent: Agent, filterText = '', base = ''): Promise<Alarm[]> {
  const { alarms, clock } = agent.core;
  const filter = filterOf(filterText, agent);
  const listed: Alarm[] = [];
  for (const { id } of alarms.all.values()) {
    const alarm = listedAlarm(alarms, id);
    if (alarm) listed.push(alarm);
  }
  if (filterText === '' && base === '') return listed;
  const selected: Alarm[] = [];
  let turnStart = clock.monotonic();
  for (const [at, alarm] of listed.entries()) {
    const within =
      base === '' || `${objectDn(agent, alarm.source, alarm.resource)},`.startsWith(`${base},`);
    if (within && filter.matches(listEntry(alarm))) selected.push(alarm);
    if (at % ALARMS_PER_TIME_CHECK === 0 && clock.monotonic() - turnStart > LONGEST_TURN) {
      await new Promise(setImmediate);
      turnStart = clock.monotonic();
    }
  }
  return selected;
}
