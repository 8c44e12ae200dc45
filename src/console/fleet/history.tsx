import type { VNode } from 'preact';
import type { HistoryPage } from '../../manager/fleet/history-routes.ts';
import { address, amend } from '../address.ts';
import { withQuery } from '../api.ts';
import { dateTime } from '../format.ts';
import { OlderPager, PAGE_SIZE, Search } from '../parts/controls.tsx';
import { Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { useResource } from '../resource.ts';
import { ExportButton, KINDS, KindSegments, LogTable } from '../views/log.tsx';
import { chosenLabels, LabelFilters } from './labels.tsx';

/** The address holds UTC, so that a link means the same in every zone. */
function Moment({ name, label }: { name: string; label: string }): VNode {
  const time = Date.parse(address.value.query[name] ?? '');
  const change = (event: Event): void => {
    const chosen = new Date((event.currentTarget as HTMLInputElement).value);
    amend({ [name]: chosen.toJSON() ?? undefined, page: undefined });
  };
  return (
    <label class="inline">
      {label}
      <input
        type="datetime-local"
        value={Number.isNaN(time) ? '' : dateTime(time).slice(0, 16).replace(' ', 'T')}
        onChange={change}
      />
    </label>
  );
}

function SiteField(): VNode {
  return (
    <label class="inline">
      Site
      <input
        type="text"
        placeholder="Any"
        autocapitalize="none"
        maxLength={255}
        defaultValue={address.value.query.site ?? ''}
        key={address.value.query.site}
        onChange={(event) => amend({ site: event.currentTarget.value.trim(), page: undefined })}
      />
    </label>
  );
}

export function HistoryView(): VNode {
  const { show = '', q, page, site, since, until } = address.value.query;
  const filter = { kind: KINDS[show], search: q, site, since, until, label: chosenLabels() };
  const filtered = withQuery('', { ...filter, page }) !== '';
  const path = withQuery('/fleet/history', { ...filter, before: page, limit: PAGE_SIZE });
  // A search may read much of the history, so it is not repeated at every change.
  const history = useResource<HistoryPage>(path, filtered ? { every: 30_000 } : { live: true });
  const table = ({ records, next }: HistoryPage): VNode => {
    const cutShort = next !== undefined && records.length < PAGE_SIZE;
    const nothing = filtered ? 'Nothing matches' : 'Nothing has happened yet';
    return (
      <div class="card">
        {records.length > 0 ? (
          <LogTable records={records} withSite />
        ) : (
          <Empty icon="log" title={cutShort ? 'Nothing found so far' : nothing}>
            {cutShort &&
              'Older history is still unsearched. Naming a site or a time makes a search quick.'}
          </Empty>
        )}
        <OlderPager next={next} label={cutShort ? 'Search further back' : 'Older'} />
      </div>
    );
  };
  return (
    <>
      <PageHead title="History" note="What every site has reported, the latest to arrive first">
        <ExportButton filter={filter} />
      </PageHead>
      <div class="toolbar filters">
        <KindSegments />
        <Search label="Search the history" />
        <LabelFilters />
      </div>
      <div class="toolbar">
        <SiteField />
        <Moment name="since" label="From" />
        <Moment name="until" label="Until" />
      </div>
      <Loaded resource={history}>{table}</Loaded>
    </>
  );
}
