import * as z from 'zod';
import { choice, integer, list, text } from '../../config/values.ts';
import { SEVERITIES } from '../../model/severity.ts';
import { noAlarms } from '../alarm-table.ts';
import { actionSchema } from '../operate/action-log.ts';
import { ACCESS_LEVELS } from '../operate/remote-sites.ts';
import type { Site } from '../site.ts';
import { type ApiSources, alarmJson, counts, isManagers, isStale } from '../views.ts';
import {
  AlarmDigest,
  type Compare,
  type IndexedAlarm,
  KINDS,
  newest,
  worst,
} from './alarm-digest.ts';
import type { SiteAlarms } from './alarm-index.ts';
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
    root = all.byId.get(root.rootCause) ?? root;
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

/** Whether the query's state finds a kind of alarm, and whether its severities do too. */
function kindsOf({ state, severity }: PageQuery): { inState: boolean; found: boolean }[] {
  return KINDS.map((kind) => {
    const inState = state === 'active' || kind.acknowledged === (state === 'acknowledged');
    return { inState, found: inState && (severity?.includes(kind.severity) ?? true) };
  });
}

/** One query's way through the index. */
class Search {
  readonly slices = new Slices();
  /** Of the alarms that the texts meet, by kind. */
  readonly counts = KINDS.map(() => 0);
  readonly kinds: ReturnType<typeof kindsOf>;
  readonly compare: Compare;
  readonly #query: PageQuery;
  readonly #words: string[];
  #seen = 0;

  constructor(query: PageQuery) {
    this.#query = query;
    this.#words = wordsOf(query.search);
    this.kinds = kindsOf(query);
    this.compare = query.sort === 'newest' ? newest : worst;
  }

  /** Whether it looks at more of an alarm than its kind. */
  get readsAlarms(): boolean {
    const { source, rootCause } = this.#query;
    return this.#words.length > 0 || source !== undefined || rootCause !== undefined;
  }

  /** Calls back with each alarm of a site that the words, the source and the root cause meet. */
  async scan(site: Site, all: SiteAlarms, take: (alarm: IndexedAlarm) => void): Promise<void> {
    const { source, rootCause } = this.#query;
    const name = site.name.toLowerCase();
    const words = this.#words.filter((word) => !name.includes(word));
    for (const alarm of all.byId.values()) {
      if (++this.#seen % 512 === 0 && this.slices.isUp) await this.slices.next();
      if (source !== undefined && alarm.source !== source) continue;
      if (rootCause !== undefined && rootOf(alarm, all) !== rootCause) continue;
      if (words.every((word) => alarm.words.includes(word))) take(alarm);
    }
  }

  async found(site: Site, all: SiteAlarms): Promise<IndexedAlarm[]> {
    const found: IndexedAlarm[] = [];
    await this.scan(site, all, (alarm) => this.kinds[alarm.kind]?.found && found.push(alarm));
    return found;
  }

  /** Counts a site's alarms, and gives how many are found, with the one that sorts first. */
  count({ kinds }: AlarmDigest): { total: number; first: IndexedAlarm | undefined } {
    let [total, first]: [number, IndexedAlarm | undefined] = [0, undefined];
    for (const { count, newest: alarm } of kinds) {
      (this.counts[alarm.kind] as number) += count;
      if (!this.kinds[alarm.kind]?.found) continue;
      total += count;
      if (!first || this.compare(alarm, first) < 0) first = alarm;
    }
    return { total, first };
  }

  totals(): Pick<FleetAlarmPage, 'states' | 'severities'> {
    const states = { active: 0, unacknowledged: 0, acknowledged: 0 };
    const severities = noAlarms();
    for (const [kind, { severity, acknowledged }] of KINDS.entries()) {
      const count = this.counts[kind] as number;
      states.active += count;
      states[acknowledged ? 'acknowledged' : 'unacknowledged'] += count;
      if (this.kinds[kind]?.inState) severities[severity] += count;
    }
    return { states, severities };
  }
}

/**
 * One page of the whole fleet's active alarms. The first n alarms are at the n sites whose own first
 * sort first, so the sites are ranked by their digests and only those are read.
 */
export async function alarmPage(sources: ApiSources, query: PageQuery): Promise<FleetAlarmPage> {
  const { offset, limit, group } = query;
  const index = await sources.alarmIndex.current();
  const search = new Search(query);
  const { compare, slices, readsAlarms } = search;
  const labelled = query.label && sources.labels.filter(query.label);
  const named = query.site && new Set(query.site);
  const leaders = new Top(offset + limit, compare);
  let [total, sites, seen] = [0, 0, 0];
  for (const [site, all] of index) {
    if (++seen % 64 === 0 && slices.isUp) await slices.next();
    if (named?.has(site.name) === false || labelled?.(site.name) === false) continue;
    const digest = readsAlarms ? new AlarmDigest() : all.digest;
    if (readsAlarms) await search.scan(site, all, (alarm) => digest.add(alarm));
    const own = search.count(digest);
    if (!own.first) continue;
    sites++;
    leaders.add(own.first);
    if (group === 'cause' && digest.hasCauses)
      total += new Set((await search.found(site, all)).map((alarm) => rootOf(alarm, all))).size;
    else total += group === 'site' ? 1 : own.total;
  }
  const alarms = new Top(offset + limit, compare);
  const groups = new Top<Group>(offset + limit, (a, b) => compare(a.first, b.first));
  for (const { site } of leaders.sorted()) {
    const all = index.get(site);
    if (!all) continue;
    const found = await search.found(site, all);
    if (group)
      for (const each of groupsOf(found, all, group === 'cause', compare)) groups.add(each);
    else for (const alarm of found) alarms.add(alarm);
  }
  const page: FleetAlarmPage = { total, sites, ...search.totals(), alarms: [], groups: [] };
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
