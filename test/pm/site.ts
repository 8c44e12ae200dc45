import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import type { Notification } from '../../src/model/notification.ts';
import type { FileJson, RegisterJson } from '../../src/pm/json.ts';
import { ManualClock } from '../support/clock.ts';
import { until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import { contextOf, played, playedGateway } from '../support/scripted-source.ts';

export const T0 = Date.UTC(2026, 2, 14, 9);
export const QUARTER = 900_000;

export async function site(pm: object = {}, { clock = new ManualClock(T0), dir = tempDir() } = {}) {
  const started = await playedGateway({ sources: [played('radio')], pm }, { clock, dir });
  const changes: Notification[] = [];
  started.core.alarms.onChange((each) => changes.push(...each));
  const sample = (time: number, errored: number, more: object = {}) =>
    contextOf('radio').samples([
      {
        kind: 'second',
        point: 'hop',
        end: 'near',
        time,
        blocks: 1000,
        errored,
        defect: false,
        ...more,
      },
    ]);
  return {
    ...started,
    clock,
    changes,
    sample,
    /** Lets seconds pass, and then sends their samples. */
    async pass(seconds: number, errored: (second: number) => number = () => 0) {
      const from = clock.now();
      await clock.advance(seconds * 1000);
      for (let at = 0; at < seconds; at++) sample(from + at * 1000, errored(at));
      await clock.advance(0);
    },
    quarters: () => started.api.get<RegisterJson[]>('/pm', { period: '15m' }),
    level: (value: number | null) =>
      contextOf('radio').readings([
        {
          id: 'rsl',
          name: 'rsl',
          type: 'level',
          value,
          unit: 'dBm',
          status: 'ok',
          states: [],
          thresholds: {},
        },
      ]),
    async csv(name: string) {
      return gunzipSync(await buffer(await started.api.stream(`/files/${name}`)))
        .toString()
        .trim()
        .split('\r\n');
    },
  };
}

export const said = (changes: Notification[]) =>
  changes.map(
    (each) =>
      `${each.kind} ${'alarm' in each ? each.alarm.type : 'event' in each ? each.event.type : ''} ${(each.time - T0) / 1000}`,
  );

/** Lets the jobs look at the time, and waits for this many files. */
export async function waiting({ api, clock }: Awaited<ReturnType<typeof site>>, count: number) {
  await clock.advance(5000);
  return until(async () => {
    const files = await api.get<FileJson[]>('/files');
    return files.length === count && files;
  });
}
