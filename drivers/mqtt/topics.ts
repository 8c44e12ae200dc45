import { TraplineError } from '../../src/model/errors.ts';
import { Scope } from '../../src/profiles/template.ts';
import { isFilter, type MqttSettings } from './config.ts';
import type { MqttProfile } from './profile-keys.ts';

export function filtersOf(
  settings: MqttSettings,
  profile: MqttProfile,
  configPath: string,
): string[] {
  if (settings.topic?.length) return settings.topic;
  if (!profile.subscribe?.length) {
    throw new TraplineError(
      'config',
      `${settings.name}: the profile ${profile.name} names no topics; add ${configPath}.topic, such as "site/#"`,
    );
  }
  const scope = new Scope(profile.variables, profile.maps);
  return profile.subscribe.map((template, at) => {
    const filter = template.text(scope);
    if (filter !== undefined && isFilter(filter)) return filter;
    throw profile.error(
      ['subscribe', at],
      `gives no topic filter; check it and ${configPath}.variables`,
    );
  });
}

/** What a source's own filters say of the variables: `N/abc/#` gives `N/$portal/#` its portal. */
export function variablesInFilters(
  filters: readonly string[],
  profile: MqttProfile,
): Record<string, string>[] {
  return filters.flatMap((filter) =>
    (profile.subscribe ?? []).flatMap(({ source }) => {
      const levels = filter.split('/');
      const pattern = source.split('/');
      const found = pattern.flatMap((level, at) => {
        const name = /^\$\{?(\w+)/.exec(level)?.[1];
        const value = levels[at];
        return name && value && !/[#+]/.test(value) ? [[name, value]] : [];
      });
      return pattern[0] === levels[0] && found.length > 0 ? [Object.fromEntries(found)] : [];
    }),
  );
}
