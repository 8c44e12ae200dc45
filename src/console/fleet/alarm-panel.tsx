import type { VNode } from 'preact';
import type { ExplanationJson } from '../../alarms/json.ts';
import type { FleetAlarm } from '../../manager/fleet/alarm-page.ts';
import { amend, OWN_SITE, pathAt } from '../address.ts';
import { Drawer } from '../parts/drawer.tsx';
import { Loaded } from '../parts/layout.tsx';
import { useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';
import { AlarmActions } from '../views/alarm-actions.tsx';
import { AlarmContext, AlarmSummary } from '../views/alarm-panel.tsx';
import { AlarmSensor } from '../views/alarm-sensor.tsx';
import { ACTION_NAMES, StaleTag } from './alarm-table.tsx';

interface Props {
  site: string;
  id: number;
}

/** What the console cannot do at a site, and why. */
export function AccessNotice({
  access,
}: {
  access: FleetAlarm['access'] | undefined;
}): VNode | null {
  if (access === 'none') {
    return (
      <p class="notice mild">
        <strong>This site only reports its alarms.</strong> Its gateway is too old to show its
        equipment here or to take actions from here. Upgrade it, or use the site's own console.
      </p>
    );
  }
  if (access !== 'read') return null;
  return (
    <p class="notice mild">
      <strong>This site takes no actions from this manager.</strong> To allow them, add{' '}
      <code>operate: true</code> to its <code>managers</code> entry.
    </p>
  );
}

function Pending({ alarm }: { alarm: FleetAlarm }): VNode {
  const action = useAction();
  return (
    <>
      {alarm.pending.map(({ id, action: verb, user }) => (
        <div key={id} class="notice mild toolbar">
          <span class="grows">
            <strong>Pending:</strong> {ACTION_NAMES[verb]}, by {user}. It is applied when the site
            answers.
          </span>
          {action.allowed && (
            <button
              type="button"
              class="button small"
              onClick={() => action.run(`/actions/${id}/cancel`)}
            >
              Cancel
            </button>
          )}
        </div>
      ))}
      {action.failure}
    </>
  );
}

/** The manager's copy shows at once, and the site's own account joins it when it comes. */
function Details({ site, id, copy }: Props & { copy: FleetAlarm | null }): VNode {
  const version = copy
    ? [copy.changedAt, copy.operatorState, copy.pending.length, copy.stale].join()
    : '';
  const explanation = useResource<ExplanationJson>(pathAt(site, `/alarms/${id}`), {
    live: true,
    version,
  });
  const own = explanation.stale || explanation.error ? undefined : explanation.data;
  const alarm = own ?? (copy ? { ...copy, source: copy.siteSource } : explanation.data);
  const access = copy?.access;
  const mayAct = access !== 'none' && access !== 'read';
  return (
    <>
      {alarm && (
        <>
          <AlarmSummary alarm={alarm} site={site}>
            {copy && <StaleTag alarm={copy} />}
          </AlarmSummary>
          {access !== 'none' && (
            <AlarmSensor alarm={{ sensor: copy?.sensor, ...alarm }} site={site} />
          )}
          <AccessNotice access={access} />
          {copy && <Pending alarm={copy} />}
          {mayAct && <AlarmActions alarm={alarm} site={site} shelvable={access !== 'own'} />}
        </>
      )}
      <Loaded resource={access === 'none' ? { data: explanation.data } : explanation}>
        {(data) => <AlarmContext alarm={data} />}
      </Loaded>
    </>
  );
}

function Copy({ site, id }: Props): VNode {
  const copy = useResource<FleetAlarm | null>(`/fleet/alarms/${encodeURIComponent(site)}/${id}`, {
    live: true,
    every: 1000,
  });
  return <Loaded resource={copy}>{(data) => <Details site={site} id={id} copy={data} />}</Loaded>;
}

export function FleetAlarmPanel({ site, id }: Props): VNode {
  // The manager's own alarms have ids of ten digits, which tell an operator nothing.
  const title =
    id < 2 ** 31 && site !== OWN_SITE ? `Alarm ${id} at ${site}` : "The manager's alarm";
  return (
    <Drawer title={title} onClose={() => amend({ alarm: undefined, at: undefined })}>
      <Copy key={`${id} ${site}`} site={site} id={id} />
    </Drawer>
  );
}
