import type { VNode } from 'preact';
import type { GatewayStatus } from '../../http/status.ts';
import type { SiteJson } from '../../manager/api.ts';
import { address, href, hrefAt } from '../address.ts';
import { count, dateTime, milliseconds, plural, sentence, span } from '../format.ts';
import { Icon } from '../parts/icon.tsx';
import { Ago, Facts, Loaded, PageHead } from '../parts/layout.tsx';
import { useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';
import { EquipmentView } from '../views/equipment.tsx';
import { LinksView } from '../views/links.tsx';
import { LogView } from '../views/log.tsx';
import { ManagersView } from '../views/managers.tsx';
import { Shelves } from '../views/shelves.tsx';
import { AccessNotice } from './alarm-panel.tsx';
import { FleetAlarms } from './alarms.tsx';
import { LabelTags } from './labels.tsx';
import { SiteBadge } from './sites.tsx';

const PARTS = [
  ['alarms', 'Alarms'],
  ['equipment', 'Equipment'],
  ['links', 'Links'],
  ['shelves', 'Shelves'],
  ['log', 'Log'],
  ['delivery', 'Delivery'],
] as const;

/** What the manager itself knows of the site's delivery. */
function Reception({ site }: { site: SiteJson }): VNode {
  const action = useAction();
  return (
    <section class="card">
      <header>
        <h2>
          At this manager<small>from {site.address}</small>
        </h2>
        {action.allowed && (
          <button
            type="button"
            class="button small"
            title="Reads the site's whole alarm list again"
            disabled={action.disabled || site.liningUp}
            onClick={() => action.run('/line-up')}
          >
            {site.liningUp ? 'Lining up…' : 'Line up'}
          </button>
        )}
      </header>
      <div class="card-body">
        {site.problem && <p class="notice">{sentence(site.problem)}</p>}
        <Facts
          figures
          facts={[
            ['Last contact', <Ago key="ago" time={site.lastContact} />],
            ['Stored through', `${count(site.appliedThrough)} of ${count(site.lastTrapNum)}`],
            ['Round trip', site.roundTrip !== null && milliseconds(site.roundTrip)],
            ['Heartbeat', span(site.heartbeat)],
            ['Epoch', site.epoch],
          ]}
        />
        {action.failure}
      </div>
    </section>
  );
}

function Part({ site }: { site: SiteJson }): VNode | null {
  const { view } = address.value;
  const needed = view === 'equipment' || view === 'delivery';
  // Where it is not shown, it is read only to learn what the site allows.
  const status = useResource<GatewayStatus>('/status', {
    every: needed ? 10_000 : 300_000,
    version: site.state,
  });
  const asked = (draw: (status: GatewayStatus) => VNode): VNode | null =>
    site.access === 'none' ? null : <Loaded resource={status}>{draw}</Loaded>;
  if (view === 'equipment') return asked((now) => <EquipmentView status={now} />);
  if (view === 'shelves') return site.access === 'none' ? null : <Shelves alone />;
  if (view === 'links') return site.access === 'none' ? null : <LinksView />;
  if (view === 'log') return <LogView />;
  if (view !== 'delivery') return <FleetAlarms counts={site.alarms} />;
  return (
    <>
      <Reception site={site} />
      {asked((now) => (
        <ManagersView status={now} />
      ))}
    </>
  );
}

function Page({ site }: { site: SiteJson }): VNode {
  const shown = PARTS.find(([view]) => view === address.value.view) ?? PARTS[0];
  const note = (
    <span class="tags">
      <SiteBadge site={site} />
      <span>
        · last contact <Ago time={site.lastContact} />
      </span>
      <LabelTags labels={site.labels} />
    </span>
  );
  return (
    <>
      <PageHead top title={site.site} note={note}>
        <div class="toolbar">
          {site.pendingActions > 0 && (
            <a class="button" href={hrefAt(undefined, 'actions', { site: site.site })}>
              <Icon name="actions" />
              {plural(site.pendingActions, 'pending action')}
            </a>
          )}
          <a class="button" href={hrefAt(undefined, 'history', { site: site.site })}>
            <Icon name="log" />
            History
          </a>
        </div>
      </PageHead>
      {site.state === 'unreachable' && (
        <p class="notice" role="alert">
          <strong>Out of contact since {dateTime(site.lastContact)}.</strong> What you see is stale.
          Actions are stored, and applied when the site returns.
        </p>
      )}
      {site.storageFailed && (
        <p class="notice">The site's storage has failed, so it reports no new alarms.</p>
      )}
      <AccessNotice access={site.access} />
      <nav class="subtabs" aria-label="This site">
        {PARTS.map(([view, label]) => (
          <a key={view} href={href(view)} aria-current={view === shown[0] ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <Part site={site} />
    </>
  );
}

/** One site, in the gateway's own views wherever they fit. */
export function SitePage({ name }: { name: string }): VNode {
  const site = useResource<SiteJson>(`/sites/${encodeURIComponent(name)}`, {
    live: true,
    every: 1500,
  });
  return <Loaded resource={site}>{(data) => <Page site={data} />}</Loaded>;
}
