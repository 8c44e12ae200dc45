import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { ServerTarget } from '../../../drivers/kit/server/session.ts';
import { createSession } from '../../../drivers/redfish/session.ts';
import type { Body } from '../../../src/demo/redfish/resources.ts';
import type { SimulatedRedfish } from '../../../src/demo/redfish/service.ts';
import type { Reading } from '../../../src/model/equipment.ts';
import { interop } from '../../support/interop.ts';
import { dataPath } from '../../support/programs.ts';
import { watched } from '../../support/redfish.ts';
import { ACCOUNT, recording, recordings } from '../../support/redfish-recordings.ts';

const UNITS: Record<string, string> = { Cel: 'degrees C', RPM: 'RPM', Percent: 'percent' };
/** Its system is Critical and none of its parts is. */
const UNEXPLAINED: Record<string, string[]> = {
  'fragments/huawei-2288hv5.json': ['/redfish/v1/Systems/1'],
};

function checkReadings(readings: Reading[], expected: Body, field: string, type: string) {
  const { count, samples } = expected[field];
  const measured = readings.filter((each) => each.type === type && each.value !== null);
  // Sensors may have some that Thermal lacks, but nothing is shown twice.
  const most = Math.max(count, expected.otherForms?.[field]?.sensors?.count ?? 0);
  expect(measured.length).toBeGreaterThanOrEqual(count);
  expect(measured.length).toBeLessThanOrEqual(most);
  for (const { name, value, unit } of samples) {
    const found = measured.filter(
      (each) => each.name === name || each.name.startsWith(`${name} (`),
    );
    expect(found, name).toContainEqual(expect.objectContaining({ value, unit: UNITS[unit] }));
  }
}

const namesOf = (readings: readonly Reading[]) =>
  readings.map(({ id, name }) => `${id} ${name}`).sort();

async function sensorsOf({ url }: SimulatedRedfish) {
  const session = createSession({ host: url, ...ACCOUNT } as ServerTarget, {
    warn() {},
    progress() {},
  });
  return session.readings().finally(() => session.close());
}

interop('recordings of real BMCs', { data: true }, () => {
  const all = (): Body => JSON.parse(readFileSync(dataPath('redfish/expected.json'), 'utf8'));

  test('each gives its readings and exactly its alarms, with $expand and without, and to `sensors`', async () => {
    for (const file of recordings(true)) {
      const expected = all()[file];
      const ids: string[][] = [];
      for (const expand of [undefined, 'refused'] as const) {
        const { bmc, seen, driver, events } = await watched(
          { resources: recording(file), expand },
          { poll: '1h' },
        );
        await driver.stop();
        const readings = [...seen.readings.values()];
        checkReadings(readings, expected, 'temperatures', 'temperature');
        checkReadings(readings, expected, 'fans', 'fan');
        const faults = UNEXPLAINED[file] ?? expected.unhealthy.map(({ at }: Body) => at);
        expect([...seen.active.values()].map(({ sensor }) => sensor).sort(), file).toEqual(
          faults.sort(),
        );
        const flagged = readings.filter(({ status }) => status !== 'ok' && status !== 'unknown');
        expect(
          flagged.filter(({ id }) => !faults.includes(id)).map(({ type }) => type),
          file,
        ).toEqual([]);
        expect(new Set(readings.map(({ name }) => name)).size, file).toBe(readings.length);
        expect(events()).toEqual([]);
        if (expected.model)
          expect(
            seen.parts.map(({ model }) => model),
            file,
          ).toContain(expected.model);
        ids.push(namesOf(readings));
        if (expand) expect(namesOf(await sensorsOf(bmc)), file).toEqual(ids[0]);
      }
      expect(ids[1], file).toEqual(ids[0]);
    }
  });

  test.each([
    [
      'hpe-dl385-gen10plus-ilo5-fault.json',
      'Secondary Storage Device (Box 2:Bay 5)|drive|fault major',
    ],
    ['hpe-dl380a-gen12-ilo7.json', 'Chassis intrusion|intrusion|chassis major'],
    ['fragments/lenovo-psu-fault.json', 'PSU2|power-supply|failure major'],
  ])('%s has the type and severity that IPMI would give', async (file, alarm) => {
    expect((await watched({ resources: recording(file) })).alarms()).toEqual([alarm]);
  });

  test('a board with a fault of its own is not hidden by the faults of others', async () => {
    const resources = recording('nvidia-gb200-openbmc-fault.json');
    (resources['/redfish/v1/Chassis/CBC_1'] as Body).Status.Health = 'Warning';
    const { alarms } = await watched({ resources }, { poll: '1h' });
    expect(alarms()).toHaveLength(4);
    expect(alarms()).toContain('CBC_1|hardware| warning');
  });

  test('a drive that two forms list is one part', async () => {
    const drives = async (file: string) =>
      (await watched({ resources: recording(file) })).seen.parts.filter(
        (part) => part.class === 'drive',
      );
    expect(await drives('hpe-dl385-gen10plus-ilo5-fault.json')).toHaveLength(18);
    expect(await drives('nvidia-gb200-openbmc-fault.json')).toHaveLength(9);
    expect(await drives('supermicro-sys821ge.json')).toHaveLength(8);
  });

  test.each([
    'dell-r750-idrac9.json',
    'hpe-dl380a-gen11-ilo6.json',
    'lenovo-sr670v2-xcc.json',
    'supermicro-sys821ge.json',
  ])('%s: a quiet poll is a fifth of a walk at most, and sees a failed supply', async (file) => {
    const { bmc, seen, polls, alarms } = await watched(
      { resources: recording(file), expand: 'ignored' },
      { poll: '40ms' },
    );
    const first = { ...seen.counters };
    await polls(5);
    const since = (counter: string) =>
      (seen.counters[counter] as number) - (first[counter] as number);
    expect(since('requests') / since('polls')).toBeLessThanOrEqual((first.requests as number) / 5);
    const power = Object.values(bmc.options.resources).find((each) =>
      Array.isArray(each.PowerSupplies),
    );
    (power as Body).PowerSupplies[1].Status.Health = 'Critical';
    await polls(1);
    expect(alarms()).toEqual([expect.stringMatching(/2.*\|power-supply\|failure major$/)]);
  });
});
