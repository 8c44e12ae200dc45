import type { VNode } from 'preact';
import type { FleetAlarmPage } from '../../manager/fleet/alarm-page.ts';
import type { Severity } from '../../model/severity.ts';
import { address, href } from '../address.ts';
import { withQuery } from '../api.ts';
import type { FleetStatus } from '../connection.ts';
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
import { Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';
import { AlarmTable } from './alarm-table.tsx';
import { chosenLabels, LabelFilters } from './labels.tsx';
import { SelectionBar, useSelection } from './selection.tsx';

const GROUPS = [
  ['', 'Ungrouped'],
  ['cause', 'By cause'],
  ['site', 'By site'],
] as const;

function NoAlarms(): VNode {
  const { q, severity, source, site, cause, state } = address.value.query;
  if (!(q || severity || source || site || cause || chosenLabels().length > 0))
    return <Empty icon="check" title={`No ${state ?? 'active'} alarms`} />;
  return (
    <Empty icon="search" title="No alarm matches">
      <a href={href('alarms', { state })}>Remove the filters</a>
    </Empty>
  );
}

/** The manager's copy of the alarms: of the whole fleet, or on a site's page of that site. */
export function FleetAlarms({ counts }: { counts: Record<Severity, number> }): VNode {
  const { site, query: given } = address.value;
  const { state, q, source, sort, group, cause } = given;
  const query = {
    ...{ state, source, sort, group, search: q, rootCause: cause, site: site ?? given.site },
    severity: chosenTiles('severity'),
    label: chosenLabels(),
    offset: pageOf() * PAGE_SIZE,
    limit: PAGE_SIZE,
  };
  const page = useResource<FleetAlarmPage>(withQuery('/fleet/alarms', query), { live: true });
  const [action, selection] = [
    useAction(),
    useSelection(withQuery('', { ...query, offset: undefined })),
  ];
  const states = page.data?.states;
  const list = (data: FleetAlarmPage): VNode => (
    <div class="card">
      {data.total === 0 ? (
        <NoAlarms />
      ) : (
        <AlarmTable page={data} action={action} selection={selection} />
      )}
      <Pager total={data.total} />
    </div>
  );
  return (
    <>
      <SeverityTiles counts={page.data?.severities ?? counts} />
      <div class="toolbar filters">
        <Segments
          name="state"
          label="State"
          options={[
            ['', 'Active', states?.active],
            ['unacknowledged', 'New', states?.unacknowledged],
            ['acknowledged', 'Acknowledged', states?.acknowledged],
          ]}
        />
        <Chip name="site" />
        <Chip name="source" />
        <Chip name="cause" label={`root cause ${cause}`} />
        <Search label="Search alarms" />
        {!site && <LabelFilters />}
        <Choice name="group" label="Grouping" options={site ? GROUPS.slice(0, 2) : GROUPS} />
        <Choice name="sort" label="Order" options={ORDERS} />
      </div>
      {action.failure}
      <Loaded resource={page}>{list}</Loaded>
      <SelectionBar selection={selection} />
    </>
  );
}

export function FleetAlarmsView({ status }: { status: FleetStatus }): VNode {
  const { up, unreachable } = status.siteCounts;
  const note = (
    <span role="status">
      {up + unreachable === 0 ? 'No site has called yet' : `${plural(up, 'site')} in contact`}
      {unreachable > 0 && (
        <>
          ,{' '}
          <a href={href('fleet', { condition: 'unreachable' })}>
            {count(unreachable)} out of contact
          </a>
        </>
      )}
    </span>
  );
  return (
    <>
      <PageHead title="Alarms" note={note} />
      <FleetAlarms counts={status.alarms} />
    </>
  );
}
