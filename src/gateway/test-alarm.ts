import * as z from 'zod';
import { choice, duration } from '../config/values.ts';
import { type Actor, GATEWAY_SOURCE } from '../model/alarm.ts';
import { sleep } from '../model/clock.ts';
import type { Consumer } from '../model/consumer.ts';
import { SEVERITIES } from '../model/severity.ts';
import { type TestOutcome, testOutcome } from '../outputs/status.ts';
import type { GatewayCore } from './context.ts';
import type { GatewayOutputs } from './outputs.ts';

export const testAlarmRequest = z.strictObject({
  severity: choice(SEVERITIES).prefault('warning'),
  timeout: duration({ max: '100s' }).prefault('10s').describe('How long to wait for confirmations'),
});

export const testAlarmResult = z.object({
  managers: z.array(testOutcome),
  outputs: z.array(testOutcome),
});
export type TestAlarmResult = z.output<typeof testAlarmResult>;

export const TEST_ALARM_TYPE = {
  type: 'test-alarm',
  description: 'An operator tests delivery',
  clears: true,
};
const KEY = { resource: 'gateway', type: TEST_ALARM_TYPE.type };
const LOOK_EVERY = 10;

export async function testAlarm(
  core: GatewayCore,
  outputs: GatewayOutputs,
  { severity, timeout }: z.output<typeof testAlarmRequest>,
  actor: Actor,
  stopping: AbortSignal,
): Promise<TestAlarmResult> {
  const { alarms, clock, journal } = core;
  const consumers = [...core.consumers.values()];
  const followOutputs = await outputs.watchTestAlarm(severity, timeout, stopping);
  const start = clock.monotonic();
  // One commit holds both, so that no crash can leave a test alarm standing.
  const spans = await journal.attempt((tx) => {
    const before = consumers.map(({ feed }) => feed.last);
    const text = `Test alarm from ${actor.user}; no action is needed`;
    alarms.observe(tx, GATEWAY_SOURCE, [
      { kind: 'raise', ...KEY, severity, text, eventType: 'other', probableCause: 'other' },
    ]);
    alarms.observe(tx, GATEWAY_SOURCE, [{ kind: 'clear', ...KEY }]);
    return consumers.map(({ feed }, at) => ({ from: (before[at] as number) + 1, to: feed.last }));
  });

  const follow = async ({ name, delivery, feed }: Consumer, at: number): Promise<TestOutcome> => {
    const { from, to } = spans[at] as { from: number; to: number };
    if (to < from)
      return { name, result: 'not-forwarded', milliseconds: null, backlog: feed.backlog };
    while (!(feed.isConfirmed(from) && feed.isConfirmed(to))) {
      if (stopping.aborted || clock.monotonic() - start >= timeout) {
        return { name, result: 'unconfirmed', milliseconds: null, backlog: feed.backlog };
      }
      await sleep(clock, LOOK_EVERY, stopping);
    }
    const milliseconds = Math.round(clock.monotonic() - start);
    return {
      name,
      result: delivery === 'trap' ? 'sent' : 'confirmed',
      milliseconds,
      backlog: feed.backlog,
    };
  };
  const [managers, ofOutputs] = await Promise.all([
    Promise.all(consumers.map(follow)),
    followOutputs(),
  ]);
  return { managers, outputs: ofOutputs };
}
