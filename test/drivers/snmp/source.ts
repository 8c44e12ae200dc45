import { onTestFinished } from 'vitest';
import { SimulatedAgent } from '../../../src/demo/plant/agent.ts';
import { toStored, type Varbind } from '../../../src/snmp/varbind.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { until } from '../../support/process.ts';
import { type Recording, startDriver } from '../../support/radio.ts';
import { varbindsOf } from './recordings.ts';

/** `objects` may be lines of `OID|TYPE|VALUE`. */
export async function startAgent(objects: string | readonly Varbind[]) {
  const varbinds = typeof objects === 'string' ? varbindsOf(objects.replace(/^ +/gm, '')) : objects;
  const agent = await SimulatedAgent.start('public', varbinds);
  onTestFinished(() => agent.close());
  return agent;
}

export async function startSource(
  agent: Pick<SimulatedAgent, 'port'>,
  settings: Record<string, unknown> = {},
  recording: Recording = recordingContext(),
) {
  const where = { type: 'snmp', host: '127.0.0.1', port: agent.port, community: 'public' };
  const source = await startDriver({ ...where, poll: '50ms', ...settings }, recording);
  const { seen } = source;
  return {
    ...source,
    /** Waits until a poll that began after this call has been committed. */
    async polled() {
      const from = seen.counters.polls ?? 0;
      await until(() => (seen.counters.polls ?? 0) >= from + 2, 'a poll', 20_000);
    },
    trap: (trapOid: string, varbinds: readonly Varbind[] = []) =>
      seen.trapHandlers.at(-1)!({
        address: '127.0.0.1',
        port: 162,
        version: '2c',
        trapOid,
        varbinds: varbinds.map(toStored),
      }),
    events: () => seen.observations.flatMap((each) => (each.kind === 'event' ? each : [])),
  };
}
