/** What becomes of a `managers` entry that is renamed or removed. A gateway without SNMP loads this too. */
import * as z from 'zod';
import { type AlarmType, GATEWAY_SOURCE } from '../../../model/alarm.ts';
import { formatEndpoint } from '../../../model/endpoint.ts';
import type { Observation } from '../../../model/observation.ts';
import type { StoredMap, Transaction } from '../../../model/storage.ts';
import type { SnmpCore } from '../context.ts';
import { UNREACHABLE, unreachableManagers, unreachableObservation } from './unreachable.ts';

const FEED_PREFIX = 'manager:';
const RESOURCE_PREFIX = 'manager/';

const STRANDED: AlarmType = {
  type: 'backlog-stranded',
  description: 'A manager was removed from the configuration before it had all its notifications',
  clears: true,
  severities: ['major'],
};

/** What is remembered of each name that an entry has had. */
interface Remembered {
  /** The name under which its feed and MIB index are kept: its own, until an entry is renamed. */
  key: string;
  address: string;
  /** Its removal was reported. */
  stranded?: boolean;
}

const rememberedOf = (core: SnmpCore): StoredMap<Remembered> =>
  core.journal.map<Remembered>('managers');

export const keyOf = (core: SnmpCore, name: string): string =>
  rememberedOf(core).get(name)?.key ?? name;
export const feedName = (key: string): string => FEED_PREFIX + key;

/** The entries that are gone and have a backlog. */
function strandedEntries(
  core: SnmpCore,
): { name: string; address: string | null; backlog: number }[] {
  const byKey = new Map(
    Array.from(rememberedOf(core).entries(), ([name, each]) => [each.key, { name, ...each }]),
  );
  const inUse = new Set(core.config.managers.map(({ name }) => keyOf(core, name)));
  return core.journal.feeds().flatMap(({ name: feed, backlog }) => {
    const key = feed.slice(FEED_PREFIX.length);
    if (!feed.startsWith(FEED_PREFIX) || backlog === 0 || inUse.has(key)) return [];
    const { name = key, address = null } = byKey.get(key) ?? {};
    return { name, address, backlog };
  });
}

/** A new name at the address of an entry that has left a backlog is that entry, renamed. */
export function followRenames(core: SnmpCore, tx: Transaction): void {
  const remembered = rememberedOf(core);
  for (const entry of core.config.managers) {
    const { name } = entry;
    const address = formatEndpoint(entry.address);
    let key = keyOf(core, name);
    const unused =
      (core.journal.feed(feedName(key))?.backlog ?? 0) === 0 && !core.consumers.has(feedName(key));
    const former = unused && strandedEntries(core).find((each) => each.address === address);
    if (former) {
      const taken = keyOf(core, former.name);
      remembered.set(tx, former.name, { key, address });
      key = taken;
      const text = `Manager ${name} takes over the ${former.backlog} notification(s) that waited for ${former.name}`;
      tx.afterCommit(() => core.log.info(text));
    }
    const known = remembered.get(name);
    if (known?.key !== key || known.address !== address || known.stranded)
      remembered.set(tx, name, { key, address });
  }
}

/** Ends the alarms about entries that are gone, and tells once of each backlog that is left behind. */
export function settleFormerEntries(core: SnmpCore, tx: Transaction): void {
  const remembered = rememberedOf(core);
  const { type } = STRANDED;
  const observations = unreachableManagers(core)
    .filter((name) => !core.config.managers.some((entry) => entry.name === name))
    .map((name) =>
      unreachableObservation(name, false, `Manager ${name} is no longer in the configuration`),
    );
  const stranded = strandedEntries(core);
  for (const { resource } of core.alarms
    .activeOf(GATEWAY_SOURCE)
    .filter((alarm) => alarm.type === type)) {
    if (!stranded.some(({ name }) => RESOURCE_PREFIX + name === resource))
      observations.push({
        kind: 'clear',
        resource,
        type,
        text: 'Its notifications have a manager again',
      });
  }
  for (const { name, address, backlog } of stranded) {
    if (remembered.get(name)?.stranded) continue;
    remembered.set(tx, name, { key: keyOf(core, name), address: address ?? '', stranded: true });
    const text = `Manager ${name} was removed with ${backlog} notification(s) that it never confirmed`;
    tx.afterCommit(() => core.log.warn(text));
    observations.push({
      kind: 'raise',
      resource: RESOURCE_PREFIX + name,
      type,
      text,
      severity: 'major',
      eventType: 'processingErrorAlarm',
      probableCause: 'configurationOrCustomizationError',
      repairAdvice: `Add an entry named ${name} to send them, or clear this alarm if they are not wanted`,
      operatorClears: true,
    } satisfies Observation);
  }
  if (observations.length > 0) core.alarms.observe(tx, GATEWAY_SOURCE, observations);
}

/** Declares the alarms, and adds `stranded` to the status. */
export function watchFormerEntries(core: SnmpCore): void {
  core.alarms.declareTypes([UNREACHABLE, STRANDED]);
  const entry = z.object({ name: z.string(), address: z.string().nullable(), backlog: z.int() });
  const schema = z
    .array(entry)
    .describe('Managers that were removed with notifications unconfirmed');
  core.api.addStatus('stranded', schema, () => strandedEntries(core));
}
