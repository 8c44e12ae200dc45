import { onTestFinished } from 'vitest';
import { ipmiSource } from '../../drivers/ipmi/config.ts';
import { createDriver } from '../../drivers/ipmi/index.ts';
import type { Observation } from '../../src/model/observation.ts';
import { recordingContext } from './driver-context.ts';
import { until } from './process.ts';

type Recording = ReturnType<typeof recordingContext>;

/** Runs the IPMI driver until its first poll is judged. Pass `recording` again for a restart. */
export async function runIpmiDriver(
  peer: { options: object },
  settings: object = {},
  recording: Recording = recordingContext('srv'),
) {
  const { context, seen } = recording;
  const source = { name: 'srv', type: 'ipmi', poll: '30ms', selPoll: '15ms', ...peer.options };
  const driver = createDriver(ipmiSource.parse({ ...source, ...settings }), context);
  onTestFinished(() => driver.stop());
  seen.parts = [];
  seen.trapHandlers.length = 0;
  await driver.start();
  await until(
    () => seen.parts.length > 0,
    () => `a first poll; logged ${seen.logged}`,
  );
  const told = () => seen.observations.filter(({ kind }) => kind !== 'link');
  return {
    driver,
    recording,
    seen,
    told,
    /** `kind severity resource`, for each observation. */
    story: () => told().map(brief),
    raws: () => told().flatMap((each) => ('raw' in each && each.raw) || []),
    reading: (name: string) => [...seen.readings.values()].find((each) => each.name === name)!,
    /** Waits until two polls that began after this call are over. */
    async settle() {
      const polls = seen.counters.polls ?? 0;
      await until(() => seen.counters.polls! >= polls + 4, 'further polls');
    },
  };
}

export function brief(observation: Observation) {
  const { kind, severity, resource } = observation as {
    kind: string;
    severity?: string;
    resource?: string;
  };
  return [kind, severity, resource?.replace('srv/', '')].filter(Boolean).join(' ');
}

/** A system event record, whose id and time the log fills in. */
export function selRecord(
  sensorType: number,
  number: number,
  eventType: number,
  data: number[],
  generator = [0x20, 0],
) {
  const [data1 = 0, data2 = 0xff, data3 = 0xff] = data;
  return Buffer.from([
    0,
    0,
    2,
    0,
    0,
    0,
    0,
    ...generator,
    4,
    sensorType,
    number,
    eventType,
    data1,
    data2,
    data3,
  ]);
}
