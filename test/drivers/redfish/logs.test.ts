import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LogReader } from '../../../drivers/redfish/logs/reader.ts';
import type { Place } from '../../../drivers/redfish/logs/seen.ts';
import type { Connection } from '../../../drivers/redfish/service/connection.ts';
import { builtInServer } from '../../../src/demo/redfish/built-in.ts';
import { type Body, page, ROOT } from '../../../src/demo/redfish/resources.ts';
import { interop } from '../../support/interop.ts';
import { until } from '../../support/process.ts';
import { dataPath } from '../../support/programs.ts';
import { logEntry, SEL, watched } from '../../support/redfish.ts';
import { recording } from '../../support/redfish-recordings.ts';

const range = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => from + index);

function withLog(Members: Body[]) {
  const resources = builtInServer();
  Object.assign(resources[ROOT + SEL] as Body, { Members });
  return resources;
}

/** A log without HTTP, and a reader that `restart` replaces while its place is kept. */
function follower(list: () => Body[], pageSize: number, linksOnly = false) {
  const service = { uri: 'log', name: 'SEL', entries: ROOT + SEL, main: true, capacity: undefined };
  const state = { requests: 0, place: undefined as Place | undefined, missed: 0 };
  const get = async (path: string) => {
    state.requests++;
    const all = list();
    if (path.startsWith(`${service.entries}/`))
      return all.find((each) => each['@odata.id'] === path);
    const Members = linksOnly ? all.map((each) => ({ '@odata.id': each['@odata.id'] })) : all;
    return page({ Members }, service.entries, Number(/skip=(\d+)/.exec(path)?.[1] ?? 0), pageSize);
  };
  const connection = { get, root: async () => ({}), concurrency: 2 } as unknown as Connection;
  let reader = new LogReader(connection, service);
  return {
    state,
    restart() {
      reader = new LogReader(connection, service);
    },
    async look() {
      const { fresh, place, missed } = await reader.look(state.place, false);
      reader.taken();
      state.place = place ?? state.place;
      state.missed += Number(missed === true);
      return fresh.map(({ message }) => message);
    },
  };
}

describe('the place in a log', () => {
  test('each entry is found once through restarts, wraps and clears, whatever the order and ids', async () => {
    const shape = fc
      .record({
        order: fc.constantFrom('oldest first', 'newest first', 'as text'),
        ids: fc.constantFrom('rising', 'restarting', 'gaps', 'words', 'positions'),
        clock: fc.constantFrom('right', 'backwards', 'unset'),
        pageSize: fc.constantFrom(2, 5, 100),
      })
      .filter(({ ids, clock }) => ids !== 'positions' || clock !== 'unset');
    const step = fc.record({
      add: fc.nat(14),
      clear: fc.nat(5).map((roll) => roll === 0),
      restart: fc.boolean(),
    });
    const property = fc.asyncProperty(
      shape,
      fc.array(step, { maxLength: 10 }),
      async ({ order, ids, clock, pageSize }, steps) => {
        let log: { serial: number; own: number }[] = [];
        let [serial, own] = [95, 0];
        const list = () => {
          const entries = log.map((each, index) => {
            const id = {
              rising: each.serial,
              restarting: each.own,
              gaps: each.serial ** 2,
              words: `e${(each.serial * 7919) % 1009}`,
              positions: index + 1,
            }[ids];
            const time = {
              right: 1.7e12 + each.serial * 1000,
              backwards: 1.7e12 - (each.serial % 7) * 1000,
              unset: 0,
            }[clock];
            return logEntry(id, {
              Message: `entry ${each.serial}`,
              Created: new Date(time).toISOString(),
            });
          });
          return order === 'as text'
            ? entries.sort((a, b) => a.Id.localeCompare(b.Id))
            : order === 'newest first'
              ? entries.reverse()
              : entries;
        };
        const reader = follower(list, pageSize);
        await reader.look();
        for (const { add, clear, restart } of steps) {
          if (clear) [log, own] = [[], 0];
          const before = serial;
          log = [...log, ...range(1, add).map(() => ({ serial: ++serial, own: ++own }))].slice(-12);
          if (restart) reader.restart();
          const found = await reader.look();
          // A wrap in the middle of a log sorted as text shows only to a thorough look.
          for (let looks = 0; order === 'as text' && looks < 20; looks++)
            found.push(...(await reader.look()));
          const wanted = log
            .filter((each) => each.serial > before)
            .map((each) => `entry ${each.serial}`);
          expect(ids === 'words' ? found.sort() : found).toEqual(
            ids === 'words' ? wanted.sort() : wanted,
          );
        }
      },
    );
    await fc.assert(property, { seed: 17, numRuns: 150 });
  });

  test('of a huge newest-first log, only the pages with news are read', async () => {
    const log = range(1, 20_000)
      .reverse()
      .map((id) => logEntry(id));
    const reader = follower(() => log, 50);
    await reader.look();
    for (const [from, to] of [
      [20_001, 20_070],
      [20_071, 20_071],
      [20_072, 20_200],
    ] as const) {
      log.unshift(
        ...range(from, to)
          .reverse()
          .map((id) => logEntry(id)),
      );
      reader.restart();
      expect(await reader.look()).toEqual(range(from, to).map((id) => `entry ${id}`));
    }
    expect([reader.state.requests, reader.state.missed]).toEqual([7, 0]);
  });

  test('of a huge oldest-first log, the end is read', async () => {
    const log = range(1, 8000).map((id) => logEntry(id));
    const reader = follower(() => log, 1000);
    await reader.look();
    log.splice(7000, 200);
    log.push(logEntry(8001));
    expect(await reader.look()).toEqual(['entry 8001']);
    expect(reader.state.place?.marks.length).toBeLessThan(5100 * 12);
  });

  test('a log of links is followed without reading its old entries, and through a clear', async () => {
    let log = range(1, 300).map((id) => logEntry(id));
    const reader = follower(() => log, 1000, true);
    await reader.look();
    log.push(logEntry(301), logEntry(302));
    expect(await reader.look()).toEqual(['entry 301', 'entry 302']);
    expect(reader.state.requests).toBeLessThan(12);
    log = range(1, 3).map((id) => logEntry(id, { Message: `later ${id}` }));
    expect(await reader.look()).toEqual(['later 1', 'later 2', 'later 3']);
  });

  test('a log that is empty while its BMC starts repeats nothing', async () => {
    const whole = range(1, 200).map((id) => logEntry(id));
    let log = whole;
    const reader = follower(() => log, 1000);
    await reader.look();
    log = [];
    await reader.look();
    log = [...whole, logEntry(201)];
    expect([await reader.look(), reader.state.missed]).toEqual([['entry 201'], 0]);
  });
});

