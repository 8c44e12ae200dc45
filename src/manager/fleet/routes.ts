import * as z from 'zod';
import { integer, text } from '../../config/values.ts';
import { type Route, route } from '../../http/route.ts';
import { type ApiSources, siteNamed } from '../views.ts';
import { alarmPage, alarmPageQuery, alarmPageSchema, fleetAlarm, rowSchema } from './alarm-page.ts';
import { labelChanges } from './labels.ts';
import { sitePage, sitePageQuery, sitePageSchema } from './site-page.ts';

/** The lists that the console shows, and the labels that filter them. */
export function fleetRoutes(sources: ApiSources): Route[] {
  const { labels, store, actions, pace } = sources;
  return [
    route({
      method: 'GET',
      path: '/fleet/alarms',
      summary: "One page of all sites' active alarms, searched, sorted and counted",
      query: alarmPageQuery,
      result: alarmPageSchema,
      handle: ({ query }) => pace.run(() => alarmPage(sources, query)),
    }),
    route({
      method: 'GET',
      path: '/fleet/alarms/:site/:id',
      summary: "The manager's copy of one alarm, with its pending actions",
      params: z.object({ site: text(), id: integer({ min: 1, max: 2 ** 32 - 1 }) }),
      result: rowSchema.nullable(),
      handle: ({ params }) =>
        fleetAlarm(sources, siteNamed(sources, params.site), params.id) ?? null,
    }),
    route({
      method: 'GET',
      path: '/fleet/sites',
      summary: 'One page of the sites, the worst first',
      query: sitePageQuery,
      result: sitePageSchema,
      handle: ({ query }) => pace.run(() => sitePage(sources, query)),
    }),
    route({
      method: 'GET',
      path: '/fleet/labels',
      summary: 'Each label that sites have, with its values',
      result: z.record(z.string(), z.array(z.string())),
      handle: () => labels.inUse(),
    }),
    route({
      method: 'POST',
      path: '/sites/:site/labels',
      summary: "Change a site's labels; an empty value removes one",
      params: z.object({ site: text() }),
      body: labelChanges,
      result: z.record(z.string(), z.string()),
      handle: ({ params, body, actor }) =>
        store.attempt((tx) => {
          const { name } = siteNamed(sources, params.site);
          const now = labels.change(tx, name, body);
          const words = Object.entries(body).map(([key, value]) => `${key}=${value}`);
          actions.audit(tx, actor, `Set the labels ${words.join(', ')}`, name);
          return now;
        }),
    }),
  ];
}
