import type { VNode } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { SEVERITIES } from '../model/severity.ts';
import { Account, AccountPanel } from './account.tsx';
import { address, hrefAt } from './address.ts';
import { access, role, user } from './api.ts';
import { type FleetStatus, link, type Status, status } from './connection.ts';
import { ActionsView } from './fleet/actions.tsx';
import { FleetAlarmPanel } from './fleet/alarm-panel.tsx';
import { FleetAlarmsView } from './fleet/alarms.tsx';
import { HistoryView } from './fleet/history.tsx';
import { SitePage } from './fleet/site.tsx';
import { SitesView } from './fleet/sites.tsx';
import { count } from './format.ts';
import { Icon, type IconName } from './parts/icon.tsx';
import { Brand, Empty } from './parts/layout.tsx';
import { LinkNotice } from './parts/notices.tsx';
import { SignIn } from './sign-in.tsx';
import { useStore } from './store.ts';
import { theme, toggleTheme } from './theme.ts';
import { AlarmsView } from './views/alarms.tsx';
import { EquipmentView } from './views/equipment.tsx';
import { LinksView } from './views/links.tsx';
import { LogView } from './views/log.tsx';
import { ManagersView } from './views/managers.tsx';
import { OutputsView, type WithOutputs } from './views/outputs.tsx';

interface Tab {
  name: string;
  icon?: IconName;
  label: string;
  view: VNode;
  /** How many things there need attention, and what they are. */
  trouble?: [number, string];
}

const activeCount = ({ alarms }: Status): number =>
  SEVERITIES.reduce((sum, severity) => sum + alarms[severity], 0);

const failingOutputs = ({ outputs = [] }: WithOutputs): number =>
  outputs.filter(({ error }) => error).length;

function managerTabs(now: FleetStatus): [Tab, ...Tab[]] {
  const { site } = address.value;
  return [
    {
      name: 'alarms',
      label: 'Alarms',
      view: <FleetAlarmsView status={now} />,
      trouble: [activeCount(now), 'active'],
    },
    {
      name: 'fleet',
      label: 'Sites',
      view: site === undefined ? <SitesView status={now} /> : <SitePage key={site} name={site} />,
      trouble: [now.siteCounts.unreachable, 'unreachable'],
    },
    { name: 'history', icon: 'log', label: 'History', view: <HistoryView /> },
    {
      name: 'actions',
      label: 'Actions',
      view: <ActionsView pending={now.pendingActions} />,
      trouble: [now.pendingActions, 'pending'],
    },
    {
      name: 'outputs',
      icon: 'managers',
      label: 'Outputs',
      view: <OutputsView status={now} />,
      trouble: [failingOutputs(now), 'failing'],
    },
  ];
}

function tabsOf(now: Status): [Tab, ...Tab[]] {
  if (now.role === 'manager') return managerTabs(now);
  const down = now.sources.filter(({ state }) => state === 'down').length;
  const idle = now.managers.filter(({ state }) => state === 'idle').length;
  return [
    {
      name: 'alarms',
      label: 'Alarms',
      view: <AlarmsView status={now} />,
      trouble: [activeCount(now), 'active'],
    },
    {
      name: 'equipment',
      label: 'Equipment',
      view: <EquipmentView status={now} />,
      trouble: [down, 'down'],
    },
    { name: 'links', label: 'Links', view: <LinksView /> },
    {
      name: 'managers',
      label: 'Managers',
      view: <ManagersView status={now} />,
      trouble: [idle + failingOutputs(now as WithOutputs), 'not taking alarms'],
    },
    { name: 'log', label: 'Log', view: <LogView /> },
  ];
}

const PULSES = { live: 'Live', paused: 'Updating', lost: 'Offline' } as const;

