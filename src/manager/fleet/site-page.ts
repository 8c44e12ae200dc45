import * as z from 'zod';
import { choice, list } from '../../config/values.ts';
import { SEVERITIES } from '../../model/severity.ts';
import type { Site } from '../site.ts';
import { type ApiSources, describeSite, realSites, siteJson } from '../views.ts';
import { pageKeys, wordsOf } from './queries.ts';
import { Slices } from './slices.ts';
import { Top } from './top.ts';

/** In the order of the list. Nothing is known of an unreachable site, which is the worst case. */
const CONDITIONS = ['unreachable', ...SEVERITIES, 'clear'] as const;
export type SiteCondition = (typeof CONDITIONS)[number];

export const sitePageQuery = z.strictObject({
  ...pageKeys,
  condition: list(choice(CONDITIONS)).optional().describe("A site's worst severity"),
});

export const sitePageSchema = z.object({
  total: z.int().describe('How many sites the query finds'),
  conditions: z.record(z.enum(CONDITIONS), z.int()).describe('How many each condition would find'),
  sites: z.array(siteJson),
});
export type SitePage = z.output<typeof sitePageSchema>;

const natural = new Intl.Collator('en', { numeric: true });

/** One page of the sites, the worst first. A search looks at names, addresses and labels. */
export async function sitePage(
  sources: ApiSources,
  query: z.output<typeof sitePageQuery>,
): Promise<SitePage> {
  const { ledger, labels } = sources;
  const [labelled, words] = [labels.filter(query.label), wordsOf(query.search)];
  const conditions = Object.fromEntries(
    CONDITIONS.map((each) => [each, 0]),
  ) as SitePage['conditions'];
  const first = new Top<[number, Site]>(
    query.offset + query.limit,
    (a, b) => a[0] - b[0] || natural.compare(a[1].name, b[1].name),
  );
  const slices = new Slices();
  let total = 0;
  for (const site of realSites(ledger)) {
    if (slices.isUp) await slices.next();
    if (!labelled(site.name)) continue;
    if (words.length > 0) {
      const texts = [
        site.name,
        site.record.contact.address,
        ...Object.values(labels.of(site.name)),
      ];
      const all = texts.join('\n').toLowerCase();
      if (!words.every((word) => all.includes(word))) continue;
    }
    const counts = ledger.alarms.counts(site);
    const worst = SEVERITIES.find((each) => counts[each] > 0) ?? 'clear';
    const condition = site.record.unreachable ? 'unreachable' : worst;
    conditions[condition]++;
    if (query.condition?.includes(condition) === false) continue;
    total++;
    first.add([CONDITIONS.indexOf(condition), site]);
  }
  const sites = first.sorted().slice(query.offset);
  return { total, conditions, sites: sites.map(([, site]) => describeSite(sources, site)) };
}
