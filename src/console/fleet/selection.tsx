import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FleetAlarm } from '../../manager/fleet/alarm-page.ts';
import type { OutcomeJson } from '../../manager/operate/action-routes.ts';
import { count, plural, sentence } from '../format.ts';
import { Icon } from '../parts/icon.tsx';
import { useAction } from '../parts/notices.tsx';
import { NoteField, ShelfTime } from '../views/alarm-actions.tsx';

const MOST_CHOSEN = 500;
const MOST_REASONS = 3;

/** The alarms that an operator has ticked, on any page. */
export interface Selection {
  readonly alarms: readonly FleetAlarm[];
  has(alarm: FleetAlarm): boolean;
  set(alarms: readonly FleetAlarm[], chosen: boolean): void;
}

export const keyOf = ({ site, id }: FleetAlarm): string => `${id} ${site}`;

/** It lasts from page to page, but not into another filter, which would hide what is ticked. */
export function useSelection(filter: string): Selection {
  const [chosen, setChosen] = useState<ReadonlyMap<string, FleetAlarm>>(new Map());
  useEffect(() => setChosen(new Map()), [filter]);
  return {
    alarms: [...chosen.values()],
    has: (alarm) => chosen.has(keyOf(alarm)),
    set: (alarms, wanted) =>
      setChosen((before) => {
        const next = new Map(before);
        for (const alarm of alarms) {
          if (!wanted) next.delete(keyOf(alarm));
          else if (next.size < MOST_CHOSEN) next.set(keyOf(alarm), alarm);
        }
        return next;
      }),
  };
}

export function Tick(props: {
  selection: Selection;
  alarms: readonly FleetAlarm[];
  label: string;
}): VNode {
  const { selection, alarms, label } = props;
  return (
    <label class="tick">
      <input
        type="checkbox"
        aria-label={label}
        checked={alarms.length > 0 && alarms.every(selection.has)}
        onChange={(event) => selection.set(alarms, event.currentTarget.checked)}
      />
    </label>
  );
}

function Outcomes({
  outcomes,
  onClose,
}: {
  outcomes: readonly OutcomeJson[];
  onClose(): void;
}): VNode {
  const those = (...states: string[]): OutcomeJson[] =>
    outcomes.filter(({ state }) => states.includes(state));
  const failed = those('refused', 'outdated', 'cancelled');
  const counts = [
    [those('applied').length, 'applied'],
    [those('pending').length, 'pending until the site answers'],
    [failed.length, 'not applied'],
  ] as const;
  const reasons = [...new Set(failed.map(({ reason = '' }) => sentence(reason)))];
  return (
    <div class="toolbar" role="status">
      <div class="grows">
        <strong>
          {counts.flatMap(([n, what]) => (n > 0 ? `${count(n)} ${what}` : [])).join(', ')}.
        </strong>
        {reasons.slice(0, MOST_REASONS).map((reason) => (
          <p key={reason}>{reason}.</p>
        ))}
      </div>
      <button type="button" class="plain" aria-label="Dismiss" onClick={onClose}>
        <Icon name="close" />
      </button>
    </div>
  );
}

/** Acts on every ticked alarm, and says what came of it. */
export function SelectionBar({ selection }: { selection: Selection }): VNode | null {
  const action = useAction();
  const [note, setNote] = useState('');
  const [time, setTime] = useState('1h');
  const [outcomes, setOutcomes] = useState<OutcomeJson[]>();
  const { alarms } = selection;
  const text = note.trim() || undefined;
  const act = async (verb: string, body: object = { text }): Promise<void> => {
    const named = alarms.map(({ site, id }) => ({ site, id }));
    const answer = await action.run<OutcomeJson[]>('/actions', {
      action: verb,
      alarms: named,
      ...body,
    });
    if (!answer) return;
    setOutcomes(answer);
    setNote('');
    selection.set(alarms, false);
  };
  const button = (label: string, click: () => unknown, style = '', ready = true): VNode => (
    <button
      type="button"
      class={`button ${style}`}
      disabled={action.disabled || !ready}
      onClick={click}
    >
      {label}
    </button>
  );
  if (alarms.length === 0) {
    return outcomes ? (
      <div class="card action-bar">
        <Outcomes outcomes={outcomes} onClose={() => setOutcomes(undefined)} />
      </div>
    ) : null;
  }
  return (
    <section class="card action-bar" aria-label="Act on the chosen alarms">
      <div class="toolbar">
        <button
          type="button"
          class="plain"
          aria-label="Choose none"
          onClick={() => selection.set(alarms, false)}
        >
          <Icon name="close" />
        </button>
        <strong>{plural(alarms.length, 'alarm')}</strong>
        <NoteField value={note} onChange={setNote} />
        {button('Acknowledge', () => act('ack'), 'primary')}
        {button('Comment', () => act('comment'), '', text !== undefined)}
        {button('Mark closed', () => act('close'))}
        {alarms.some(({ operatorClears }) => operatorClears) && button('Clear', () => act('clear'))}
        {button('Shelve', () => act('shelve', { reason: text, for: time || undefined }))}
        <ShelfTime value={time} onChange={setTime} />
      </div>
      {action.failure}
    </section>
  );
}
