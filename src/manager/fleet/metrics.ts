import type { MetricFamily } from '../../http/registry.ts';
import { SEVERITIES } from '../../model/severity.ts';
import type { Site } from '../site.ts';
import { type ApiSources, realSites } from '../views.ts';

/** A series for each site. */
export function siteMetrics({ ledger, links, labels, queue }: ApiSources): MetricFamily[] {
  const gauge = (
    name: string,
    help: string,
    read: (site: Site) => number | undefined,
  ): MetricFamily => ({
    name: `trapline_manager_site_${name}`,
    help,
    type: 'gauge',
    labelNames: ['site'],
    *collect(): ReturnType<MetricFamily['collect']> {
      for (const site of realSites(ledger)) {
        const value = read(site);
        if (value !== undefined) yield [{ site: site.name }, value];
      }
    },
  });
  return [
    gauge('up', '1 while the site is in contact', ({ record }) => Number(!record.unreachable)),
    gauge(
      'last_contact_timestamp_seconds',
      'When the site was last heard from',
      (site) => site.lastContact / 1000,
    ),
    gauge(
      'backlog_notifications',
      'Notifications that the site is known to have, and that have not arrived',
      ({ record }) => Math.max(0, record.streams[0].last - record.streams[0].applied),
    ),
    gauge('round_trip_seconds', 'The smoothed round trip to the site', (site) => {
      const ms = links.roundTripOf(site);
      return ms === undefined ? undefined : ms / 1000;
    }),
    gauge(
      'pending_actions',
      'Actions that wait for the site',
      ({ name }) => queue.pendingOf(name).length,
    ),
    {
      name: 'trapline_manager_site_alarms',
      help: "The site's active alarms; a severity with none has no series",
      type: 'gauge',
      labelNames: ['site', 'severity'],
      *collect(): ReturnType<MetricFamily['collect']> {
        for (const site of ledger.sites.values()) {
          const counts = ledger.alarms.counts(site);
          for (const severity of SEVERITIES)
            if (counts[severity] > 0) yield [{ site: site.name, severity }, counts[severity]];
        }
      },
    },
    {
      name: 'trapline_manager_site_info',
      help: "Always 1; each of the site's labels is given as label_KEY",
      type: 'gauge',
      get labelNames(): string[] {
        return ['site', ...Object.keys(labels.inUse()).map((key) => `label_${key}`)];
      },
      *collect(): ReturnType<MetricFamily['collect']> {
        for (const { name } of realSites(ledger)) {
          const own = Object.entries(labels.of(name)).map(([key, value]) => [
            `label_${key}`,
            value,
          ]);
          yield [{ site: name, ...Object.fromEntries(own) }, 1];
        }
      },
    },
  ];
}
