import type { VNode } from 'preact';
import type { AlarmJson } from '../../alarms/json.ts';
import type { ManagerStatus, SiteJson } from '../../manager/api.ts';
import { SEVERITIES, severityRank } from '../../model/severity.ts';
import { address, amend, hrefWith } from '../address.ts';
import { withQuery } from '../api.ts';
import { count, milliseconds, plural, words } from '../format.ts';
import { Badge, type Tone } from '../parts/badge.tsx';
import { chosenTiles, found, Pager, rowsOfPage, Search, Tiles } from '../parts/controls.tsx';
import { Drawer } from '../parts/drawer.tsx';
import { Ago, Empty, Facts, Loaded, PageHead } from '../parts/layout.tsx';
import { useAction } from '../parts/notices.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';

const MOST_ALARMS = 100;
/** In the order of the list. Nothing is known of an unreachable site, which is the worst case. */
const CONDITIONS = ['unreachable', ...SEVERITIES, 'clear'] as const;
type Condition = (typeof CONDITIONS)[number];

const natural = new Intl.Collator('en', { numeric: true });

function conditionOf(site: SiteJson): Condition {
  return site.state === 'unreachable' ? 'unreachable' : (site.worstSeverity ?? 'clear');
}

function toneOf(condition: Condition): Tone {
  return condition === 'clear' ? 'good' : condition;
}

function byCondition(a: SiteJson, b: SiteJson): number {
  return (
    CONDITIONS.indexOf(conditionOf(a)) - CONDITIONS.indexOf(conditionOf(b)) ||
    natural.compare(a.site, b.site)
  );
}

function SiteBadge({ site }: { site: SiteJson }): VNode {
  return <Badge tone={toneOf(conditionOf(site))} label={conditionOf(site)} />;
}

function SitePanel({ site }: { site: SiteJson }): VNode {
  const alarms = useResource<AlarmJson[]>(withQuery('/alarms', { site: site.site }), {
    live: site.activeAlarms <= MOST_ALARMS,
  });
  const action = useAction();
  const list = (all: AlarmJson[]): VNode => (
    <ul class="linked">
      {[...all]
        .sort((a, b) => severityRank(b.severity) - severityRank(a.severity))
        .slice(0, MOST_ALARMS)
        .map((alarm) => (
          <li key={alarm.id}>
            <Badge tone={alarm.severity} />
            <div>
              {alarm.text}
              <small>
                {alarm.resource} · {alarm.type} · <Ago time={alarm.changedAt} />
              </small>
            </div>
          </li>
        ))}
      {all.length > MOST_ALARMS && (
        <li class="muted">and {count(all.length - MOST_ALARMS)} more</li>
      )}
      {all.length === 0 && <li class="muted">None</li>}
    </ul>
  );
  return (
    <Drawer title={site.site} onClose={() => amend({ site: undefined })}>
      <section>
        <SiteBadge site={site} />
        {site.storageFailed && (
          <p class="notice">The site's storage has failed, so it reports no new alarms.</p>
        )}
        <Facts
          facts={[
            ['Address', site.address],
            ['Last contact', <Ago key="ago" time={site.lastContact} />],
            ['Stored through', `${count(site.appliedThrough)} of ${count(site.lastTrapNum)}`],
            ['Round trip', site.roundTrip !== null && milliseconds(site.roundTrip)],
            ['Epoch', site.epoch],
            ['Last problem', site.problem],
          ]}
        />
        {action.allowed && (
          <div class="toolbar">
            <button
              type="button"
              class="button"
              disabled={action.disabled || site.liningUp}
              onClick={() => action.run(`/sites/${encodeURIComponent(site.site)}/line-up`)}
            >
              {site.liningUp ? 'Lining up…' : 'Line up'}
            </button>
            <small class="muted">Reads the site's whole list again.</small>
          </div>
        )}
        {action.failure}
      </section>
      <section>
        <h3>{site.state === 'unreachable' ? 'Alarms as last reported' : 'Active alarms'}</h3>
        <Loaded resource={alarms}>{list}</Loaded>
      </section>
    </Drawer>
  );
}

function SiteRow({ site }: { site: SiteJson }): VNode {
  return (
    <LeadingRow>
      <td class="at-b">
        <SiteBadge site={site} />
      </td>
      <td class="at-a">
        <a class="row-link" href={hrefWith({ site: site.site })}>
          {site.site}
        </a>{' '}
        {site.liningUp && <span class="tag">Lining up</span>}{' '}
        {site.storageFailed && <span class="tag">Storage failed</span>}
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

function Sites({ sites }: { sites: SiteJson[] }): VNode {
  const { q, site: name } = address.value.query;
  const conditions = chosenTiles('condition');
  const named = sites.filter((site) => found(q, site.site, site.address));
  const shown = named
    .filter((site) => conditions.length === 0 || conditions.includes(conditionOf(site)))
    .sort(byCondition);
  const tiles = CONDITIONS.map((value) => ({
    value,
    label: words(value),
    tone: toneOf(value),
    count: named.filter((site) => conditionOf(site) === value).length,
  }));
  const chosen = sites.find(({ site }) => site === name);
  return (
    <>
      <Tiles
        name="condition"
        tiles={tiles.filter(
          ({ value, count }) =>
            value !== 'indeterminate' || count > 0 || conditions.includes(value),
        )}
      />
      <div class="card">
        {shown.length === 0 ? (
          <Empty
            icon="fleet"
            title={sites.length > 0 ? 'No site matches' : 'No site has called yet'}
          >
            {sites.length === 0 &&
              'A site appears here with the first trap that its gateway sends to this manager.'}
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
              {rowsOfPage(shown).map((site) => (
                <SiteRow key={site.site} site={site} />
              ))}
            </tbody>
          </table>
        )}
        <Pager total={shown.length} />
      </div>
      {chosen && <SitePanel key={chosen.site} site={chosen} />}
    </>
  );
}

export function FleetView({ status }: { status: ManagerStatus }): VNode {
  const total = status.sites.length;
  const reachable = status.sites.filter(({ state }) => state === 'up').length;
  return (
    <>
      <PageHead
        title="Fleet"
        note={total > 0 && `${count(reachable)} of ${plural(total, 'site')} in contact`}
      >
        <Search label="Filter sites" />
      </PageHead>
      {status.outputs.map(
        ({ name, error, backlog }) =>
          error && (
            <p key={name} class="notice">
              <strong>
                The output {name} is failing, with {count(backlog)} waiting.
              </strong>{' '}
              {error}
            </p>
          ),
      )}
      <Sites sites={status.sites} />
    </>
  );
}
