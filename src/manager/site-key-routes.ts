import * as z from 'zod';
import { endpoint, name } from '../config/values.ts';
import { type Route, route } from '../http/route.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { TraplineError } from '../model/errors.ts';
import { OWN_SITE } from './notification.ts';
import type { ApiSources } from './views.ts';

const siteSections = z.object({
  snmp: z.object({
    users: z.array(
      z.object({
        name: z.string(),
        auth: z.string(),
        authKey: z.string(),
        priv: z.string(),
        privKey: z.string(),
      }),
    ),
  }),
  managers: z.array(
    z.object({ name: z.string(), address: z.string(), user: z.string(), operate: z.boolean() }),
  ),
});
/** What a site's configuration needs in order to use its own keys. */
export type SiteSections = z.output<typeof siteSections>;

export function siteKeyRoutes(
  { ledger, actions }: ApiSources,
  config: { name?: string | undefined; maxSites: number },
): Route[] {
  const reachable = endpoint(162).refine(
    ({ host, port }) => port > 0 && host !== '0.0.0.0' && host !== '::',
    "must be the manager's address as the site reaches it, such as oss.example.net:162",
  );
  return [
    route({
      method: 'POST',
      path: '/sites/:site/keys',
      summary: 'Give a site SNMPv3 keys of its own, or show those that it has',
      role: 'administrator',
      params: z.object({
        site: name().refine((site) => site !== OWN_SITE, "is the manager's own name"),
      }),
      body: z.object({ address: reachable }),
      result: siteSections,
      async handle({ params: { site }, body, actor }) {
        const user = await ledger.change((tx) => {
          const known = ledger.keys.of(site);
          if (!known && ledger.keys.size >= config.maxSites)
            throw new TraplineError(
              'limit',
              `${config.maxSites} sites have keys already; raise maxSites, or forget one`,
            );
          actions.audit(tx, actor, known ? "Read the site's keys" : 'Gave the site keys', site);
          return ledger.keys.grant(tx, site, !ledger.sites.get(site));
        });
        const address = formatEndpoint(body.address);
        return {
          snmp: { users: [user] },
          managers: [{ name: config.name ?? 'noc', address, user: user.name, operate: true }],
        };
      },
    }),
  ];
}
