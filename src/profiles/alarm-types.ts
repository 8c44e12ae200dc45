import * as z from 'zod';
import type { AlarmType } from '../model/alarm.ts';
import { SEVERITIES, type Severity } from '../model/severity.ts';
import { mergeEntries, readChain, shippedProfileFiles } from './library.ts';
import type { Profile } from './profile.ts';
import { type CatalogueEntry, commonKeys } from './schema.ts';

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

export interface ProfileSummary {
  name: string;
  description: string;
  checked: string | undefined;
  protocol: string;
  /** `p` of its notifications in the `typed` trap profile. */
  number: number | undefined;
  alarmTypes: AlarmType[];
}

const summaryKeys = z.object(commonKeys).pick({
  description: true,
  checked: true,
  protocol: true,
  number: true,
  catalogue: true,
  readings: true,
});

/** What can be said of a profile without its protocol's driver. */
export function summariseProfile(
  reference: string,
  refuse: (message: string) => Error,
): ProfileSummary {
  const files = readChain(reference, refuse).map((document) => document.parse(summaryKeys));
  const { description, checked, protocol, number } = Object.assign({}, ...files);
  const catalogue = mergeEntries(files.map((file) => file.catalogue));
  const readings = mergeEntries(files.map((file) => file.readings));
  const alarmTypes = alarmTypesOf({ catalogue, readings, number });
  return { name: reference, description, checked, protocol, number, alarmTypes };
}

export function shippedProfiles(): ProfileSummary[] {
  return [...shippedProfileFiles().keys()].map((name) =>
    summariseProfile(name, (message) => new Error(message)),
  );
}
