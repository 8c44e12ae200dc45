import * as z from 'zod';
import { choice, flag, integer, list, text } from '../config/values.ts';
import { compileMatch } from '../filters/match.ts';
import { matchKeys, matchOf } from '../filters/match-schema.ts';
import { type Route, route } from '../http/route.ts';
import { OPERATOR_STATES } from '../model/alarm.ts';
import { TraplineError } from '../model/errors.ts';
import { trapNumOf } from '../snmp/delivery/trap-number.ts';
import type { SiteAlarm } from './alarm-table.ts';
import type { Site } from './site.ts';

import { type ApiSources, alarmJson, allSites, describeSite, siteJson } from './views.ts';

export function managerRoutes(sources: ApiSources): Route[] {
  const { ledger, history, links, lineUps } = sources;
  const siteNamed = (name: string): Site => {
    const site = ledger.sites.get(name);
    if (site) return site;
    throw new TraplineError(
      'not-found',
      `no site ${JSON.stringify(name)} is known; see "trapline status"`,
    );
  };
  const params = z.object({ site: text() });
  const filter = z.object({
    all: flag().prefault(false),
    site: list(text()).optional(),
    operatorState: list(choice(OPERATOR_STATES)).optional(),
    held: flag().optional().describe('A site reports no alarm that it holds back'),
    ...matchKeys,
  });
  const alarmsOf = (sites: Site[], query: z.output<typeof filter>): SiteAlarm[] =>
    (query.held ? [] : sites)
      .flatMap((site) => ledger.alarms.list(site, query.all))
      .filter(({ operatorState }) => query.operatorState?.includes(operatorState) ?? true)
      .filter(compileMatch(matchOf(query)));
  const limit = integer({ min: 1, max: 10_000 }).prefault(1000);
  return [
    route({
      method: 'GET',
      path: '/alarms',
      summary: 'The alarms of every site',
      query: filter,
      result: z.array(alarmJson),
      handle: ({ query }) =>
        alarmsOf(query.site?.map(siteNamed) ?? [...ledger.sites.values()], query),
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
      handle: ({ params }) => describeSite(sources, siteNamed(params.site)),
    }),
    route({
      method: 'GET',
      path: '/sites/:site/alarms',
      summary: 'The alarms of one site',
      params,
      query: filter,
      result: z.array(alarmJson),
      handle: ({ params, query }) => alarmsOf([siteNamed(params.site)], query),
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
          .list(siteNamed(params.site), query.offset, query.limit)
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
      async handle({ params }) {
        const site = siteNamed(params.site);
        if (!links.canAsk(site)) {
          throw new TraplineError(
            'conflict',
            'a line-up needs --ack-community or an SNMPv3 user; give the manager one',
          );
        }
        await ledger.change((tx) => ledger.wantLineUp(tx, site));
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
      async handle({ params }) {
        const site = await ledger.change((tx) => {
          const named = siteNamed(params.site);
          ledger.forget(tx, named);
          return named;
        });
        lineUps.forget(site);
        return { site: site.name };
      },
    }),
    route({
      method: 'GET',
      path: '/notifications',
      summary: 'What the manager has emitted, from the store, after a given seq',
      query: z.object({ after: integer({ min: 0 }).prefault(0), limit }),
      result: z.array(z.looseObject({ seq: z.int(), site: z.string(), trapNum: z.int() })),
      handle: ({ query }) =>
        history.read(query.after, query.limit).map(({ notification }) => ({ ...notification })),
    }),
  ];
}
