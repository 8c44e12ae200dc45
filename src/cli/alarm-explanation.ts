import type { AlarmReference, ExplanationJson } from '../alarms/json.ts';
import { print, styleOf } from './output.ts';

const DELIVERY: Record<ExplanationJson['managers'][number]['state'], string> = {
  confirmed: 'confirmed',
  sent: 'sent once; this manager confirms nothing',
  unconfirmed: 'not confirmed yet',
  held: 'not sent: held back',
  filtered: 'not sent: outside its filter',
  consequence: 'not sent: it has the root cause',
  suspended: 'not sent: forwarding is suspended',
  'off-schedule': 'not sent: outside its schedule',
  'not-sent': 'not sent: raised before it subscribed',
};

/** `2026-03-14 09:00:00`, from RFC 3339 in UTC. */
export function shortTime(time: string): string {
  return time.slice(0, 19).replace('T', ' ');
}

export function describeHold({ by, name }: { by: string; name: string }): string {
  if (by === 'not-alarmed') return 'a severity profile';
  if (by === 'correlation') return `correlation on ${name}`;
  return by === 'shelf' ? `shelf ${name}` : `${by} rule ${name}`;
}

function describeAlarm({ id, severity, cleared, source, resource, type }: AlarmReference): string {
  return `${id} ${cleared ? 'cleared' : severity} ${source} ${resource} ${type}`;
}

function field(label: string, value: string | false | undefined): void {
  if (value) print(`  ${label.padEnd(16)}${value}`);
}

function section(title: string, lines: readonly string[]): void {
  if (lines.length === 0) return;
  print();
  print(title, 'bold');
  for (const line of lines) print(`  ${line}`);
}

export function printExplanation(alarm: ExplanationJson): void {
  const { held, threshold, operator, handling } = alarm;
  const until = (time: string | undefined): string => (time ? ` until ${shortTime(time)}` : '');
  const state = alarm.cleared ? 'cleared' : alarm.severity;
  print(`Alarm ${alarm.id}, ${state}: ${alarm.text}`, styleOf(state) ?? 'bold');
  field('Source', alarm.source);
  field('Resource', alarm.resource);
  field('Type', alarm.qualifier ? `${alarm.type} (${alarm.qualifier})` : alarm.type);
  field('Cause', `${alarm.probableCause} (${alarm.eventType})`);
  field('Problem', alarm.specificProblem);
  field('Severity', alarm.equipmentSeverity && `the equipment says ${alarm.equipmentSeverity}`);
  field('Trend', !alarm.cleared && alarm.trend);
  field(
    'Threshold',
    threshold &&
      `${threshold.observed}, at or ${threshold.direction === 'up' ? 'above' : 'below'} ${threshold.threshold} ${threshold.unit ?? ''}`,
  );
  field('Raised', `${shortTime(alarm.raisedAt)} UTC`);
  field('Operator', operator && `${alarm.operatorState} by ${operator.user}`);
  field('Cleared by', alarm.operatorClears && `an operator: trapline alarms clear ${alarm.id}`);
  field('Held back', held && `by ${describeHold(held)}${until(held.until)}`);
  field(
    'Handling',
    handling &&
      `${handling.state}${until(handling.until)} (${handling.layer} alarm on ${handling.resource})`,
  );
  field('Root cause', alarm.root && describeAlarm(alarm.root));
  field('Repair advice', alarm.repairAdvice);
  section('Impacted', alarm.impacted.map(describeAlarm));
  section('Related', alarm.related.map(describeAlarm));
  section(
    'Managers',
    alarm.managers.map(({ name, state }) => `${name.padEnd(15)} ${DELIVERY[state]}`),
  );
  const history = [
    ...alarm.holds.flatMap(({ time, released, ...hold }) => {
      const text = `by ${describeHold(hold)}`;
      const held = { time, what: 'held', text };
      return released ? [{ time: released, what: 'released', text }, held] : [held];
    }),
    ...alarm.operatorHistory.map(({ time, action, user, system, text }) => ({
      time,
      what: action,
      text: `${user} (${system})${text && `: ${text}`}`,
    })),
    ...alarm.history.map(({ time, severity, text }) => ({ time, what: severity, text })),
  ].sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  section(
    'History (UTC, newest first)',
    history.map(({ time, what, text }) => `${shortTime(time)}  ${what.padEnd(13)} ${text}`),
  );
}
