import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { GatewayStatus } from '../../http/status.ts';
import { SEVERITIES } from '../../model/severity.ts';
import type { AlarmPage } from '../../north/http/alarm-page.ts';
import { address, amend, href, hrefWith } from '../address.ts';
import { withQuery } from '../api.ts';
import { count, plural, words } from '../format.ts';
import {
  chosenTiles,
  PAGE_SIZE,
  Pager,
  pageOf,
  Search,
  Segments,
  Tiles,
} from '../parts/controls.tsx';
import { Icon } from '../parts/icon.tsx';
import { Ago, Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { type Action, useAction } from '../parts/notices.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';
import { AlarmBadge, AlarmPanel, HoldTag } from './alarm-panel.tsx';
import { Shelves } from './shelves.tsx';

function AlarmRow({
  alarm,
  action,
}: {
  alarm: AlarmPage['alarms'][number];
  action: Action;
}): VNode {
  const { id, operatorState, held, root } = alarm;
  const waits = operatorState === 'none' && !alarm.cleared && held?.by !== 'shelf';
  return (
    <LeadingRow class={waits ? `waiting ${alarm.severity}` : ''}>
      <td class="at-a">
        <AlarmBadge alarm={alarm} />
      </td>
      <td class="at-c">
        <a class="row-link clamp" href={hrefWith({ alarm: id })}>
          {alarm.text.trim() || alarm.type}
        </a>
        <small class="clamp">
          {alarm.type}
          {alarm.qualifier && ` · ${alarm.qualifier}`}
          {root && ` · caused by ${root.resource}`} <HoldTag held={held} />
        </small>
      </td>
      <td class="at-d">
        <span class="clamp">{alarm.resource}</span>
        {alarm.resource.split('/')[0] !== alarm.source && <small>{alarm.source}</small>}
      </td>
      <td class="at-b muted">
        <Ago time={alarm.changedAt} />
      </td>
      <td class="at-e right">
        <span class="tags">
          {operatorState !== 'none' && (
            <span class="tag" title={alarm.operator && `By ${alarm.operator.user}`}>
              <Icon name="check" />
              {operatorState === 'ack' ? 'Acknowledged' : 'Closed'}
            </span>
          )}
          {waits && action.allowed && (
            <button
              type="button"
              class="button small"
              disabled={action.disabled}
              onClick={(event) => {
                // The button is about to go, and the focus would go with it.
                event.currentTarget
                  .closest('tr')
                  ?.querySelector('a')
                  ?.focus({ preventScroll: true });
                void action.run(`/alarms/${id}/ack`);
              }}
            >
              Acknowledge
            </button>
          )}
        </span>
      </td>
    </LeadingRow>
  );
}

function NoAlarms({ status }: { status: GatewayStatus }): VNode {
  const { q, severity, source, state = 'active' } = address.value.query;
  if (q || severity || source) {
    return (
      <Empty icon="search" title="No alarm matches">
        <a href={href('alarms', { state: address.value.query.state })}>Remove the filters</a>
      </Empty>
    );
  }
  const watching =
    status.sources.length > 0
      ? `Watching ${plural(status.sources.length, 'source')}. An alarm appears here as soon as it is raised.`
      : 'No source is configured, so nothing is being watched.';
  return (
    <Empty icon="check" title={`No ${state} alarms`}>
      {state === 'active' && watching}
    </Empty>
  );
}

function AlarmList({ page, status }: { page: AlarmPage; status: GatewayStatus }): VNode {
  const action = useAction();
  // The last page may have emptied.
  useEffect(() => {
    if (pageOf() !== pageOf(page.total)) amend({ page: pageOf(page.total) });
  }, [page]);
  return (
    <>
      {action.failure}
      <div class="card">
        {page.total === 0 ? (
          <NoAlarms status={status} />
        ) : (
          <table class="stacks">
            <thead>
              <tr>
                <th class="w-10">Severity</th>
                <th>Alarm</th>
                <th class="w-fifth">Resource</th>
                <th class="w-8">Changed</th>
                <th class="w-10 right">State</th>
              </tr>
            </thead>
            <tbody>
              {page.alarms.map((alarm) => (
                <AlarmRow key={alarm.id} alarm={alarm} action={action} />
              ))}
            </tbody>
          </table>
        )}
        <Pager total={page.total} />
      </div>
    </>
  );
}

export function AlarmsView({ status }: { status: GatewayStatus }): VNode {
  const { state, q, source, sort, alarm } = address.value.query;
  const query = {
    state,
    source,
    sort,
    search: q,
    severity: chosenTiles('severity'),
    offset: pageOf() * PAGE_SIZE,
    limit: PAGE_SIZE,
  };
  const page = useResource<AlarmPage>(withQuery('/alarms/page', query), { live: true });
  const states = page.data?.states;
  const severities = page.data?.severities ?? status.alarms;
  return (
    <>
      <PageHead
        title="Alarms"
        note={
          states && (
            <span role="status">
              {count(states.active)} active, {count(states.unacknowledged)} to acknowledge
            </span>
          )
        }
      />
      <Tiles
        name="severity"
        tiles={SEVERITIES.map((tone) => ({
          value: tone,
          label: words(tone),
          tone,
          count: severities[tone],
        }))}
      />
      <div class="toolbar">
        <Segments
          name="state"
          label="State"
          options={[
            ['', 'Active', states?.active],
            ['unacknowledged', 'New', states?.unacknowledged],
            ['shelved', 'Shelved', states?.shelved],
            ['cleared', 'Cleared', states?.cleared],
          ]}
        />
        {source && (
          <a
            class="button"
            href={hrefWith({ source: undefined })}
            aria-label={`Showing ${source} alone; show all sources`}
          >
            {source}
            <Icon name="close" />
          </a>
        )}
        <Search label="Filter alarms" />
        <select
          aria-label="Order"
          value={sort ?? ''}
          onChange={(event) => amend({ sort: event.currentTarget.value, page: undefined })}
        >
          <option value="">Worst first</option>
          <option value="newest">Newest first</option>
        </select>
      </div>
      {state === 'shelved' && <Shelves />}
      <Loaded resource={page}>{(data) => <AlarmList page={data} status={status} />}</Loaded>
      {alarm && <AlarmPanel id={Number(alarm)} />}
    </>
  );
}
