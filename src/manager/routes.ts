import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { jsonArray } from '../alarms/routes/stream.ts';
import { choice, flag, integer, list, text } from '../config/values.ts';
import { compileMatch } from '../filters/match.ts';
import { matchKeys, matchOf } from '../filters/match-schema.ts';
import { Reply, type Route, route } from '../http/route.ts';
import { OPERATOR_STATES } from '../model/alarm.ts';
import { TraplineError } from '../model/errors.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import type { SiteAlarm } from './alarm-table.ts';
import { labelTest } from './fleet/labels.ts';
import { readSite } from './operate/read-routes.ts';
import type { Site } from './site.ts';
import {
  type ApiSources,
  alarmJson,
  allSites,
  describeSite,
  siteJson,
  siteNamed,
} from './views.ts';

/** With more sites than this, the list is written site by site. */
const MOST_SITES_AT_ONCE = 100;

const params = z.object({ site: text() });
const siteFilter = z.object({
  all: flag().prefault(false),
  operatorState: list(choice(OPERATOR_STATES)).optional(),
  held: flag().optional().describe('A site reports no alarm that it holds back; one site is asked'),
  ...matchKeys,
});
const fleetFilter = siteFilter.extend({
  site: list(text()).optional(),
  label: list(labelTest, 64).optional(),
});
type Filter = z.output<typeof siteFilter>;

function* alarmsOf({ ledger }: ApiSources, sites: Site[], query: Filter): Iterable<SiteAlarm[]> {
  const fits = compileMatch(matchOf(query));
  for (const site of query.held ? [] : sites) {
    yield ledger.alarms
      .list(site, query.all)
      .filter(({ operatorState }) => query.operatorState?.includes(operatorState) ?? true)
      .filter(
        (alarm) => fits(alarm) || (query.source && fits({ ...alarm, source: alarm.siteSource })),
      );
  }
}

/** Only the site knows what it holds back. */
async function heldAt(
  sources: ApiSources,
  site: Site,
  filter: Filter,
): Promise<Reply<SiteAlarm[]>> {
  const given = Object.entries(filter).filter(([, value]) => value !== undefined);
  const query = Object.fromEntries(
    given.map(([key, value]) => [key, Array.isArray(value) ? value : String(value)]),
  );
  const request = { read: '/alarms', params: {}, query: { ...query, limit: '10000' } } as const;
  const { result, headers } = await readSite(sources, site, request, () => []);
  const alarms = (Array.isArray(result) ? result : []).map((alarm) => ({
    ...alarm,
    ...{ site: site.name, source: site.name, siteSource: alarm?.source },
  }));
  return new Reply(alarms, 200, headers);
}

export function managerRoutes(sources: ApiSources): Route[] {
  const { ledger, links, lineUps, labels, actions, queue } = sources;
  const named = (name: string): Site => siteNamed(sources, name);
  const limit = integer({ min: 1, max: 10_000 }).prefault(1000);
  return [
    route({
      method: 'GET',
      path: '/alarms',
      summary: 'The alarms of every site',
      query: fleetFilter,
      result: z.array(alarmJson),
      handle({ query: { site, label, ...query } }) {
        const labelled = labels.filter(label);
        const sites = [...new Set(site?.map(named) ?? ledger.sites.values())].filter(({ name }) =>
          labelled(name),
        );
        if (query.held && site?.length === 1 && sites[0]) return heldAt(sources, sites[0], query);
        const pages = alarmsOf(sources, sites, query);
        return sites.length > MOST_SITES_AT_ONCE ? jsonArray(pages) : [...pages].flat();
      },
    }),
    route({
      method: 'GET',
      path: '/sites',
      summary: 'Every site that has been heard from',
      result: z.array(siteJson),
      handle: () => allSites(sources),
    }),
    route({
      method: 'GET',
      path: '/sites/:site',
      summary: 'One site',
      params,
      result: siteJson,
      handle: ({ params }) => describeSite(sources, named(params.site)),
    }),
    route({
      method: 'GET',
      path: '/sites/:site/alarms',
      summary: 'The alarms of one site',
      params,
      query: siteFilter,
      result: z.array(alarmJson),
      handle: ({ params, query }) =>
        query.held
          ? heldAt(sources, named(params.site), query)
          : [...alarmsOf(sources, [named(params.site)], query)].flat(),
    }),
    route({
      method: 'GET',
      path: '/sites/:site/unapplied',
      summary: 'Traps that wait for an earlier one, or came after their place was skipped',
      params,
      query: z.object({ offset: integer({ min: 0 }).prefault(0), limit }),
      result: z.array(z.looseObject({ trapNum: z.int(), late: z.boolean() })),
      handle: ({ params, query }) =>
        ledger.unapplied
          .list(named(params.site), query.offset, query.limit)
          .map(({ position, content, ...rest }) => ({
            ...rest,
            trapNum: trapNumOf(position),
            ...content,
          })),
    }),
    route({
      method: 'POST',
      path: '/sites/:site/line-up',
      summary: "Read a site's alarms again and correct the copy",
      params,
      result: siteJson,
      async handle({ params, actor }) {
        const site = named(params.site);
        if (!links.canAsk(site)) {
          throw new TraplineError(
            'conflict',
            'a line-up needs --ack-community or an SNMPv3 user; give the manager one',
          );
        }
        await ledger.change((tx) => {
          ledger.wantLineUp(tx, site);
          actions.audit(tx, actor, 'Asked for a line-up', site.name);
        });
        lineUps.hurry(site);
        return describeSite(sources, site);
      },
    }),
    route({
      method: 'POST',
      path: '/sites/:site/forget',
      summary: 'Clear the alarms of a site that is out of service, and stop watching it',
      params,
      result: z.object({ site: z.string() }),
      async handle({ params, actor }) {
        const site = await ledger.change((tx) => {
          if (!ledger.sites.get(params.site) && ledger.keys.revoke(tx, params.site)) {
            actions.audit(tx, actor, "Revoked the site's keys", params.site);
            return undefined;
          }
          const found = named(params.site);
          ledger.forget(tx, found);
          queue.cancelAll(tx, found.name);
          labels.remove(tx, found.name);
          actions.audit(tx, actor, 'Forgot the site', found.name);
          return found;
        });
        if (site) lineUps.forget(site);
        return { site: params.site };
      },
    }),
  ];
}

/** What an administrator does on the manager's own machine. */
export function operationRoutes(sources: ApiSources, reload: () => Promise<void>): Route[] {
  const { store, actions, ledger } = sources;
  return [
    route({
      method: 'POST',
      path: '/reload',
      summary: 'Read the configuration file again and apply it',
      local: true,
      result: z.object({ outputs: z.int() }),
      async handle({ actor }) {
        await reload();
        // A reload that has been done is not failed for want of a record.
        await store
          .attempt((tx) => actions.audit(tx, actor, 'Reloaded the configuration'))
          .catch(() => {});
        return { outputs: sources.outputs().length };
      },
    }),
    route({
      method: 'POST',
      path: '/backup',
      summary: 'Copy the state into a new folder',
      local: true,
      body: z.strictObject({
        dir: z.string().max(4096).refine(isAbsolute, 'must be an absolute path'),
      }),
      result: z.object({ file: z.string() }),
      async handle({ body }) {
        await ledger.saveContacts().catch(() => {});
        return { file: await store.backUp(body.dir) };
      },
    }),
  ];
}
