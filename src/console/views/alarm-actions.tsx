import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AlarmJson } from '../../alarms/json.ts';
import { hrefAt, pathAt } from '../address.ts';
import { operator, user } from '../api.ts';
import { type Action, useAction } from '../parts/notices.tsx';
import { useStore } from '../store.ts';

const SHELF_TIMES = [
  ['1h', 'for 1 hour'],
  ['4h', 'for 4 hours'],
  ['1d', 'for 1 day'],
  ['7d', 'for 7 days'],
  ['', 'until removed'],
] as const;

export function ShelfTime({
  value,
  onChange,
}: {
  value: string;
  onChange(value: string): void;
}): VNode {
  return (
    <select
      aria-label="For how long"
      value={value}
      onChange={(event) => onChange(event.currentTarget.value)}
    >
      {SHELF_TIMES.map(([time, label]) => (
        <option key={time} value={time}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function NoteField({
  value,
  onChange,
}: {
  value: string;
  onChange(value: string): void;
}): VNode {
  return (
    <input
      type="text"
      aria-label="Comment or reason"
      placeholder="Comment or reason"
      maxLength={1000}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function AcknowledgeButton({
  action,
  path,
}: {
  action: Action;
  path: string;
}): VNode | null {
  if (!action.allowed) return null;
  const click = (event: MouseEvent): void => {
    // The button is about to go, and the focus would go with it.
    const row = (event.currentTarget as Element).closest('tr');
    row?.querySelector<HTMLElement>('a.row-link')?.focus({ preventScroll: true });
    void action.run(path);
  };
  return (
    <button type="button" class="button small" disabled={action.disabled} onClick={click}>
      Acknowledge
    </button>
  );
}

interface Props {
  alarm: Pick<AlarmJson, 'id' | 'operatorState' | 'operatorClears' | 'cleared' | 'held'>;
  /** On a manager. */
  site?: string;
  /** False for the manager's own alarms, which no site can shelve. */
  shelvable?: boolean;
}

export function AlarmActions({ alarm, site, shelvable = true }: Props): VNode {
  const action = useAction();
  const name = useStore(operator);
  const named = useStore(user) !== '';
  const [note, setNote] = useState('');
  const [time, setTime] = useState('1h');
  if (!action.allowed)
    return <p class="well muted">You may only read, so you cannot act on alarms.</p>;

  const text = note.trim();
  const act = async (verb: string, body: object = { text }): Promise<void> => {
    if (await action.run(pathAt(site, `/alarms/${alarm.id}/${verb}`), body)) setNote('');
  };
  const shelve = (): Promise<void> =>
    act('shelve', { reason: text || undefined, for: time || undefined });
  const shelf = alarm.held?.by === 'shelf' ? alarm.held.name : undefined;
  const button = (label: string, click: () => unknown, style = ''): VNode => (
    <button type="button" class={`button ${style}`} disabled={action.disabled} onClick={click}>
      {label}
    </button>
  );
  const comment = (event: Event): void => {
    event.preventDefault();
    void act('comment');
  };
  return (
    <form class="well" onSubmit={comment}>
      <div class={named ? '' : 'note'}>
        <NoteField value={note} onChange={setNote} />
        {!named && (
          <input
            type="text"
            aria-label="Your name"
            placeholder="Your name"
            maxLength={64}
            value={name}
            onInput={(event) => operator.set(event.currentTarget.value)}
          />
        )}
      </div>
      <div class="toolbar">
        {alarm.operatorState === 'none'
          ? button('Acknowledge', () => act('ack'), 'primary')
          : button(alarm.operatorState === 'ack' ? 'Unacknowledge' : 'Reopen', () => act('unack'))}
        <button type="submit" class="button" disabled={action.disabled || text === ''}>
          Comment
        </button>
        {alarm.operatorState !== 'closed' && button('Mark closed', () => act('close'))}
        {alarm.operatorClears && !alarm.cleared && button('Clear', () => act('clear'))}
      </div>
      {shelvable && (
        <div class="toolbar">
          {shelf?.startsWith('alarm/') && button('Unshelve', () => act('unshelve', {}))}
          {shelf !== undefined ? (
            <a href={site ? hrefAt(site, 'shelves') : hrefAt(site, 'alarms', { state: 'shelved' })}>
              See the shelves
            </a>
          ) : (
            <>
              {button('Shelve', shelve)}
              <ShelfTime value={time} onChange={setTime} />
              <small class="muted">Keeps it from the managers.</small>
            </>
          )}
        </div>
      )}
      {action.failure}
    </form>
  );
}
