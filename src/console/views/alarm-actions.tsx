import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AlarmJson } from '../../alarms/json.ts';
import { href } from '../address.ts';
import { operator } from '../api.ts';
import { useAction } from '../parts/notices.tsx';
import { useStore } from '../store.ts';

const SHELF_TIMES = [
  ['1h', 'for 1 hour'],
  ['4h', 'for 4 hours'],
  ['1d', 'for 1 day'],
  ['7d', 'for 7 days'],
  ['', 'until removed'],
] as const;

export function AlarmActions({ alarm }: { alarm: AlarmJson }): VNode {
  const action = useAction();
  const name = useStore(operator);
  const [note, setNote] = useState('');
  const [time, setTime] = useState('1h');
  if (!action.allowed)
    return <p class="well muted">This token may only read, so it cannot act on alarms.</p>;

  const text = note.trim();
  const act = async (verb: string, body: object = { text }): Promise<void> => {
    if (await action.run(`/alarms/${alarm.id}/${verb}`, body)) setNote('');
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
      <div class="note">
        <input
          type="text"
          aria-label="Comment or reason"
          placeholder="Comment or reason"
          maxLength={1000}
          value={note}
          onInput={(event) => setNote(event.currentTarget.value)}
        />
        <input
          type="text"
          aria-label="Your name"
          placeholder="Your name"
          maxLength={64}
          value={name}
          onInput={(event) => operator.set(event.currentTarget.value)}
        />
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
      <div class="toolbar">
        {shelf === `alarm/${alarm.id}` && button('Unshelve', () => act('unshelve', {}))}
        {shelf !== undefined ? (
          <a href={href('alarms', { state: 'shelved' })}>See the shelves</a>
        ) : (
          <>
            {button('Shelve', shelve)}
            <select
              aria-label="How long to shelve it"
              value={time}
              onChange={(event) => setTime(event.currentTarget.value)}
            >
              {SHELF_TIMES.map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
                </option>
              ))}
            </select>
            <small class="muted">Keeps it from the managers.</small>
          </>
        )}
      </div>
      {action.failure}
    </form>
  );
}
