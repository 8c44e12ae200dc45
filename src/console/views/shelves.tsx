import type { VNode } from 'preact';
import type { ShelfJson } from '../../alarms/json.ts';
import { count, dateTime } from '../format.ts';
import { Empty, Loaded } from '../parts/layout.tsx';
import { useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';

function when({ from, until, schedule, holding }: ShelfJson): string {
  const parts = [
    schedule,
    from && !holding && `from ${dateTime(from)}`,
    until && `until ${dateTime(until)}`,
  ];
  return parts.filter(Boolean).join(', ') || 'until removed';
}

/** `alone` is for a view that has nothing else, and so must say when there are none. */
export function Shelves({ alone = false }: { alone?: boolean }): VNode {
  const shelves = useResource<ShelfJson[]>('/shelves', { live: true });
  const action = useAction();
  const row = (shelf: ShelfJson): VNode => (
    <tr key={shelf.name}>
      <td class="at-a">
        <strong>{shelf.name}</strong>
        <small>{[shelf.reason, shelf.user].filter(Boolean).join(' · ')}</small>
      </td>
      <td class="at-c">
        <span class="tags">
          {Object.entries(shelf.match)
            .filter(([, values]) => values.join('') !== '')
            .map(([key, values]) => (
              <span key={key} class="tag wraps">
                {key}: {values.join(', ')}
              </span>
            ))}
        </span>
      </td>
      <td class="at-d muted">{when(shelf)}</td>
      <td class="right">{count(shelf.alarms)}</td>
      <td class="at-b right">
        {shelf.origin === 'configuration' && <span class="tag">Configured</span>}
        {shelf.origin === 'operator' && action.allowed && (
          <button
            type="button"
            class="button small"
            disabled={action.disabled}
            onClick={() => action.run(`/shelves/${encodeURIComponent(shelf.name)}/remove`)}
          >
            Unshelve
          </button>
        )}
      </td>
    </tr>
  );
  const table = (all: ShelfJson[]): VNode => (
    <div class="card">
      <table class="stacks">
        <thead>
          <tr>
            <th>Shelf</th>
            <th>Holds</th>
            <th class="w-fifth">When</th>
            <th class="w-6 right">Alarms</th>
            <th class="w-8 right">
              <span class="unseen">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>{all.map(row)}</tbody>
      </table>
    </div>
  );
  return (
    <>
      {action.failure}
      {shelves.data?.length !== 0 && <Loaded resource={shelves}>{table}</Loaded>}
      {shelves.data?.length === 0 && alone && (
        <div class="card">
          <Empty icon="shelf" title="No shelves">
            Shelve an alarm from its panel, or take a source out of service on its page.
          </Empty>
        </div>
      )}
    </>
  );
}
