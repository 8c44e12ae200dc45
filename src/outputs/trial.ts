/** Two ways to try outputs: follow a real alarm through all of them, or hand one a sample. */
import { randomUUID } from 'node:crypto';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import { sleep } from '../model/clock.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { PublishedAlarm } from '../model/published.ts';
import type { Severity } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { restate } from './cursors/restate.ts';
import { ownSite } from './host.ts';
import { definitionOf, type OutputEntry } from './index.ts';
import type { Item } from './output.ts';
import type { Outputs } from './outputs.ts';
import { TEST_TYPE } from './own-alarms.ts';
import { Selection } from './selection.ts';
import type { TestOutcome } from './status.ts';

const LOOK_EVERY = 10;

function resultOf(entry: OutputEntry): TestOutcome['result'] {
  return definitionOf(entry).unconfirmed?.(entry) ? 'sent' : 'confirmed';
}

export function testAlarmOf(outputs: Outputs, severity: Severity, user: string): PublishedAlarm {
  const { role, clock } = outputs.host;
  const time = timestamp(clock.now());
  return {
    ...{
      id: 2 ** 32 - 256,
      site: ownSite(outputs.host),
      source: GATEWAY_SOURCE,
      qualifier: '',
    },
    ...{ resource: role, type: TEST_TYPE, severity, eventType: 'other', probableCause: 'other' },
    text: `Test alarm from ${user}; no action is needed`,
    ...{ raisedAt: time, changedAt: time, operatorState: 'none' },
  };
}

/**
 * Call before a test alarm is raised, and call the result once it has cleared. That says for each
 * output whether both got through.
 */
export function watchTestAlarm(
  outputs: Outputs,
  severity: Severity,
  timeout: number,
  stopping: AbortSignal,
): () => Promise<TestOutcome[]> {
  const { clock, lastOf } = outputs.host;
  const alarm = testAlarmOf(outputs, severity, '');
  const start = clock.monotonic();
  const all = outputs.configured.map(({ entry, running }) => ({
    ...{ entry, running },
    before: { refused: running.status().refused, last: lastOf(running.options.key) },
  }));
  const follow = async ({ entry, running, before }: (typeof all)[number]): Promise<TestOutcome> => {
    const { cursor, key } = running.options;
    const outcome = (result: TestOutcome['result'], milliseconds: number | null): TestOutcome => ({
      ...{ name: entry.name, result, milliseconds },
      backlog: cursor.backlog,
    });
    const through = lastOf(key);
    const selection = new Selection(entry, clock);
    if (through === before.last || entry.after || !selection.fits(alarm) || !selection.isOpen()) {
      return outcome('not-forwarded', null);
    }
    while (cursor.position < through) {
      if (stopping.aborted || clock.monotonic() - start >= timeout)
        return outcome('unconfirmed', null);
      await sleep(clock, LOOK_EVERY, stopping);
    }
    if (running.status().refused > before.refused) return outcome('unconfirmed', null);
    return outcome(resultOf(entry), Math.round(clock.monotonic() - start));
  };
  return () => Promise.all(all.map(follow));
}

/** Hands one output a raise and its clear, past its selection and its backlog. Nothing is stored. */
export async function sendSample(
  outputs: Outputs,
  name: string,
  alarm: PublishedAlarm,
): Promise<TestOutcome> {
  const { entry, running } = outputs.named(name);
  const { clock } = outputs.host;
  const start = clock.monotonic();
  const id = randomUUID();
  const { raisedAt } = alarm;
  const items: Item[] =
    definitionOf(entry).follows === 'list'
      ? [{ id, state: 'cleared', alarm, ending: { time: raisedAt }, offered: [] }]
      : (['raised', 'cleared'] as const).map((kind, at) => {
          const notification = restate(alarm, kind, raisedAt);
          const occurrence = { id, raisedAt, sequence: at + 1, serial: 0 };
          return { notification, occurrence, body: JSON.stringify(notification) };
        });
  try {
    for (const item of items) await running.write([item]);
  } catch (error) {
    throw new TraplineError('unavailable', `output ${name}: ${messageOf(error)}`);
  }
  const milliseconds = Math.round(clock.monotonic() - start);
  return { name, result: resultOf(entry), milliseconds, backlog: running.options.cursor.backlog };
}
