import type { VNode } from 'preact';
import type { ActionJson, ActionState } from '../../manager/operate/action-log.ts';
import { address, hrefWith } from '../address.ts';
import { withQuery } from '../api.ts';
import { dateTime, plural, sentence } from '../format.ts';
import { Badge, type Tone } from '../parts/badge.tsx';
import { Chip, OlderPager, PAGE_SIZE, Segments } from '../parts/controls.tsx';
import { Empty, Loaded, PageHead } from '../parts/layout.tsx';
import { type Action, useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';
import { ACTION_NAMES, SiteLink } from './alarm-table.tsx';

const TONES: Record<ActionState, Tone> = {
  pending: 'warning',
  applied: 'good',
  refused: 'major',
  outdated: 'minor',
  cancelled: 'quiet',
};
const STATES: Record<string, ActionState[]> = {
  pending: ['pending'],
  failed: ['refused', 'outdated', 'cancelled'],
};

function ActionRow({ record, action }: { record: ActionJson; action: Action }): VNode {
  const { id, site, alarmId, subject, state, reason, text } = record;
  const name = ACTION_NAMES[record.action];
  return (
    <tr>
      <td class="at-b muted">{dateTime(record.time)}</td>
      <td class="at-a">
        <Badge tone={TONES[state]} label={state} />
      </td>
      <td class="at-c">
        {name && `${name}: `}
        {alarmId ? <a href={hrefWith({ alarm: alarmId, at: site })}>{subject}</a> : subject}
        {text && <small class="clamp">“{text}”</small>}
        {reason && <small>{sentence(reason)}</small>}
      </td>
      <td class="at-d">
        {site && <SiteLink site={site} />}
        <small title={record.system}>by {record.user}</small>
      </td>
      <td class="at-e right">
        {state === 'pending' && action.allowed && (
          <button
            type="button"
            class="button small"
            disabled={action.disabled}
            onClick={() => action.run(`/actions/${id}/cancel`)}
          >
            Cancel
          </button>
        )}
      </td>
    </tr>
  );
}

export function ActionsView({ pending }: { pending: number }): VNode {
  const { show = '', site, page } = address.value.query;
  const query = { state: STATES[show], site, before: page, limit: PAGE_SIZE + 1 };
  const records = useResource<ActionJson[]>(withQuery('/actions', query), { live: true });
  const action = useAction();
  const table = (all: ActionJson[]): VNode => (
    <div class="card">
      {all.length === 0 ? (
        <Empty
          icon="actions"
          title={show || site ? 'No action matches' : 'Nobody has done anything yet'}
        />
      ) : (
        <table class="stacks">
          <thead>
            <tr>
              <th class="w-12">Time</th>
              <th class="w-8">Outcome</th>
              <th>Action</th>
              <th class="w-sixth">Site and user</th>
              <th class="w-6 right">
                <span class="unseen">Cancel</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {all.slice(0, PAGE_SIZE).map((record) => (
              <ActionRow key={record.id} record={record} action={action} />
            ))}
          </tbody>
        </table>
      )}
      <OlderPager next={all.length > PAGE_SIZE ? all[PAGE_SIZE - 1]?.id : undefined} />
    </div>
  );
  return (
    <>
      <PageHead
        title="Actions"
        note={`Who did what at this manager${pending > 0 ? `, with ${plural(pending, 'action')} waiting for a site` : ''}`}
      />
      <div class="toolbar">
        <Segments
          name="show"
          label="Show"
          options={[
            ['', 'All'],
            ['pending', 'Pending', pending],
            ['failed', 'Not applied'],
          ]}
        />
        <Chip name="site" />
      </div>
      {action.failure}
      <Loaded resource={records}>{table}</Loaded>
    </>
  );
}
