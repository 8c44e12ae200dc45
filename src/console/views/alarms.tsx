import type { VNode } from 'preact';
import type { GatewayStatus } from '../../http/status.ts';
import type { AlarmPage } from '../../north/http/alarm-page.ts';
import { address, href, hrefWith } from '../address.ts';
import { withQuery } from '../api.ts';
import { count, plural } from '../format.ts';
import {
  Chip,
  Choice,
  chosenTiles,
  ORDERS,
  PAGE_SIZE,
  Pager,
  pageOf,
  Search,
  Segments,
  SeverityTiles,
} from '../parts/controls.tsx';
import { Ago, Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { type Action, useAction } from '../parts/notices.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';
import { AcknowledgeButton } from './alarm-actions.tsx';
import { AlarmBadge, AlarmPanel, HoldTag, OperatorTag } from './alarm-panel.tsx';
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
          <OperatorTag alarm={alarm} />
          {waits && <AcknowledgeButton action={action} path={`/alarms/${id}/ack`} />}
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
      <SeverityTiles counts={severities} />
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
        <Chip name="source" />
        <Search label="Filter alarms" />
        <Choice name="sort" label="Order" options={ORDERS} />
      </div>
      {state === 'shelved' && <Shelves />}
      <Loaded resource={page}>{(data) => <AlarmList page={data} status={status} />}</Loaded>
      {alarm && <AlarmPanel id={Number(alarm)} />}
    </>
  );
}
