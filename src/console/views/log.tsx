import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LogRecordJson } from '../../alarms/json.ts';
import { messageOf } from '../../model/errors.ts';
import { address, hrefAt, hrefWith, pathAt } from '../address.ts';
import { download, type Query, withQuery } from '../api.ts';
import { dateTime, words } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { OlderPager, PAGE_SIZE, Search, Segments } from '../parts/controls.tsx';
import { Icon } from '../parts/icon.tsx';
import { Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';
import { AlarmPanel, HoldTag } from './alarm-panel.tsx';

export const KINDS: Record<string, LogRecordJson['kind'][]> = {
  alarms: ['raised', 'changed', 'cleared'],
  events: ['event'],
  operators: ['operatorState', 'comment', 'purged', 'audit'],
};
const OPERATOR_STATES = { none: 'Reopened', ack: 'Acknowledged', closed: 'Closed' } as const;

type Entry = Omit<LogRecordJson, 'kind'> & { kind: string; site?: string };

function LogRow({ record, withSite }: { record: Entry; withSite: boolean }): VNode {
  const { kind, severity, alarmId, operatorState } = record;
  const at = withSite ? record.site : undefined;
  const Row = alarmId ? LeadingRow : 'tr';
  const text = record.text || record.type;
  const isFault = severity && (kind === 'raised' || kind === 'changed' || kind === 'event');
  return (
    <Row>
      <td class="at-b muted">{dateTime(record.time)}</td>
      <td class="at-a">
        {kind === 'cleared' && <Badge tone="good" label="cleared" />}
        {isFault && <Badge tone={severity} />}
        {isFault && <small>{words(kind)}</small>}
        {kind !== 'cleared' &&
          !isFault &&
          (kind === 'operatorState' && operatorState
            ? OPERATOR_STATES[operatorState]
            : words(kind))}
        {record.user && <small>by {record.user}</small>}
      </td>
      <td class="at-c">
        {alarmId ? (
          <a class="row-link" href={hrefWith({ alarm: alarmId, at })}>
            {text}
          </a>
        ) : (
          text
        )}{' '}
        <HoldTag held={record.held} />
      </td>
      <td class="at-d">
        {at ? <a href={hrefAt(at, 'alarms')}>{at}</a> : record.resource}
        {at && <small>{record.resource}</small>}
        {!at && record.resource.split('/')[0] !== record.source && <small>{record.source}</small>}
      </td>
    </Row>
  );
}

export function LogTable({
  records,
  withSite = false,
}: {
  records: readonly Entry[];
  withSite?: boolean;
}): VNode {
  return (
    <table class="stacks">
      <thead>
        <tr>
          <th class="w-12">Time</th>
          <th class="w-12">Change</th>
          <th>Text</th>
          <th class="w-fifth">{withSite ? 'Site' : 'Resource'}</th>
        </tr>
      </thead>
      <tbody>
        {records.map((record) => (
          <LogRow key={record.seq} record={record} withSite={withSite} />
        ))}
      </tbody>
    </table>
  );
}

export function KindSegments(): VNode {
  const options: [string, string][] = [
    ['', 'All'],
    ['alarms', 'Alarms'],
    ['events', 'Events'],
    ['operators', 'Operators'],
  ];
  return <Segments name="show" label="Show" options={options} />;
}

export function ExportButton({ filter }: { filter: Query }): VNode {
  const [failure, setFailure] = useState('');
  const path = pathAt(address.value.site, withQuery('/log', { ...filter, format: 'csv' }));
  const save = (): Promise<void> =>
    download(path, 'trapline-log.csv').then(
      () => setFailure(''),
      (error: unknown) => setFailure(`The export failed: ${messageOf(error)}`),
    );
  return (
    <>
      <button type="button" class="button" onClick={save}>
        <Icon name="download" />
        Export CSV
      </button>
      {failure && (
        <p class="notice" role="alert">
          {failure}
        </p>
      )}
    </>
  );
}

export function LogView(): VNode {
  const { site, query } = address.value;
  const { show = '', q, page, alarm } = query;
  const filter = { kind: KINDS[show], resource: q?.trim() ? `*${q.trim()}*` : undefined };
  const path = withQuery('/log', { ...filter, before: page, limit: PAGE_SIZE + 1 });
  // A search may read the whole log, so it is not repeated at every change.
  const log = useResource<LogRecordJson[]>(
    path,
    q || show || page ? { every: 10_000 } : { live: true },
  );
  const table = (records: LogRecordJson[]): VNode => {
    const shown = records.slice(-PAGE_SIZE).reverse();
    return (
      <div class="card">
        {shown.length === 0 ? (
          <Empty
            icon="log"
            title={q || show || page ? 'No record matches' : 'Nothing has happened yet'}
          />
        ) : (
          <LogTable records={shown} />
        )}
        <OlderPager next={records.length > PAGE_SIZE ? shown.at(-1)?.seq : undefined} />
      </div>
    );
  };
  return (
    <>
      <PageHead title="Log" note="Every change and action, newest first">
        <ExportButton filter={filter} />
      </PageHead>
      <div class="toolbar">
        <KindSegments />
        <Search label="Filter by resource" />
      </div>
      <Loaded resource={log}>{table}</Loaded>
      {alarm && !site && <AlarmPanel id={Number(alarm)} />}
    </>
  );
}
