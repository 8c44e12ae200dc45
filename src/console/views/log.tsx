import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LogRecordJson } from '../../alarms/json.ts';
import { messageOf } from '../../model/errors.ts';
import { address, amend, hrefWith } from '../address.ts';
import { download, withQuery } from '../api.ts';
import { dateTime, words } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { PAGE_SIZE, Search, Segments } from '../parts/controls.tsx';
import { Icon } from '../parts/icon.tsx';
import { Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';
import { AlarmPanel, HoldTag } from './alarm-panel.tsx';

const KINDS: Record<string, LogRecordJson['kind'][]> = {
  alarms: ['raised', 'changed', 'cleared'],
  events: ['event'],
  operators: ['operatorState', 'comment', 'purged', 'audit'],
};
const OPERATOR_STATES = { none: 'Reopened', ack: 'Acknowledged', closed: 'Closed' } as const;

function LogRow({ record }: { record: LogRecordJson }): VNode {
  const { kind, severity, alarmId, operatorState } = record;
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
          <a class="row-link" href={hrefWith({ alarm: alarmId })}>
            {text}
          </a>
        ) : (
          text
        )}{' '}
        <HoldTag held={record.held} />
      </td>
      <td class="at-d">
        {record.resource}
        {record.resource.split('/')[0] !== record.source && <small>{record.source}</small>}
      </td>
    </Row>
  );
}

export function LogView(): VNode {
  // `page` is the sequence number that the shown records lie before.
  const { show = '', q, page, alarm } = address.value.query;
  const [failure, setFailure] = useState('');
  const filter = { kind: KINDS[show], resource: q?.trim() ? `*${q.trim()}*` : undefined };
  const path = withQuery('/log', { ...filter, before: page, limit: PAGE_SIZE + 1 });
  // A search may read the whole log, so it is not repeated at every change.
  const log = useResource<LogRecordJson[]>(
    path,
    q || show || page ? { every: 10_000 } : { live: true },
  );
  const save = (): Promise<void> =>
    download(withQuery('/log', { ...filter, format: 'csv' }), 'trapline-log.csv').then(
      () => setFailure(''),
      (error: unknown) => setFailure(`The export failed: ${messageOf(error)}`),
    );
  const table = (records: LogRecordJson[]): VNode => {
    const shown = records.slice(-PAGE_SIZE).reverse();
    const more = records.length > PAGE_SIZE;
    const turn = (before: number | undefined): void => {
      amend({ page: before });
      scrollTo(0, 0);
    };
    return (
      <div class="card">
        {shown.length === 0 ? (
          <Empty
            icon="log"
            title={q || show || page ? 'No record matches' : 'Nothing has happened yet'}
          />
        ) : (
          <table class="stacks">
            <thead>
              <tr>
                <th class="w-12">Time</th>
                <th class="w-12">Change</th>
                <th>Text</th>
                <th class="w-fifth">Resource</th>
              </tr>
            </thead>
            <tbody>
              {shown.map((record) => (
                <LogRow key={record.seq} record={record} />
              ))}
            </tbody>
          </table>
        )}
        {(more || page) && (
          <nav class="pager" aria-label="Pages">
            <button type="button" class="button" disabled={!page} onClick={() => turn(undefined)}>
              Newest
            </button>
            <button
              type="button"
              class="button"
              disabled={!more}
              onClick={() => turn(shown.at(-1)?.seq)}
            >
              Older
              <Icon name="right" />
            </button>
          </nav>
        )}
      </div>
    );
  };
  return (
    <>
      <PageHead title="Log" note="Every change and action, newest first">
        <button type="button" class="button" onClick={save}>
          <Icon name="download" />
          Export CSV
        </button>
      </PageHead>
      {failure && (
        <p class="notice" role="alert">
          {failure}
        </p>
      )}
      <div class="toolbar">
        <Segments
          name="show"
          label="Show"
          options={[
            ['', 'All'],
            ['alarms', 'Alarms'],
            ['events', 'Events'],
            ['operators', 'Operators'],
          ]}
        />
        <Search label="Filter by resource" />
      </div>
      <Loaded resource={log}>{table}</Loaded>
      {alarm && <AlarmPanel id={Number(alarm)} />}
    </>
  );
}
