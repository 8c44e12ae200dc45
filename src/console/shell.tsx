import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { SEVERITIES } from '../model/severity.ts';
import { address, href } from './address.ts';
import { access, token } from './api.ts';
import { link, type Status, status } from './connection.ts';
import { count } from './format.ts';
import { Icon, type IconName } from './parts/icon.tsx';
import { Brand, Empty } from './parts/layout.tsx';
import { LinkNotice } from './parts/notices.tsx';
import { SignIn } from './sign-in.tsx';
import { useStore } from './store.ts';
import { theme, toggleTheme } from './theme.ts';
import { AlarmsView } from './views/alarms.tsx';
import { EquipmentView } from './views/equipment.tsx';
import { FleetView } from './views/fleet.tsx';
import { LinksView } from './views/links.tsx';
import { LogView } from './views/log.tsx';
import { ManagersView } from './views/managers.tsx';

interface Tab {
  name: IconName;
  label: string;
  view: VNode;
  /** How many things there need attention, and what they are. */
  trouble?: [number, string];
}

const activeCount = ({ alarms }: Status): number =>
  SEVERITIES.reduce((sum, severity) => sum + alarms[severity], 0);

function tabsOf(now: Status): [Tab, ...Tab[]] {
  if (now.role === 'manager') {
    return [
      {
        name: 'fleet',
        label: 'Fleet',
        view: <FleetView status={now} />,
        trouble: [now.sites.filter(({ state }) => state === 'unreachable').length, 'unreachable'],
      },
    ];
  }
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
      trouble: [idle, 'idle'],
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
      {token.value && (
        <button
          type="button"
          class="plain"
          title="Sign out"
          aria-label="Sign out"
          onClick={() => token.set('')}
        >
          <Icon name="leave" />
        </button>
      )}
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
      {now.role === 'gateway' && now.reloadError && (
        <p class="notice">
          <strong>The last reload was refused, and the old configuration stays.</strong>{' '}
          {now.reloadError}
        </p>
      )}
    </>
  );
}

function Shell({ now }: { now: Status }): VNode {
  const { view } = useStore(address);
  const state = useStore(link);
  const tabs = tabsOf(now);
  const shown = tabs.find(({ name }) => name === view) ?? tabs[0];
  const place = now.role === 'gateway' ? now.site : (now.name ?? 'Manager');
  const mark = state === 'lost' ? 'offline' : activeCount(now);
  useEffect(() => {
    document.title = `${mark ? `(${mark}) ` : ''}${place} · ${shown.label} · Trapline`;
  }, [mark, place, shown.label]);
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
          note={access.value === 'read' ? 'Trapline · read only' : `Trapline ${now.version}`}
        />
        <nav class="tabs" aria-label="Views">
          {tabs.map(({ name, label, trouble }) => (
            <a key={name} href={href(name)} aria-current={name === shown.name ? 'page' : undefined}>
              <Icon name={name} />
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
        <main tabIndex={-1} class={state === 'live' ? '' : 'stale'}>
          <Troubles now={now} />
          {shown.view}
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
