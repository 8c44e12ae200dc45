import type { ComponentChildren, VNode } from 'preact';
import type { AlarmJson, AlarmReference, ExplanationJson } from '../../alarms/json.ts';
import { GATEWAY_SOURCE } from '../../model/alarm.ts';
import { amend, hrefAt, hrefWith, OWN_SITE } from '../address.ts';
import { count, dateTime, decimal, unitSymbol, words } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Drawer } from '../parts/drawer.tsx';
import { Icon } from '../parts/icon.tsx';
import { type Fact, Facts, Loaded } from '../parts/layout.tsx';
import { useResource } from '../resource.ts';
import { AlarmActions } from './alarm-actions.tsx';
import { AlarmSensor } from './alarm-sensor.tsx';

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

export function OperatorTag({
  alarm,
  named,
}: {
  alarm: Pick<AlarmJson, 'operatorState' | 'operator'>;
  named?: boolean;
}): VNode | null {
  const { operatorState, operator } = alarm;
  if (operatorState === 'none') return null;
  return (
    <span
      class="tag"
      title={operator && `By ${operator.user}${operator.text && `: ${operator.text}`}`}
    >
      <Icon name="check" />
      {operatorState === 'ack' ? 'Acknowledged' : 'Closed'}
      {named && operator && ` by ${operator.user}`}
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

function factsOf(alarm: AlarmJson & Partial<ExplanationJson>, site: string | undefined): Fact[] {
  const { threshold, source } = alarm;
  const measure = (n: number): string =>
    `${decimal(n)} ${unitSymbol(threshold?.unit ?? '')}`.trim();
  return [
    [
      'Site',
      site === OWN_SITE
        ? 'The manager itself'
        : site && (
            <a key="site" href={hrefAt(site, 'alarms')}>
              {site}
            </a>
          ),
    ],
    [
      'Source',
      source === GATEWAY_SOURCE
        ? source
        : source && (
            <a key="source" href={hrefAt(site, 'equipment', { source })}>
              {source}
            </a>
          ),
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
    ['Note', alarm.operatorState !== 'none' && alarm.operator?.text],
    ['What to do', alarm.repairAdvice],
  ];
}

/** What the alarm is, with more tags as children. */
export function AlarmSummary(props: {
  alarm: AlarmJson;
  site?: string;
  children?: ComponentChildren;
}): VNode {
  const { alarm, site } = props;
  return (
    <section>
      <span class="tags">
        <AlarmBadge alarm={alarm} />
        <HoldTag held={alarm.held} />
        <OperatorTag alarm={alarm} named />
        {props.children}
      </span>
      <p class="headline">{alarm.text}</p>
      <Facts facts={factsOf(alarm, site)} />
    </section>
  );
}

/** What surrounds the alarm: causes, delivery and history. */
export function AlarmContext({ alarm }: { alarm: ExplanationJson }): VNode {
  return (
    <>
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
}

function Details({ id }: { id: number }): VNode {
  const explanation = useResource<ExplanationJson>(`/alarms/${id}`, { live: true });
  const details = (alarm: ExplanationJson): VNode => (
    <>
      <AlarmSummary alarm={alarm} />
      <AlarmSensor alarm={alarm} />
      <AlarmActions alarm={alarm} />
      <AlarmContext alarm={alarm} />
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
