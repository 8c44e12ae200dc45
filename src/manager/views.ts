import * as z from 'zod';
import { alarmSchema } from '../alarms/json.ts';
import type { Store } from '../journal/store.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import type { OutputStatus } from '../outputs/status.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import { noAlarms, type SeverityCounts } from './alarm-table.ts';
import type { Counters } from './counters.ts';
import type { EmittedHistory } from './history.ts';
import type { Ledger } from './ledger.ts';
import type { LineUps } from './line-ups.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import type { Watch } from './watch.ts';

export interface ApiSources {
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
}

const severity = z.enum(SEVERITIES);
export const counts = z.record(severity, z.int());

export const alarmJson = alarmSchema.extend({ site: z.string() });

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
});
export type SiteJson = z.output<typeof siteJson>;

export function describeSite({ ledger, links, watch }: ApiSources, site: Site): SiteJson {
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
  };
}

export function allSites(sources: ApiSources): SiteJson[] {
  return Array.from(sources.ledger.sites.values(), (site) => describeSite(sources, site));
}

export function fleetCounts({ ledger }: ApiSources): SeverityCounts {
  const total = noAlarms();
  for (const site of ledger.sites.values()) {
    const own = ledger.alarms.counts(site);
    for (const each of SEVERITIES) total[each] += own[each];
  }
  return total;
}
