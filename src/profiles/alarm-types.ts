import type { AlarmType } from '../model/alarm.ts';
import { SEVERITIES, type Severity } from '../model/severity.ts';
import { mergeEntries, type Profile, readLayers, shippedProfileNames } from './profile.ts';
import type { CatalogueEntry } from './schema.ts';

/** The types in a profile's catalogue, and those that its limits raise. */
export function alarmTypesOf(
  profile: Pick<Profile, 'catalogue' | 'readings' | 'number'>,
): AlarmType[] {
  const types = new Map<string, AlarmType>();
  const add = (code: string, entry: CatalogueEntry, severities: readonly Severity[]): void => {
    const type = entry.type ?? code;
    const known = types.get(type);
    const all = SEVERITIES.filter(
      (each) => severities.includes(each) || known?.severities?.includes(each),
    );
    const { number } = profile;
    types.set(type, {
      type,
      description: entry.text ?? type,
      clears: !entry.operatorClears,
      ...(number && entry.trap ? { trap: { profile: number, number: entry.trap } } : {}),
      ...known,
      ...(all.length > 0 ? { severities: all } : {}),
    });
  };
  for (const [code, entry] of profile.catalogue)
    add(code, entry, entry.severity ? [entry.severity] : []);
  for (const [name, { alarm = name, limits = [] }] of profile.readings) {
    const severities = limits.map(({ severity }) => severity);
    if (limits.length > 0) add(alarm, profile.catalogue.get(alarm) ?? {}, severities);
  }
  return [...types.values()];
}

export interface ShippedProfile {
  name: string;
  description: string;
  protocol: string;
  /** `p` of its notifications in the `typed` trap profile. */
  number: number | undefined;
  alarmTypes: AlarmType[];
}

/** Every shipped device profile but IPMI's. */
export function shippedProfiles(): ShippedProfile[] {
  return shippedProfileNames().map((name) => {
    const files = readLayers(name, (message) => new Error(message)).map(({ file }) => file);
    const { description, protocol, number } = Object.assign({}, ...files);
    const catalogue = mergeEntries(files.map((file) => file.catalogue));
    const readings = mergeEntries(files.map((file) => file.readings));
    const alarmTypes = alarmTypesOf({ catalogue, readings, number });
    return { name, description, protocol, number, alarmTypes };
  });
}