describe('entries as events', () => {
  test('IE 168: every page is read; CR 29, 50: no entry is an alarm', async () => {
    const { bmc, texts, events, polls, everRaised } = await watched({
      resources: withLog(range(1, 7).map((id) => logEntry(id, { Severity: 'Critical' }))),
      pageSize: 3,
    });
    bmc.at(SEL).Members.push(
      logEntry(8, {
        Severity: 'Critical',
        SensorType: 'Power Supply / Converter',
        EntryCode: 'Assert',
      }),
      logEntry(9),
    );
    await polls(3);
    expect(texts()).toEqual(['entry 8', 'entry 9']);
    expect(events()[0]).toMatchObject({
      resource: 'server/SEL',
      type: 'power-supply',
      severity: 'major',
      time: Date.UTC(2025, 2, 1, 10),
    });
    expect(everRaised()).toEqual([]);
  });

  test('selStart: beginning sends what the log holds, once', async () => {
    const { driver, create, texts, polls } = await watched(
      { resources: withLog([logEntry(2), logEntry(1)]) },
      { selStart: 'beginning' },
    );
    await driver.stop();
    create();
    await polls();
    expect(texts()).toEqual(['entry 1', 'entry 2']);
  });

  test('a clear is told, a folded repeat is an event, and a repair or a login is none', async () => {
    const { bmc, events, polls } = await watched({ resources: withLog([logEntry(1)]) });
    const entry = logEntry(1, {
      Message: 'Fan failed',
      Severity: 'Warning',
      Oem: { Hpe: { Count: 1 } },
    });
    bmc.at(SEL).Members = [entry, logEntry(2, { Message: 'REST login: monitor - 192.0.2.1' })];
    await polls();
    entry.Oem.Hpe.Count = 2;
    await polls();
    Object.assign(entry, { Severity: 'OK', Oem: { Hpe: { Count: 2, Repaired: true } } });
    await polls();
    expect(events().map(({ type, text }) => (type === 'sel-record' ? text : type))).toEqual([
      'sel-records-missed',
      'Fan failed',
      'Fan failed (2 times)',
    ]);
  });

  test("times are corrected by the BMC's clock, and one of 1970 is left out", async () => {
    const { bmc, events, polls } = await watched({
      intercept: (_, response) =>
        void response.setHeader('Date', new Date(Date.now() + 3_600_000).toUTCString()),
    });
    bmc.at(SEL).Members.push(logEntry(1), logEntry(2, { Created: '1970-01-01T00:00:20Z' }));
    await polls();
    expect(Math.abs((events()[0]?.time as number) - Date.UTC(2025, 2, 1, 9))).toBeLessThan(30_000);
    expect(events()[1]).toMatchObject({ text: 'entry 2', time: undefined });
  });

  test('another server at the same address brings no old entries and no missing parts', async () => {
    const { bmc, driver, create, events, polls, everRaised } = await watched({
      resources: withLog([logEntry(1)]),
    });
    await driver.stop();
    bmc.options.resources = withLog([logEntry(50), logEntry(51)]);
    bmc.at('/Systems/1').SerialNumber = 'ANOTHER';
    bmc.at('/Chassis/1/Power').PowerSupplies[1].Status = { State: 'Absent' };
    create();
    await polls(3);
    bmc.at(SEL).Members.push(logEntry(52));
    await polls();
    expect([events().map(({ type }) => type), everRaised()]).toEqual([
      ['sel-records-missed', 'sel-record'],
      [],
    ]);
  });

  test('a page that fails loses and repeats nothing', async () => {
    const { bmc, texts, polls } = await watched({
      resources: withLog(range(1, 4).map((id) => logEntry(id))),
      pageSize: 3,
    });
    bmc.options.intercept = ({ url }, response) =>
      url?.endsWith('Entries?$skip=6') && response.writeHead(500).end();
    bmc.at(SEL).Members.push(...range(5, 8).map((id) => logEntry(id)));
    await polls(2);
    expect(texts()).toEqual(['entry 5', 'entry 6']);
    bmc.options.intercept = undefined;
    await polls();
    expect(texts()).toEqual(range(5, 8).map((id) => `entry ${id}`));
  });

  test('a log that stops when full has an alarm until it is cleared', async () => {
    const resources = withLog(range(1, 8).map((id) => logEntry(id)));
    Object.assign(resources[`${ROOT}/Systems/1/LogServices/SEL`] as Body, {
      OverWritePolicy: 'NeverOverWrites',
      MaxNumberOfRecords: 10,
    });
    const { bmc, alarmsBecome } = await watched({ resources });
    await alarmsBecome('SEL|sel-full| warning');
    bmc.at(SEL).Members.push(logEntry(9), logEntry(10));
    await alarmsBecome('SEL|sel-full| major');
    bmc.at(SEL).Members = [];
    await alarmsBecome();
  });
});

