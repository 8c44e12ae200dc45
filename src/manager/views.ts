import * as z from 'zod';
import { alarmSchema } from '../alarms/json.ts';
import type { Store } from '../journal/store.ts';
import type { Clock } from '../model/clock.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { TraplineError } from '../model/errors.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import type { OutputStatus } from '../outputs/status.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import type { Counters } from './counters.ts';
import type { Fleet } from './fleet/index.ts';
import type { EmittedHistory } from './history.ts';
import type { Ledger } from './ledger.ts';
import type { LineUps } from './line-ups.ts';
import { LAST_GATEWAY_ALARM_ID, OWN_SITE } from './notification.ts';
import { ACCESS_LEVELS } from './operate/remote-sites.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import type { Watch } from './watch.ts';

export interface ApiSources extends Fleet {
  clock: Clock;
  name: string | undefined;
  listen: string;
  startedAt: number;
  engineId: Buffer;
  store: Store;
  history: EmittedHistory;
  ledger: Ledger;
  links: SiteLinks;
  lineUps: LineUps;
  watch: Watch;
  counters: Counters;
  outputs(): OutputStatus[];
  reloadError(): string | null;
}

const severity = z.enum(SEVERITIES);
export const counts = z.record(severity, z.int());

export const alarmJson = alarmSchema.extend({
  site: z.string(),
  source: z.string().describe('The site'),
  siteSource: z.string().describe("The site's source; empty if the site does not say"),
  sensor: z.string().optional().describe('The id of the reading behind it'),
});

export const siteJson = z.object({
  site: z.string(),
  address: z.string(),
  state: z.enum(['up', 'unreachable']),
  worstSeverity: severity.nullable(),
  activeAlarms: z.int(),
  alarms: counts,
  lastContact: z.iso.datetime(),
  epoch: z.int(),
  managerIndex: z.int(),
  appliedThrough: z.int(),
  lastTrapNum: z.int(),
  backlog: z.int().describe('Traps that are known to exist and are not applied yet'),
  liningUp: z.boolean(),
  storageFailed: z.boolean(),
  heartbeat: z.number().describe('The expected interval, in ms'),
  roundTrip: z.number().nullable().describe('In ms'),
  problem: z.string().nullable().describe('Why the last request to it failed'),
  labels: z.record(z.string(), z.string()),
  access: z.enum(ACCESS_LEVELS).describe('What it lets this manager do, by its latest answer'),
  pendingActions: z.int(),
});
export type SiteJson = z.output<typeof siteJson>;

export function siteNamed({ ledger }: ApiSources, name: string): Site {
  const site = ledger.sites.get(name);
  if (site) return site;
  const message = `no site ${JSON.stringify(name)} is known; see "trapline status"`;
  throw new TraplineError('not-found', message);
}

/** Without the one that the manager's alarms about itself are listed under. */
export function* realSites({ sites }: Ledger): Iterable<Site> {
  for (const site of sites.values()) if (site.name !== OWN_SITE) yield site;
}

/** Whether the manager raised this alarm, and not a gateway. */
export function isManagers(site: Site, alarmId = 0): boolean {
  return site.name === OWN_SITE || alarmId > LAST_GATEWAY_ALARM_ID;
}

export function isStale(site: Site, alarmId: number): boolean {
  return site.record.unreachable && !isManagers(site, alarmId);
}

export function describeSite(sources: ApiSources, site: Site): SiteJson {
  const { ledger, links, watch, labels, remote, queue } = sources;
  const { contact, streams, unreachable, storageFailed, lineUpsWanted, lineUpsDone } = site.record;
  const [{ epoch, managerIndex, applied, last }] = streams;
  const alarms = ledger.alarms.counts(site);
  const roundTrip = links.roundTripOf(site);
  return {
    site: site.name,
    address: formatEndpoint({ host: contact.address, port: contact.port }),
    state: unreachable ? 'unreachable' : 'up',
    worstSeverity: SEVERITIES.find((each) => alarms[each] > 0) ?? null,
    activeAlarms: SEVERITIES.reduce((sum, each) => sum + alarms[each], 0),
    alarms,
    lastContact: timestamp(site.lastContact),
    epoch,
    managerIndex,
    appliedThrough: trapNumOf(applied),
    lastTrapNum: trapNumOf(Math.max(last, applied)),
    backlog: Math.max(0, last - applied),
    liningUp: lineUpsWanted > lineUpsDone,
    storageFailed,
    heartbeat: Math.round(watch.heartbeatOf(site)),
    roundTrip: roundTrip === undefined ? null : Math.round(roundTrip * 10) / 10,
    problem: links.problemOf(site) ?? null,
    labels: labels.of(site.name),
    access: remote.accessOf(site),
    pendingActions: queue.pendingOf(site.name).length,
  };
}

export function allSites(sources: ApiSources): SiteJson[] {
  return Array.from(realSites(sources.ledger), (site) => describeSite(sources, site));
}