function RailFoot(): VNode {
  const state = useStore(link);
  const other = useStore(theme) === 'dark' ? 'light' : 'dark';
  return (
    <div class="rail-foot">
      <span class={`pulse ${state}`} role="status">
        {PULSES[state]}
      </span>
      <button
        type="button"
        class="plain"
        title={`Use the ${other} theme`}
        aria-label={`Use the ${other} theme`}
        onClick={toggleTheme}
      >
        <Icon name={other} />
      </button>
      <Account />
    </div>
  );
}

function Troubles({ now }: { now: Status }): VNode {
  return (
    <>
      {now.storage.state === 'failed' && (
        <p class="notice" role="alert">
          <strong>Storage has failed, so this list is not being updated.</strong>{' '}
          {now.storage.reason}
        </p>
      )}
      {now.reloadError && (
        <p class="notice">
          <strong>The last reload was refused, and the old configuration stays.</strong>{' '}
          {now.reloadError}
        </p>
      )}
    </>
  );
}

/** A site's answer may have any shape, and one that cannot be drawn must not take the page with it. */
function Contained({ children }: { children: VNode }): VNode {
  const [error, reset] = useErrorBoundary();
  useEffect(() => address.changes.add(reset), []);
  if (!error) return children;
  return (
    <p class="notice" role="alert">
      This view cannot be drawn from the answer that came. Choose another, or reload the page.
    </p>
  );
}

function Shell({ now }: { now: Status }): VNode {
  const { site, view: named, query } = useStore(address);
  const view = site === undefined ? named : 'fleet';
  const alarmSite = now.role === 'manager' && query.alarm ? (query.at ?? site) : undefined;
  const state = useStore(link);
  const tabs = tabsOf(now);
  const shown = tabs.find(({ name }) => name === view) ?? tabs[0];
  const place = now.role === 'gateway' ? now.site : (now.name ?? 'Manager');
  const mark = state === 'lost' ? 'offline' : activeCount(now);
  const title = site ?? shown.label;
  useEffect(() => {
    document.title = `${mark ? `(${mark}) ` : ''}${place} · ${title} · Trapline`;
  }, [mark, place, title]);
  return (
    <div class={`shell ${state}`}>
      <button
        type="button"
        class="button skip"
        onClick={() => document.querySelector('main')?.focus()}
      >
        Skip to content
      </button>
      <header class="rail">
        <Brand
          title={place}
          note={
            user.value
              ? `${user.value} · ${role.value}`
              : `Trapline ${access.value === 'read' ? '· read only' : now.version}`
          }
        />
        <nav class="tabs" aria-label="Views">
          {tabs.map(({ name, icon = name as IconName, label, trouble }) => (
            <a
              key={name}
              href={hrefAt(undefined, name)}
              aria-current={name === shown.name ? 'page' : undefined}
            >
              <Icon name={icon} />
              {label}
              {trouble?.[0] ? (
                <span class="count" title={`${count(trouble[0])} ${trouble[1]}`}>
                  {trouble[0] > 999 ? `${Math.floor(trouble[0] / 1000)}k` : trouble[0]}
                  <span class="unseen"> {trouble[1]}</span>
                </span>
              ) : null}
            </a>
          ))}
        </nav>
        <RailFoot />
      </header>
      <div>
        <LinkNotice />
        <AccountPanel />
        <main tabIndex={-1} class={state === 'live' ? '' : 'stale'}>
          <Troubles now={now} />
          <Contained>{shown.view}</Contained>
          {alarmSite && (
            <Contained>
              <FleetAlarmPanel site={alarmSite} id={Number(query.alarm)} />
            </Contained>
          )}
        </main>
      </div>
    </div>
  );
}

export function Console(): VNode {
  const now = useStore(status);
  const state = useStore(link);
  if (useStore(access) === 'denied') return <SignIn />;
  if (now) return <Shell now={now} />;
  return (
    <main class="gate">
      {state === 'lost' ? (
        <Empty icon="offline" title="No connection">
          The server does not answer. Trying again…
        </Empty>
      ) : (
        <p class="loading">Connecting…</p>
      )}
    </main>
  );
}
