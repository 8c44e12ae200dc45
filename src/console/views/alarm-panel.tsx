import type { VNode } from 'preact';
import type { AlarmJson, AlarmReference, ExplanationJson } from '../../alarms/json.ts';
import { amend, href, hrefWith } from '../address.ts';
import { count, dateTime, decimal, unitSymbol, words } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Drawer } from '../parts/drawer.tsx';
import { Icon } from '../parts/icon.tsx';
import { type Fact, Facts, Loaded } from '../parts/layout.tsx';
import { useResource } from '../resource.ts';
import { AlarmActions } from './alarm-actions.tsx';

const MOST_LINKED = 10;

const DONE: Record<ExplanationJson['operatorHistory'][number]['action'], string> = {
  ack: 'Acknowledged',
  unack: 'Acknowledgement withdrawn',
  close: 'Closed',
  clear: 'Cleared',
  comment: 'Comment',
};

const DELIVERY: Record<ExplanationJson['managers'][number]['state'], string> = {
  confirmed: 'Confirmed',
  sent: 'Sent once',
  unconfirmed: 'Stored, not confirmed yet',
  held: 'Held back',
  filtered: 'Left out by its filter',
  consequence: 'Left out: it gets root causes alone',
  suspended: 'Forwarding is suspended',
  'off-schedule': 'Outside its schedule',
  'not-sent': 'Not sent',
};

export function AlarmBadge({ alarm }: { alarm: Pick<AlarmJson, 'severity' | 'cleared'> }): VNode {
  return alarm.cleared ? <Badge tone="good" label="cleared" /> : <Badge tone={alarm.severity} />;
}

function describeHold({ by, name, until }: NonNullable<AlarmJson['held']>): string {
  return `${words(by)} “${name}”${until ? `, until ${dateTime(until)}` : ''}`;
}

export function HoldTag({ held }: { held: AlarmJson['held'] }): VNode | null {
  if (!held) return null;
  return (
    <span class="tag" title={describeHold(held)}>
      <Icon name="shelf" />
      {held.by === 'shelf' ? 'Shelved' : 'Held back'}
    </span>
  );
}

function Linked({ title, alarms }: { title: string; alarms: AlarmReference[] }): VNode | null {
  if (alarms.length === 0) return null;
  return (
    <section>
      <h3>{title}</h3>
      <ul class="linked">
        {alarms.slice(0, MOST_LINKED).map((alarm) => (
          <li key={alarm.id}>
            <AlarmBadge alarm={alarm} />
            <div>
              <a href={hrefWith({ alarm: alarm.id })}>{alarm.text || alarm.type}</a>
              <small>
                {alarm.source} · {alarm.resource}
              </small>
            </div>
          </li>
        ))}
        {alarms.length > MOST_LINKED && (
          <li class="muted">and {count(alarms.length - MOST_LINKED)} more</li>
        )}
      </ul>
    </section>
  );
}

function History({ alarm }: { alarm: ExplanationJson }): VNode {
  const steps = [
    ...alarm.operatorHistory.map(({ time, action, user, text }) => ({
      time,
      tone: '',
      title: `${DONE[action]} by ${user}`,
      text,
    })),
    ...alarm.holds.flatMap(({ time, released, ...hold }) => {
      const held = { time, tone: 'quiet', title: 'Held back', text: describeHold(hold) };
      return released ? [{ ...held, time: released, title: 'Released' }, held] : [held];
    }),
    ...alarm.history.map(({ time, severity, text }, at) => {
      if (severity === 'cleared') return { time, tone: 'good', title: 'Cleared', text };
      const before = alarm.history[at + 1]?.severity ?? 'cleared';
      return {
        time,
        tone: severity,
        title: `${before === 'cleared' ? 'Raised' : 'Changed'}: ${severity}`,
        text,
      };
    }),
  ].sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  return (
    <section>
      <h3>History</h3>
      <ol class="timeline">
        {steps.map(({ time, tone, title, text }, at) => (
          <li key={steps.length - at} class={tone}>
            <time dateTime={time}>{dateTime(time)}</time>
            {title}
            <p>{text}</p>
          </li>
        ))}
      </ol>
    </section>
  );
}

function factsOf(alarm: ExplanationJson): Fact[] {
  const { threshold, source } = alarm;
  const measure = (n: number): string =>
    `${decimal(n)} ${unitSymbol(threshold?.unit ?? '')}`.trim();
  return [
    [
      'Source',
      <a key="source" href={href('equipment', { source })}>
        {source}
      </a>,
    ],
    ['Resource', alarm.resource],
    ['Type', alarm.qualifier ? `${alarm.type} · ${alarm.qualifier}` : alarm.type],
    ['Event type', alarm.eventType !== 'other' && words(alarm.eventType)],
    ['Probable cause', alarm.probableCause !== 'other' && words(alarm.probableCause)],
    ['Specific problem', alarm.specificProblem],
    [
      'Reading',
      threshold &&
        `${measure(threshold.observed)}, against a threshold of ${measure(threshold.threshold)}`,
    ],
    ['Raised', dateTime(alarm.raisedAt)],
    ['Held back by', alarm.held && describeHold(alarm.held)],
    ['Handling', alarm.handling && words(alarm.handling.state)],
    ['What to do', alarm.repairAdvice],
  ];
}

function Details({ id }: { id: number }): VNode {
  const explanation = useResource<ExplanationJson>(`/alarms/${id}`, { live: true });
  const details = (alarm: ExplanationJson): VNode => (
    <>
      <section>
        <span class="tags">
          <AlarmBadge alarm={alarm} />
          <HoldTag held={alarm.held} />
          {alarm.operatorState !== 'none' && (
            <span class="tag">
              <Icon name="check" />
              {alarm.operatorState === 'ack' ? 'Acknowledged' : 'Closed'} by {alarm.operator?.user}
            </span>
          )}
        </span>
        <p class="headline">{alarm.text}</p>
        <Facts facts={factsOf(alarm)} />
      </section>
      <AlarmActions alarm={alarm} />
      <Linked title="Root cause" alarms={alarm.root ? [alarm.root] : []} />
      <Linked title="It explains" alarms={alarm.impacted} />
      {alarm.managers.length > 0 && (
        <section>
          <h3>Delivery</h3>
          <Facts facts={alarm.managers.map(({ name, state }) => [name, DELIVERY[state]])} />
        </section>
      )}
      <History alarm={alarm} />
      <Linked title="Raised at about the same time" alarms={alarm.related} />
    </>
  );
  return <Loaded resource={explanation}>{details}</Loaded>;
}

export function AlarmPanel({ id }: { id: number }): VNode {
  return (
    <Drawer title={`Alarm ${id}`} onClose={() => amend({ alarm: undefined })}>
      <Details key={id} id={id} />
    </Drawer>
  );
}
