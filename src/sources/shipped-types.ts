import { ALARM_TYPES as HOST_TYPES } from '../../drivers/host/gauges.ts';
import { ipmiAlarmTypes } from '../../drivers/ipmi/alarms/profile.ts';
import type { AlarmType } from '../model/alarm.ts';
import { shippedProfiles } from '../profiles/alarm-types.ts';

/** The alarm types of the drivers and profiles that ship with Trapline. A name may repeat. */
export function shippedAlarmTypes(): AlarmType[] {
  const ofProfiles = shippedProfiles().flatMap(({ alarmTypes }) => alarmTypes);
  return [...ipmiAlarmTypes(), ...HOST_TYPES, ...ofProfiles];
}
