import type { VNode } from 'preact';
import type { SiteJson } from '../../manager/api.ts';
import type { SiteCondition, SitePage } from '../../manager/fleet/site-page.ts';
import { address, hrefAt } from '../address.ts';
import { withQuery } from '../api.ts';
import type { FleetStatus } from '../connection.ts';
import { count, plural, words } from '../format.ts';
import { Badge, type Tone } from '../parts/badge.tsx';
import { chosenTiles, PAGE_SIZE, Pager, pageOf, Search, Tiles } from '../parts/controls.tsx';
import { Ago, Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';
import { chosenLabels, LabelFilters, LabelTags } from './labels.tsx';

function toneOf(condition: SiteCondition): Tone {
  return condition === 'clear' ? 'good' : condition;
}

export function SiteBadge({ site }: { site: SiteJson }): VNode {
  const condition = site.state === 'unreachable' ? 'unreachable' : (site.worstSeverity ?? 'clear');
  return <Badge tone={toneOf(condition)} label={condition} />;
}

function SiteRow({ site }: { site: SiteJson }): VNode {
  return (
    <LeadingRow>
      <td class="at-b">
        <SiteBadge site={site} />
      </td>
      <td class="at-a">
        <span class="tags">
          <a class="row-link" href={hrefAt(site.site, 'alarms')}>
            {site.site}
          </a>
          <LabelTags labels={site.labels} />
          {site.liningUp && <span class="tag">Lining up</span>}
          {site.storageFailed && <span class="tag">Storage failed</span>}
          {site.pendingActions > 0 && (
            <span class="tag pending">{count(site.pendingActions)} pending</span>
          )}
        </span>
      </td>
      <td class="muted wide-only">{site.address}</td>
      <td class="at-d">
        {site.activeAlarms > 0 ? (
          plural(site.activeAlarms, 'alarm')
        ) : (
          <span class="muted">no alarms</span>
        )}
      </td>
      <td class="right">{site.backlog > 0 ? count(site.backlog) : <span class="muted">0</span>}</td>
      <td class="at-e right muted">
        <Ago time={site.lastContact} />
      </td>
    </LeadingRow>
  );
}

function Sites({ page, known }: { page: SitePage; known: number }): VNode {
  const chosen = chosenTiles('condition');
  const tiles = (Object.entries(page.conditions) as [SiteCondition, number][])
    .filter(([value, n]) => value !== 'indeterminate' || n > 0 || chosen.includes(value))
    .map(([value, n]) => ({ value, label: words(value), tone: toneOf(value), count: n }));
  return (
    <>
      <Tiles name="condition" tiles={tiles} />
      <div class="card">
        {page.total === 0 ? (
          <Empty icon="fleet" title={known > 0 ? 'No site matches' : 'No site has called yet'}>
            {known === 0 && (
              <>
                Add one with <code>trapline manager add-site</code>. It appears here with the first
                trap that its gateway sends.
              </>
            )}
          </Empty>
        ) : (
          <table class="stacks">
            <thead>
              <tr>
                <th class="w-12">Worst</th>
                <th>Site</th>
                <th class="w-fifth wide-only">Address</th>
                <th class="w-8">Alarms</th>
                <th class="w-6 right">Backlog</th>
                <th class="w-10 right">Last contact</th>
              </tr>
            </thead>
            <tbody>
              {page.sites.map((site) => (
                <SiteRow key={site.site} site={site} />
              ))}
            </tbody>
          </table>
        )}
        <Pager total={page.total} />
      </div>
    </>
  );
}

export function SitesView({ status }: { status: FleetStatus }): VNode {
  const { up, unreachable } = status.siteCounts;
  const known = up + unreachable;
  const query = {
    search: address.value.query.q,
    condition: chosenTiles('condition'),
    label: chosenLabels(),
    offset: pageOf() * PAGE_SIZE,
    limit: PAGE_SIZE,
  };
  const page = useResource<SitePage>(withQuery('/fleet/sites', query), { live: true });
  return (
    <>
      <PageHead
        title="Sites"
        note={known > 0 && `${count(up)} of ${plural(known, 'site')} in contact`}
      >
        <div class="toolbar filters grows">
          <Search label="Search sites" />
          <LabelFilters />
        </div>
      </PageHead>
      <Loaded resource={page}>{(data) => <Sites page={data} known={known} />}</Loaded>
    </>
  );
}
