import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ServiceStateJson } from '../../alarms/json.ts';
import { dateTime } from '../format.ts';
import { useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';
import { NoteField, ShelfTime } from './alarm-actions.tsx';

/** Whether a source is out of service, with the way to change that. */
export function ServiceState({ source }: { source: string }): VNode {
  const states = useResource<ServiceStateJson[]>('/service-states', { live: true, every: 10_000 });
  const action = useAction();
  const [reason, setReason] = useState('');
  const [time, setTime] = useState('4h');
  const state = states.data?.find(({ name }) => name === source);
  const path = `/sources/${encodeURIComponent(source)}`;
  const takeOut = (event: Event): void => {
    event.preventDefault();
    void action.run(`${path}/out-of-service`, {
      reason: reason.trim() || undefined,
      for: time || undefined,
    });
  };
  const out = state?.administrativeState === 'out-of-service';
  return (
    <>
      {out && (
        <div class="notice mild toolbar">
          <span class="grows">
            <strong>Out of service{state.until && ` until ${dateTime(state.until)}`}</strong>, so
            its alarms are held back. {state.reason}
          </span>
          {action.allowed && (
            <button
              type="button"
              class="button small"
              disabled={action.disabled}
              onClick={() => action.run(`${path}/in-service`)}
            >
              Put back in service
            </button>
          )}
        </div>
      )}
      {!out && action.allowed && (
        <details>
          <summary>Take out of service</summary>
          <form class="toolbar" onSubmit={takeOut}>
            <NoteField value={reason} onChange={setReason} />
            <ShelfTime value={time} onChange={setTime} />
            <button type="submit" class="button" disabled={action.disabled}>
              Hold its alarms back
            </button>
          </form>
        </details>
      )}
      {action.failure}
    </>
  );
}
