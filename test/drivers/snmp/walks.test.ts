import fc from 'fast-check';
import { expect, test } from 'vitest';
import { draftProfile } from '../../../drivers/snmp/draft.ts';
import { loadMibs } from '../../../drivers/snmp/mib/load.ts';
import { parseWalk } from '../../../drivers/snmp/walk-file.ts';
import { interop } from '../../support/interop.ts';
import { run } from '../../support/process.ts';
import { dataPath } from '../../support/programs.ts';
import { writeProfile } from '../../support/radio.ts';
import { loadProfile, prepareTrial } from '../../support/radio-profiles.ts';
import { tempDir } from '../../support/scope.ts';
import { recording } from './recordings.ts';
import { startAgent } from './source.ts';

const numeric = (name: string) => (/^[.\d]+$/.test(name) ? name.replace(/^\./, '') : undefined);
const tried = async (profile: string, walk: string | Buffer) =>
  [...(await prepareTrial(await loadProfile(profile)))(Buffer.from(walk))].flatMap(
    ({ results }) => results,
  );

test.each([
  ['INTEGER: up(1)', 1],
  ['INTEGER: -54.2 dBm', -542],
  ['Wrong Type (should be INTEGER): Gauge32: 7', 7],
  ['Timeticks: (4200) 0:00:42.00', 4200],
  ['Counter64: 18446744073709551615', '18446744073709551615'],
  ['Opaque: Float: 0.250000', 0.25],
  ['OID: .1.3.6.1', { oid: '1.3.6.1' }],
  ['""', Buffer.from('')],
  ['STRING: plain words', Buffer.from('plain words')],
  ['STRING: "two\r\n\\"lines\\""', Buffer.from('two\n"lines"')],
  ['Hex-STRING: 00 01 \n02 FF ', Buffer.from([0, 1, 2, 255])],
  ['No Such Instance currently exists at this OID', undefined],
])('snmpwalk prints %j', (printed, value) => {
  const { values } = parseWalk(`.1.3.1 = ${printed}\n.1.3.2 = INTEGER: 9\nEnd of MIB`, numeric);
  expect(values.map((each) => each.value)).toEqual([...(value === undefined ? [] : [value]), 9]);
});

test('whatever a device says, its draft is a valid profile', async () => {
  const mibs = loadMibs([], { refuse: () => new Error() });
  const said = fc.string({ unit: fc.constantFrom(...'a1 "#:$\\{[\n\x1b\u2028') });
  await fc.assert(
    fc.asyncProperty(said, fc.integer(), async (words, number) => {
      const hex = Buffer.from(words).toString('hex');
      const walk = `1.3.6.1.2.1.1.1.0|4x|${hex}\n1.3.6.1.4.1.9.1.1.2.1|4x|${hex}\n1.3.6.1.4.1.9.1.1.2.2|2|${number}`;
      const draft = draftProfile(walk, mibs, undefined) as string[];
      expect(await tried(writeProfile(draft.join('\n')), walk)).toContainEqual(
        expect.objectContaining({ value: number }),
      );
    }),
    { seed: 2, numRuns: 15 },
  );
});

test('"profile new" says what is wrong with a file that is no walk', async () => {
  const { status, stderr } = await run('trapline', [
    'profile',
    'new',
    writeProfile('Timeout: No Response'),
  ]);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/not the output of snmpwalk; make it with/),
  ]);
});

interop("Net-SNMP's walks", { data: true, programs: { snmpbulkwalk: 'snmp' } }, () => {
  const mibsOf = (device: string) => dataPath('snmp', device, 'mibs');
  async function walkOf(device: string, ...flags: string[]) {
    const { port } = await startAgent(recording(device));
    const folders = [mibsOf(device), dataPath('snmp/standard-mibs'), dataPath('mibs')].join(':');
    const options = ['-M', folders, '-m', '', '-v2c', '-c', 'public', '-t', '20', ...flags];
    return (await run('snmpbulkwalk', [...options, `127.0.0.1:${port}`, '.1'])).stdout;
  }

  test('give the same readings in numbers, by name and in UTF-16', async () => {
    const named = await walkOf('racom-ray3', '-m', 'ALL');
    expect(named).toContain('RAY3-MIB::rss.0 = INTEGER: -53.3');
    const walks = [named, await walkOf('racom-ray3'), await walkOf('racom-ray3', '-On')];
    for (const walk of walks) {
      expect(await tried('racom-ray3', walk)).toContainEqual(
        expect.objectContaining({ name: 'Receive level', value: -53.3 }),
      );
    }
    const saved = writeProfile(
      Buffer.from(`\ufeff${named.replaceAll('\n', '\r\n')}`, 'utf16le') as never,
    );
    expect((await run('trapline', ['profile', 'try', 'racom-ray3', saved])).stdout).toContain(
      'Receive level = -53.3 dBm',
    );
  });

  test('"profile new" drafts a profile that reads the device, and raises its fault', async () => {
    const dir = tempDir();
    const walk = await walkOf('eltek-webpower', '-On');
    const file = writeProfile(walk, dir, 'plant.walk');
    const draft = async (...flags: string[]) =>
      writeProfile((await run('trapline', ['profile', 'new', file, ...flags])).stdout, dir);
    expect(await tried(await draft(), walk)).toContainEqual(
      expect.objectContaining({ value: 5323 }),
    );
    const tripped = walk.replace(/(12148\.9\.7\.1\.12\.0 = INTEGER:) 0/, '$1 1');
    const results = await tried(await draft('--mibs', mibsOf('eltek-webpower')), tripped);
    expect(results).toContainEqual(
      expect.objectContaining({ name: 'Battery voltage', value: 53.23, unit: 'Volts' }),
    );
    expect(results).toContainEqual(
      expect.objectContaining({
        kind: 'raise',
        type: 'fuse',
        text: 'Alarm battery breaker open is alarm',
      }),
    );
  });
});
