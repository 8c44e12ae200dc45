import * as z from 'zod';
import { choice, integer, list, text } from '../../config/values.ts';
import { SEVERITIES, severityRank } from '../../model/severity.ts';
import { noAlarms, type SeverityCounts } from '../alarm-table.ts';
import { actionSchema } from '../operate/action-log.ts';
import { ACCESS_LEVELS } from '../operate/remote-sites.ts';
import type { Site } from '../site.ts';
import { type ApiSources, alarmJson, counts, isManagers, isStale } from '../views.ts';
import type { IndexedAlarm, SiteAlarms } from './alarm-index.ts';
import { pageKeys, wordsOf } from './queries.ts';
import { Slices } from './slices.ts';
import { Top } from './top.ts';

const STATES = ['active', 'unacknowledged', 'acknowledged'] as const;
const SHOWN_OF_GROUP = 5;

export const alarmPageQuery = z.strictObject({
  ...pageKeys,
  state: choice(STATES).prefault('active'),
  severity: list(choice(SEVERITIES)).optional(),
  site: list(text()).optional(),
  source: text().optional().describe("The name of a site's source"),
  rootCause: integer({ min: 1 }).optional().describe('This alarm and those that it explains'),
  sort: choice(['severity', 'newest']).prefault('severity'),
  group: choice(['site', 'cause']).optional().describe('Page through groups in place of alarms'),
});
type PageQuery = z.output<typeof alarmPageQuery>;

export const rowSchema = alarmJson.extend({
  stale: z.boolean().describe('The site is out of contact, so this may no longer be true'),
  access: z
    .enum([...ACCESS_LEVELS, 'own'])
    .describe("What its site allows; own for the manager's alarms"),
  pending: z.array(actionSchema.pick({ id: true, action: true, user: true })),
  root: alarmJson.pick({ resource: true, text: true }).optional(),
});
export type FleetAlarm = z.output<typeof rowSchema>;

export const alarmPageSchema = z.object({
  total: z.int().describe('How many alarms, or groups, the query finds'),
  states: z.record(z.enum(STATES), z.int()).describe('How many alarms each state would find'),
  severities: counts.describe('How many alarms each severity would find'),
  sites: z.int().describe('How many sites the alarms that it finds are at'),
  alarms: z.array(rowSchema),
  groups: z.array(
    z.object({
      site: z.string(),
      rootCause: z.int().optional(),
      total: z.int(),
      severities: counts,
      alarms: z.array(rowSchema).describe(`The first ${SHOWN_OF_GROUP}; a root cause comes first`),
    }),
  ),
});
export type FleetAlarmPage = z.output<typeof alarmPageSchema>;

type Compare = (a: IndexedAlarm, b: IndexedAlarm) => number;
const newest: Compare = (a, b) => b.changedAt - a.changedAt || a.site.id - b.site.id || b.id - a.id;
const worst: Compare = (a, b) =>
  a.severity === b.severity ? newest(a, b) : severityRank(b.severity) - severityRank(a.severity);

interface Group {
  /** Its alarm that sorts first, which decides the group's place. */
  first: IndexedAlarm;
  rootCause: number | undefined;
  alarms: IndexedAlarm[];
}

export function fleetAlarm(sources: ApiSources, site: Site, id: number): FleetAlarm | undefined {
  const { ledger, queue, remote } = sources;
  const alarm = ledger.alarms.get(site, id);
  if (!alarm) return undefined;
  const root = alarm.rootCause === undefined ? undefined : ledger.alarms.get(site, alarm.rootCause);
  return {
    ...alarm,
    stale: isStale(site, id),
    access: isManagers(site, id) ? 'own' : remote.accessOf(site),
    pending: queue
      .pendingOf(site.name)
      .filter(({ alarmId }) => alarmId === id)
      .map(({ id, action, user }) => ({ id, action, user })),
    root: root && { resource: root.resource, text: root.text },
  };
}

/** The id of the active alarm at the end of its chain of causes, which may be its own. */
function rootOf(alarm: IndexedAlarm, all: SiteAlarms): number {
  let root = alarm;
  // A site could name causes in a circle.
  for (let steps = 0; steps < 16 && root.rootCause !== undefined; steps++)
    root = all.get(root.rootCause) ?? root;
  return root.id;
}

