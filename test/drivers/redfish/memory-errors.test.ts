import { expect, test } from 'vitest';
import { builtInServer } from '../../../src/demo/redfish/built-in.ts';
import { type Body, ROOT } from '../../../src/demo/redfish/resources.ts';
import { attach, logEntry, SEL, watched } from '../../support/redfish.ts';

const ERROR = 'Correctable memory error rate exceeded for DIMM_B1.';

function add(log: Body, count: number, Message: string): void {
  for (let added = 0; added < count; added++)
    log.Members.push(logEntry(log.Members.length + 1, { Message }));
}

test("two errors of a module are an alarm, in each maker's words, and other entries are none", async () => {
  const { bmc, polls, alarms, events } = await watched();
  for (const message of [
    ERROR,
    '[ OEM ] Correctable ECC @DIMMA1',
    'Corrected Memory Error threshold exceeded (Processor 1, DIMM 8).',
    'Memory ECC correctable error. Socket=0 Channel=A DIMM=1 Rank=0.',
    'Uncorrectable ECC @DIMMA2',
    'Memory ECC uncorrectable error. Socket=1 Channel=A DIMM=1 Rank=0.',
    'Correctable memory error logging disabled for a memory device at location DIMM_B2.',
    'A bus correctable error was detected on a component at slot 2.',
  ])
    add(bmc.at(SEL), 2, message);
  await polls();
  expect(alarms()).toEqual(
    ['DIMM A1', 'DIMM B1', 'Processor 1, DIMM 8', 'Socket=0 Channel=A DIMM=1'].map(
      (name) => `${name}|memory-ecc| warning`,
    ),
  );
  expect(events()).toHaveLength(16);
});

test('the count leaves out old entries and a second log, outlives a restart, and starts again after a clear', async () => {
  const resources = builtInServer();
  attach(resources, '/Managers/1', 'LogServices', [{ Id: 'Lclog' }]);
  attach(resources, '/Managers/1/LogServices/Lclog', 'Entries', []);
  const logs = [SEL, '/Managers/1/LogServices/Lclog/Entries'].map(
    (path) => resources[ROOT + path] as Body,
  );
  add(logs[0] as Body, 5, ERROR);
  const { driver, create, polls, alarms, seen } = await watched(
    { resources },
    { selStart: 'beginning', ecc: { major: 3 } },
  );
  const more = async () => {
    for (const log of logs) add(log, 1, ERROR);
    await polls(2);
    return [seen.parts.find(({ name }) => name === 'DIMM B1')?.correctableErrors, ...alarms()];
  };
  expect(await more()).toEqual([1]);
  await driver.stop();
  create();
  expect(await more()).toEqual([2, 'DIMM B1|memory-ecc| warning']);
  expect(await more()).toEqual([3, 'DIMM B1|memory-ecc| major']);
  seen.active.clear();
  expect(await more()).toEqual([1]);
});
