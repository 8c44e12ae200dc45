import type { VNode } from 'preact';
import type { FleetAlarm, FleetAlarmPage } from '../../manager/fleet/alarm-page.ts';
import { SEVERITIES } from '../../model/severity.ts';
import { address, hrefAt, hrefWith, OWN_SITE, pathAt } from '../address.ts';
import { count, plural } from '../format.ts';
import { Glyph } from '../parts/badge.tsx';
import { Icon } from '../parts/icon.tsx';
import { Ago } from '../parts/layout.tsx';
import type { Action } from '../parts/notices.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { AcknowledgeButton } from '../views/alarm-actions.tsx';
import { AlarmBadge, OperatorTag } from '../views/alarm-panel.tsx';
import { keyOf, type Selection, Tick } from './selection.tsx';

/** How each action reads in a list. */
export const ACTION_NAMES: Readonly<Record<string, string>> = {
  ack: 'Acknowledge',
  unack: 'Reopen',
  close: 'Close',
  clear: 'Clear',
  comment: 'Comment',
  shelve: 'Shelve',
  unshelve: 'Unshelve',
  'add-shelf': 'Add',
  'remove-shelf': 'Remove',
  'out-of-service': 'Take out of service',
  'in-service': 'Put back in service',
};

interface Shared {
  action: Action;
  selection: Selection;
}

export function SiteLink({ site }: { site: string }): VNode {
  return site === OWN_SITE ? (
    <span>This manager</span>
  ) : (
    <a href={hrefAt(site, 'alarms')}>{site}</a>
  );
}

export function PendingTag({ alarm: { pending } }: { alarm: FleetAlarm }): VNode | null {
  if (pending.length === 0) return null;
  const title = pending.map(({ action, user }) => `${ACTION_NAMES[action]}, by ${user}`).join('; ');
  return (
    <span class="tag pending" title={title}>
      <Icon name="actions" />
      Pending
    </span>
  );
}

export function StaleTag({ alarm }: { alarm: FleetAlarm }): VNode | null {
  if (!alarm.stale) return null;
  return (
    <span class="tag" title="The site is out of contact, so this may no longer be true">
      <Icon name="offline" />
      Stale
    </span>
  );
}

function AlarmRow({
  alarm,
  action,
  selection,
  nested,
}: Shared & { alarm: FleetAlarm; nested?: boolean }): VNode {
  const { id, site, root, resource, pending, access } = alarm;
  const waits = alarm.operatorState === 'none';
  const onSitePage = address.value.site !== undefined;
  const text = alarm.text.trim() || alarm.type;
  const style = [
    waits && `waiting ${alarm.severity}`,
    alarm.stale && 'faded',
    selection.has(alarm) && 'chosen',
  ];
  return (
    <LeadingRow class={style.filter(Boolean).join(' ')}>
      <td class="at-a">
        <span class="ticked">
          {action.allowed && (
            <Tick selection={selection} alarms={[alarm]} label={`Choose ${text} at ${site}`} />
          )}
          <AlarmBadge alarm={alarm} />
        </span>
      </td>
      <td class={nested ? 'at-c nested' : 'at-c'}>
        {nested && <Icon name="cause" />}
        <a class="row-link clamp" href={hrefWith({ alarm: id, at: onSitePage ? undefined : site })}>
          {text}
        </a>
        <small class="clamp">
          {[
            onSitePage || resource === site ? '' : resource,
            alarm.type,
            alarm.qualifier,
            root && !nested && `caused by ${root.resource}`,
          ]
            .filter(Boolean)
            .join(' · ')}{' '}
          <StaleTag alarm={alarm} />
        </small>
      </td>
      <td class="at-d">
        {onSitePage ? <span class="clamp">{resource}</span> : <SiteLink site={site} />}
      </td>
      <td class="at-b muted">
        <Ago time={alarm.changedAt} />
      </td>
      <td class="at-e right">
        <span class="tags">
          <OperatorTag alarm={alarm} />
          <PendingTag alarm={alarm} />
          {waits && pending.length === 0 && access !== 'none' && (
            <AcknowledgeButton action={action} path={pathAt(site, `/alarms/${id}/ack`)} />
          )}
        </span>
      </td>
    </LeadingRow>
  );
}

function Group({ group, ...shared }: Shared & { group: FleetAlarmPage['groups'][number] }): VNode {
  const { site, rootCause, total, severities, alarms } = group;
  const only = {
    group: undefined,
    page: undefined,
    site: address.value.site ? undefined : site,
    cause: rootCause,
  };
  return (
    <tbody class="group">
      {rootCause === undefined && (
        <tr class="group-head">
          <th colSpan={5} scope="rowgroup">
            <span class="tags">
              <SiteLink site={site} />
              {SEVERITIES.filter((each) => severities[each] > 0).map((each) => (
                <span key={each} class={`badge ${each}`} title={each}>
                  <Glyph tone={each} />
                  {count(severities[each])}
                  <span class="unseen"> {each}</span>
                </span>
              ))}
            </span>
          </th>
        </tr>
      )}
      {alarms.map((alarm) => (
        <AlarmRow
          key={alarm.id}
          alarm={alarm}
          nested={rootCause !== undefined && alarm.id !== rootCause}
          {...shared}
        />
      ))}
      {total > alarms.length && (
        <tr>
          <td colSpan={5} class="at-c">
            <a href={hrefWith(only)}>Show all {plural(total, 'alarm')}</a>
          </td>
        </tr>
      )}
    </tbody>
  );
}

export function AlarmTable({ page, ...shared }: Shared & { page: FleetAlarmPage }): VNode {
  const shown = [...page.alarms, ...page.groups.flatMap(({ alarms }) => alarms)];
  return (
    <table class="stacks">
      <thead>
        <tr>
          <th class="w-12">
            <span class="ticked">
              {shared.action.allowed && (
                <Tick selection={shared.selection} alarms={shown} label="Choose all on this page" />
              )}
              Severity
            </span>
          </th>
          <th>Alarm</th>
          <th class="w-sixth">{address.value.site ? 'Resource' : 'Site'}</th>
          <th class="w-8">Changed</th>
          <th class="w-10 right">State</th>
        </tr>
      </thead>
      <tbody>
        {page.alarms.map((alarm) => (
          <AlarmRow key={keyOf(alarm)} alarm={alarm} {...shared} />
        ))}
      </tbody>
      {page.groups.map((group) => (
        <Group key={`${group.rootCause} ${group.site}`} group={group} {...shared} />
      ))}
    </table>
  );
}