interop('recorded logs', { data: true }, () => {
  test("a bare MessageId is filled in from the service's registry, or put in words", async () => {
    const resources = builtInServer();
    const link = (path: string) => ({ '@odata.id': ROOT + path });
    (resources[ROOT] as Body).Registries = link('/Registries');
    resources[`${ROOT}/Registries`] = {
      Members: [link('/Registries/Gone'), link('/Registries/Messages')],
    };
    resources[`${ROOT}/Registries/Messages`] = {
      Registry: 'Power.1.2',
      Location: [{ Language: 'en', Uri: `${ROOT}/Store/Power.json` }],
    };
    resources[`${ROOT}/Store/Power.json`] = JSON.parse(
      readFileSync(dataPath('redfish/registries/Power.1.2.0.json'), 'utf8'),
    );
    const { bmc, events } = await watched({ resources });
    const bare = { Message: undefined, Severity: undefined, MessageArgs: ['PSU $& %1'] };
    bmc.at(SEL).Members.push(
      logEntry(1, {
        ...bare,
        MessageId: 'Power.1.0.PowerSupplyFailed',
        Links: { OriginOfCondition: link('/Chassis/1/Power#/PowerSupplies/1') },
      }),
      logEntry(2, { ...bare, MessageId: 'iLOEvents.3.7.ServerPostComplete' }),
    );
    await until(() => events().length === 2);
    expect(events()).toMatchObject([
      {
        text: "Power supply 'PSU $& %1' has failed.",
        severity: 'major',
        resource: 'server/PSU2',
        type: 'power-supply',
      },
      {
        text: 'Server post complete: PSU $& %1 (iLOEvents.3.7.ServerPostComplete)',
        severity: 'indeterminate',
      },
    ]);
  });

  test.each([
    'dell-r750-idrac9.json',
    'hpe-dl380a-gen12-ilo7.json',
    'lenovo-sr670v2-xcc.json',
    'nvidia-gb200-openbmc-fault.json',
    'supermicro-sys821ge.json',
  ])('%s: an entry added to each log is one event, but none from the noisy logs', async (file) => {
    const { bmc, driver, create, texts, polls } = await watched(
      { resources: recording(file), pageSize: 25, tls: false },
      { poll: '1h' },
    );
    await driver.stop();
    const logs = Object.entries(bmc.options.resources).filter(
      ([uri, { Members }]) => uri.endsWith('/Entries') && Members?.length > 0,
    );
    for (const [uri, { Members }] of logs)
      Members.splice(1, 0, { ...Members[0], Id: '999999', Message: uri });
    const before = texts().length;
    create({ poll: '300ms' });
    await polls();
    const wanted = logs
      .map(([uri]) => uri)
      .filter((uri) => !/Audit|Diagnostic|Dump|Journal|PostCodes/.test(uri));
    expect([
      before,
      texts()
        .map((text) => text.split(' ')[0])
        .sort(),
    ]).toEqual([0, wanted.sort()]);
  });
});
