// The alarm list as the Alarm IRP defines it.
import type { AlarmService } from '../../alarms/service.ts';
import { type Alarm, GATEWAY_SOURCE } from '../../model/alarm.ts';
import type { Agent } from './agent.ts';
import { objectDn } from './events.ts';
import { filterOf, invalid } from './parameters.ts';

// A long filter on a long list must not keep the rest of the gateway waiting.
const LONGEST_TURN = 20;
const ALARMS_PER_TIME_CHECK = 64;

/** An alarm as subscribers know it. It leaves the list once it is both cleared and acknowledged. */
export function listedAlarm(alarms: AlarmService, id: number): Alarm | undefined {
  const alarm = alarms.asReported(id);
  return alarm?.cleared && alarm.operatorState !== 'none' ? undefined : alarm;
}

/** The listed alarms of this moment. */
export function listedAlarms(alarms: AlarmService): Alarm[] {
  const listed: Alarm[] = [];
  for (const { id } of alarms.all.values()) {
    const alarm = listedAlarm(alarms, id);
    if (alarm) listed.push(alarm);
  }
  return listed;
}

/**
 * A test for lying at or below an object. Throws for another site or an unknown source, lest a
 * misspelt name look like a healthy one (Q.821.1, Appendix I, example 7). Any resource of a source
 * may exist: most equipment names one only when it fails.
 */
function within(agent: Agent, base: string): (source: string, resource?: string) => boolean {
  if (`${agent.systemDn},`.startsWith(`${base},`)) return () => true;
  const test = (source: string, resource?: string): boolean => {
    const dn = objectDn(agent, source, resource);
    // A slash in a resource's name is containment too.
    return dn.startsWith(base) && /^[,/]?$/.test(dn.charAt(base.length));
  };
  const { alarms, sources } = agent.core;
  const names = new Set<string>([GATEWAY_SOURCE]);
  for (const { name } of sources.all.values()) names.add(name);
  for (const { source } of alarms.all.values()) names.add(source);
  const isKnown = [...names].some((name) => `${base},`.startsWith(`${objectDn(agent, name)},`));
  if (isKnown) return test;
  throw invalid(
    'base_object',
    `no such object is known; they lie at or below ${agent.systemDn},Equipment=SOURCE`,
  );
}

/** Those of the alarms that match a filter and lie at or below an object. */
export async function selectAmong(
  agent: Agent,
  alarms: Alarm[],
  filterText = '',
  base = '',
): Promise<Alarm[]> {
  if (filterText === '' && base === '') return alarms;
  const { clock } = agent.core;
  const filter = filterOf(filterText, agent);
  const isWithin = within(agent, base || agent.systemDn);
  const selected: Alarm[] = [];
  let turnStart = clock.monotonic();
  for (const [at, alarm] of alarms.entries()) {
    if (isWithin(alarm.source, alarm.resource) && filter.matches(agent.entryOf(alarm)))
      selected.push(alarm);
    if (at % ALARMS_PER_TIME_CHECK === 0 && clock.monotonic() - turnStart > LONGEST_TURN) {
      await new Promise(setImmediate);
      turnStart = clock.monotonic();
    }
  }
  return selected;
}