function groupsOf(
  found: IndexedAlarm[],
  all: SiteAlarms,
  byCause: boolean,
  compare: Compare,
): Iterable<Group> {
  const groups = new Map<number | undefined, Group>();
  for (const alarm of found) {
    const rootCause = byCause ? rootOf(alarm, all) : undefined;
    const group = groups.get(rootCause);
    if (!group) groups.set(rootCause, { first: alarm, rootCause, alarms: [alarm] });
    else if (group.alarms.push(alarm) && compare(alarm, group.first) < 0) group.first = alarm;
  }
  return groups.values();
}

function describeGroup(
  sources: ApiSources,
  group: Group,
  compare: Compare,
): FleetAlarmPage['groups'][number] {
  const { first, rootCause, alarms } = group;
  const severities = noAlarms();
  const shown = new Top<IndexedAlarm>(SHOWN_OF_GROUP, compare);
  for (const alarm of alarms) {
    severities[alarm.severity]++;
    if (alarm.id !== rootCause) shown.add(alarm);
  }
  const ids = [
    ...(rootCause === undefined ? [] : [rootCause]),
    ...shown.sorted().map(({ id }) => id),
  ];
  return {
    site: first.site.name,
    rootCause,
    total: alarms.length,
    severities,
    alarms: ids.slice(0, SHOWN_OF_GROUP).flatMap((id) => fleetAlarm(sources, first.site, id) ?? []),
  };
}

/** Counts the alarms that a query's filters meet, and says which of them it finds. */
class Tally {
  readonly states = { active: 0, unacknowledged: 0, acknowledged: 0 };
  readonly severities: SeverityCounts = noAlarms();
  readonly #query: PageQuery;

  constructor(query: PageQuery) {
    this.#query = query;
  }

  finds(alarm: IndexedAlarm, words: readonly string[], all: SiteAlarms): boolean {
    const { source, rootCause, state, severity } = this.#query;
    if (source !== undefined && alarm.source !== source) return false;
    if (rootCause !== undefined && rootOf(alarm, all) !== rootCause) return false;
    for (const word of words) if (!alarm.words.includes(word)) return false;
    this.states.active++;
    if (alarm.acknowledged) this.states.acknowledged++;
    else this.states.unacknowledged++;
    if (state !== 'active' && alarm.acknowledged !== (state === 'acknowledged')) return false;
    this.severities[alarm.severity]++;
    return severity?.includes(alarm.severity) ?? true;
  }
}

/** One page of the whole fleet's active alarms. */
export async function alarmPage(sources: ApiSources, query: PageQuery): Promise<FleetAlarmPage> {
  const { offset, limit, group } = query;
  const compare = query.sort === 'newest' ? newest : worst;
  const alarms = new Top(offset + limit, compare);
  const groups = new Top<Group>(offset + limit, (a, b) => compare(a.first, b.first));
  const [labelled, words] = [sources.labels.filter(query.label), wordsOf(query.search)];
  const named = query.site && new Set(query.site);
  const tally = new Tally(query);
  let [total, sites, seen] = [0, 0, 0];
  const index = await sources.alarmIndex.current();
  const slices = new Slices();
  for (const [site, all] of index) {
    if (named?.has(site.name) === false || !labelled(site.name)) continue;
    const name = words.length > 0 ? site.name.toLowerCase() : '';
    const rest = words.filter((word) => !name.includes(word));
    const found: IndexedAlarm[] = [];
    for (const alarm of all.values()) {
      if (tally.finds(alarm, rest, all) && found.push(alarm) && !group) alarms.add(alarm);
      if (++seen % 512 === 0 && slices.isUp) await slices.next();
    }
    if (found.length > 0) sites++;
    if (!group) total += found.length;
    for (const each of group ? groupsOf(found, all, group === 'cause', compare) : []) {
      total++;
      groups.add(each);
    }
  }
  const page: FleetAlarmPage = { total, sites, ...tally, alarms: [], groups: [] };
  for (const { site, id } of alarms.sorted().slice(offset)) {
    const row = fleetAlarm(sources, site, id);
    if (row) page.alarms.push(row);
    if (slices.isUp) await slices.next();
  }
  for (const each of groups.sorted().slice(offset)) {
    page.groups.push(describeGroup(sources, each, compare));
    if (slices.isUp) await slices.next();
  }
  return page;
}
