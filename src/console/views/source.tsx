import type { VNode } from 'preact';
import type { SourceStatus } from '../../http/status.ts';
import type { InventoryJson } from '../../sources/routes.ts';
import { address, href } from '../address.ts';
import { withQuery } from '../api.ts';
import { count, dateTime, plural, words } from '../format.ts';
import { Badge, StatusBadge } from '../parts/badge.tsx';
import { found, Pager, rowsOfPage, Search, Segments } from '../parts/controls.tsx';
import { Icon } from '../parts/icon.tsx';
import { Ago, Empty, type Fact, Facts, Loaded, PageHead } from '../parts/layout.tsx';
import { useResource } from '../resource.ts';
import { Sensors } from './sensors.tsx';
import { ServiceState } from './service-state.tsx';

export function SourceBadge({ source }: { source: SourceStatus }): VNode {
  const { state, health, severities, notUnderstood } = source;
  if (state !== 'up')
    return <Badge tone={state === 'down' ? 'unreachable' : 'quiet'} label={state} />;
  // A source with neither readings nor alarms has no health to be in doubt of.
  if (health === 'unknown' && !notUnderstood) return <Badge tone="quiet" label="up" />;
  return <StatusBadge status={health} severity={severities?.overall} />;
}

function Parts({ source }: { source: string }): VNode {
  const inventory = useResource<InventoryJson[]>(withQuery('/inventory', { source }), {
    every: 10_000,
  });
  const table = ([first]: InventoryJson[]): VNode => {
    const parts = (first?.parts ?? []).filter((part) =>
      found(address.value.query.q, part.name, part.model ?? '', part.serial ?? ''),
    );
    if (parts.length === 0) return <Empty icon="equipment" title="No parts to show" />;
    return (
      <>
        <table class="stacks">
          <thead>
            <tr>
              <th>Part</th>
              <th>Model</th>
              <th>Serial number</th>
              <th class="w-10">Status</th>
            </tr>
          </thead>
          <tbody>
            {rowsOfPage(parts).map((part) => (
              <tr key={part.id}>
                <td class="at-a">
                  {part.name}
                  <small>{words(part.class)}</small>
                </td>
                <td class="at-c">
                  {[part.manufacturer, part.model ?? part.partNumber].filter(Boolean).join(' ')}
                  {part.firmware && <small>Firmware {part.firmware}</small>}
                </td>
                <td class="at-d muted">{part.serial}</td>
                <td class="at-b">
                  {part.present ? (
                    part.status === 'unknown' ? (
                      <Badge tone="quiet" label="present" />
                    ) : (
                      <StatusBadge status={part.status} />
                    )
                  ) : (
                    <Badge tone="quiet" label="absent" />
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
        <Pager total={parts.length} />
      </>
    );
  };
  return <Loaded resource={inventory}>{(data) => <div class="card">{table(data)}</div>}</Loaded>;
}

function Traffic({ source }: { source: SourceStatus }): VNode {
  const counters = Object.entries(source.counters).map(
    ([name, n]): Fact => [words(name), count(n)],
  );
  return (
    <div class="card">
      <div class="card-body">
        <Facts figures facts={counters} />
      </div>
      {source.rejected.length === 0 ? (
        <Empty icon="check" title="No input was rejected" />
      ) : (
        <table class="stacks">
          <thead>
            <tr>
              <th class="w-12">Rejected at</th>
              <th class="w-fifth">Why</th>
              <th>Input</th>
            </tr>
          </thead>
          <tbody>
            {[...source.rejected].reverse().map(({ time, reason, input }, at) => (
              <tr key={at}>
                <td class="at-a muted">{dateTime(time)}</td>
                <td class="at-c">{reason}</td>
                <td class="at-d">
                  <code>{input}</code>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}

export function SourceView({ source }: { source: SourceStatus }): VNode {
  const { tab } = address.value.query;
  const note = (
    <>
      <SourceBadge source={source} /> · {source.type} · last contact{' '}
      <Ago time={source.lastContact} />
    </>
  );
  return (
    <>
      <PageHead title={source.name} note={note}>
        <div class="toolbar">
          <a class="button" href={href('equipment')}>
            <Icon name="left" />
            All equipment
          </a>
          <a class="button" href={href('alarms', { source: source.name })}>
            <Icon name="alarms" />
            {plural(source.alarms, 'alarm')}
          </a>
        </div>
      </PageHead>
      <ServiceState source={source.name} />
      {source.state === 'down' && <p class="notice">{source.reason}</p>}
      <div class="toolbar">
        <Segments
          name="tab"
          label="Show"
          options={[
            ['', 'Sensors', source.sensors],
            ['parts', 'Parts'],
            ['traffic', 'Traffic'],
          ]}
        />
        {tab !== 'traffic' && (
          <Search label={tab === 'parts' ? 'Filter parts' : 'Filter sensors'} />
        )}
      </div>
      {tab === 'parts' && <Parts source={source.name} />}
      {tab === 'traffic' && <Traffic source={source} />}
      {tab !== 'parts' && tab !== 'traffic' && <Sensors source={source} />}
    </>
  );
}
