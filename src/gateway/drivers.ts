/** What the shipped drivers say of themselves, gathered for the commands that need all of them. */
import { DRIVERS } from '../../drivers/index.ts';
import type { AnyDriverDefinition } from '../../drivers/kit/definition.ts';
import type { DriverProtocol } from '../../drivers/kit/replay.ts';
import type { AlarmType } from '../model/alarm.ts';
import type { SourceSettings } from '../model/driver.ts';
import type { WatchedPath } from '../model/watched-path.ts';

/** Each is only ever given settings that its own schema has made. */
export const DEFINITIONS = DRIVERS as readonly unknown[] as readonly AnyDriverDefinition[];

/** Undefined for a driver from another package. */
export function definitionOf({ type }: SourceSettings): AnyDriverDefinition | undefined {
  return DEFINITIONS.find((definition) => definition.type === type);
}

export function pathsOf(sources: readonly SourceSettings[]): WatchedPath[] {
  return sources.flatMap((source) => definitionOf(source)?.watchedPath?.(source) ?? []);
}

export async function allProtocols(): Promise<DriverProtocol[]> {
  const lists = await Promise.all(DEFINITIONS.map((each) => each.protocols?.() ?? []));
  return [...new Set(lists.flat())];
}

/** The alarm types that each driver raises without a profile, under the driver's name. */
export function driverAlarmTypes(): Promise<{ name: string; alarmTypes: readonly AlarmType[] }[]> {
  return Promise.all(
    DEFINITIONS.map(async (each) => ({
      name: each.type,
      alarmTypes: (await each.alarmTypes?.()) ?? [],
    })),
  );
}

/** The entries that `init` writes under `sources`. */
export function exampleSources(): string {
  return DEFINITIONS.map(({ example, enabledByInit }) =>
    example.replace(/^/gm, enabledByInit ? '  ' : '  # '),
  ).join('\n');
}
