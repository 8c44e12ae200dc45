import type { AlarmType } from '../model/alarm.ts';
import type { DriverFactory } from '../model/driver.ts';

/** What running a source needs of a driver's definition. */
export interface SourceType {
  readonly type: string;
  load(): Promise<{ createDriver: DriverFactory }>;
  alarmTypes?(): Promise<readonly AlarmType[]>;
}

/** The alarm types of the drivers and profiles that ship with Trapline. A name may repeat. */
export async function shippedAlarmTypes(types: readonly SourceType[]): Promise<AlarmType[]> {
  const { shippedProfiles } = await import('../profiles/alarm-types.ts');
  const ofDrivers = await Promise.all(types.map((each) => each.alarmTypes?.() ?? []));
  return [...ofDrivers.flat(), ...shippedProfiles().flatMap(({ alarmTypes }) => alarmTypes)];
}
