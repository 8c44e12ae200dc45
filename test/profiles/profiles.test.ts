import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { checkSourceProfile, describeResult } from '../../drivers/kit/trial.ts';
import { PROTOCOLS as SERIAL } from '../../drivers/serial/protocols.ts';
import { shippedProfiles } from '../../src/profiles/alarm-types.ts';
import { profileSchema } from '../../src/profiles/file-schema.ts';
import { run } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { makeDriver, writeProfile } from '../support/radio.ts';
import { checkExamples, loadProfile, PROTOCOLS, prepareTrial } from '../support/radio-profiles.ts';
import { tempDir } from '../support/scope.ts';

async function outcome(profile: string, capture: string) {
  const trial = await prepareTrial(
    await loadProfile(profile.includes('\n') ? writeProfile(profile) : profile),
  );
  return [...trial(Buffer.from(capture))].flatMap(({ results }) => results.map(describeResult));
}

describe('shipped profiles', () => {
  const shipped = shippedProfiles();

  test.each(shipped.map(({ name }) => name))('%s has examples that hold', async (name) => {
    expect(await checkExamples(await loadProfile(name))).toBeGreaterThan(0);
  });

  test('keep their numbers, which managers rely on', () => {
    expect(Object.fromEntries(shipped.map(({ name, number }) => [number, name]))).toMatchObject({
      2: 'json',
      3: 'at-modem',
      4: 'tl1',
      5: 'gsm-console',
      6: 'osmo-bsc',
      7: 'teltonika',
      8: 'victron',
      9: 'sparkplug',
      10: 'trapline',
    });
    const numbered = shipped.filter(({ number }) => number !== undefined);
    const traps = numbered.flatMap(({ alarmTypes }) =>
      alarmTypes.map(({ trap }) => `${trap!.profile}.${trap!.number}`),
    );
    expect(new Set(traps).size).toBe(traps.length);
  });

  test('no two vendors use one name', () => {
    const files = readdirSync(join(ROOT, 'profiles/devices'), {
      recursive: true,
      encoding: 'utf8',
    });
    expect(files.filter((file) => /\/.*\.yaml$/.test(file))).toHaveLength(shipped.length);
  });

  test('their schema can be printed', () => {
    expect(z.toJSONSchema(profileSchema(PROTOCOLS), { io: 'input' }).properties).toHaveProperty(
      'messages',
    );
  });
});

test("the manual's profiles are valid, and their examples hold", async () => {
  const manual = ['profiles', 'modbus', 'syslog']
    .map((page) => readFileSync(join(ROOT, `docs/${page}.md`), 'utf8'))
    .join('');
  const profiles = [...manual.matchAll(/```yaml\n((?:#.*\n)*(?:protocol|extends):[^`]*)```/g)];
  let examples = 0;
  for (const [, text] of profiles)
    examples += await checkExamples(await loadProfile(writeProfile(text!)));
  expect(profiles.length).toBeGreaterThan(3);
  expect(examples).toBeGreaterThan(2);
});

describe('an error gives file, line and remedy', () => {
  const lines = (rule: string) =>
    `protocol: lines\nmessages:\n  - line: 'A (?P<x>.+)'\n    ${rule}\n`;
  test.each([
    [
      lines('rase: { type: t }'),
      /:4: messages\[0\]: unknown key "rase"; the nearest known key is "raise"/,
    ],
    [lines('raise: { type: $y }'), /:4: .*\$y is neither a group/],
    [lines('raise: { code: 7 }'), /:4: .*is not in the catalogue/],
    [lines('raise: { type: t, severity: dire }'), /:4: .*is not a severity/],
    [lines('raise: { type: "${x:m}" }'), /:4: .*there is no map "m"/],
    [lines('raise: { type: "${x" }'), /:4: .*is not closed/],
    [lines('topic: a'), /:4: .*has no meaning in protocol lines/],
    ['protocol: lines\nmessages:\n  - ignore: true\n    line: (?=a)\n', /:4: .*RE2/],
    ['description: x\n', /:1: protocol: is required/],
    ['description: x\nextends: tl2\n', /:2: extends: no profile "tl2" is shipped/],
    ['extends: ./profile.yaml\n', /:1: extends: makes a circle/],
    ['extends: tl1\ncatalogue:\n  NEW: { trap: 1 }\n', /:3: .*clashes with that of LOS/],
    [
      'extends: json\nreadings:\n  v:\n    limits: { severity: minor, high: 1, low: 0 }\n',
      /:4: .*exactly one of/,
    ],
    [
      'protocol: snmp\nmessages:\n  - ignore: true\n    trap: linkDwn\n',
      /:4: .*the nearest is "linkDown"/,
    ],
    ['protocol: snmp\nmibs:\n  - none.mib\n', /:3: mibs\[0\]: cannot read/],
    [
      'protocol: mqtt\nprotobuf:\n  message: M\n  file: none.proto\n',
      /:4: protobuf.file: cannot load/,
    ],
    [
      `${lines('raise: { type: $x }')}examples:\n  - input: A b\n    expect:\n      - type: c\n`,
      /:8: .*is "b", not "c"/,
    ],
    [
      `${lines('raise: { type: $x }')}examples:\n  - input: B\n    expect: []\n`,
      /:7: .*the input gives unmatched/,
    ],
  ])('%#', async (text, message) => {
    const file = writeProfile(text);
    const error = await loadProfile(file)
      .then(checkExamples)
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'config', message: expect.stringMatching(message) });
    expect(error.message.startsWith(`${file}:`)).toBe(true);
  });

  test('a profile for another kind of source', async () => {
    const source = { name: 'r', type: 'serial', profile: 'json' };
    await expect(checkSourceProfile(source, SERIAL)).rejects.toThrow(
      'r: profile: json is for protocol mqtt',
    );
    expect(await checkSourceProfile({ name: 'b', type: 'ipmi' }, undefined)).toBe(0);
  });
});

test('a shipped profile is found at the path that it had in the first release', async () => {
  const former = join(ROOT, 'profiles/devices/tl1.yaml');
  expect((await loadProfile(former)).protocol).toBe('tl1');
  expect((await loadProfile(writeProfile(`extends: ${former}\n`))).protocol).toBe('tl1');
});

test("extends merges entries key by key, and tries the child's rules first", async () => {
  const profile = `extends: gsm-console
catalogue: { 501: { severity: critical } }
messages: [{ line: ALARM 601, ignore: true }]
`;
  expect(await outcome(profile, 'ALARM 501 PSU ON\nALARM 601 CAB ON\nALARM 999 X ON')).toEqual([
    'raise PSU mains critical: Mains failure',
    'raise X 999 indeterminate: 999',
  ]);
});

test('the fingerprint follows every file that was read', async () => {
  const dir = tempDir();
  writeProfile('extends: tl1\n', dir, 'parent.yaml');
  const source = {
    type: 'serial',
    path: '/dev/null',
    profile: writeProfile('extends: ./parent.yaml\n', dir),
  };
  const before = (await makeDriver(source)).fingerprint;
  expect((await makeDriver(source)).fingerprint).toBe(before);
  writeProfile('extends: tl1\npoll: 5s\n', dir, 'parent.yaml');
  expect((await makeDriver(source)).fingerprint).not.toBe(before);
});

test('a JSON list of present alarms clears the rest, unless an entry was not understood', async () => {
  const profile = `protocol: mqtt
messages:
  - { topic: "s/$unit", each: data.alarms, list: whole, raise: { type: $id, resource: $unit, text: "\${info[0].text}" } }
`;
  const capture =
    's/u {"data":{"alarms":[{"id":"a","info":[{"text":"A"}]}]}}\ns/u {"data":{"alarms":[{}]}}';
  expect(await outcome(profile, capture)).toEqual([
    'raise u a indeterminate: A',
    'list of 1 present alarm(s); all others are cleared',
    expect.stringMatching(/^malformed: the type is missing/),
    expect.stringMatching(/^incomplete-list/),
  ]);
});

test('limits on text', async () => {
  const profile = `protocol: mqtt
readings:
  mode: { limits: [{ severity: minor, notEqual: auto }, { severity: major, pattern: "^fail" }] }
messages: [{ reading: { name: mode, value: $payload } }]
`;
  const results = await outcome(profile, 't AUTO\nt manual\nt failed\nt auto');
  expect(results.filter((each) => !each.startsWith('reading'))).toEqual([
    'raise source mode minor: mode is manual',
    'raise source mode major: mode is failed',
    'clear source mode',
  ]);
});

test.each([
  [
    '{"point":"p","time":"2026-02-30T00:00:00Z","blocks":1,"errored":0}',
    'the time is not RFC 3339',
  ],
  ['{"point":"p","time":"2026-02-03T00:00:00","blocks":1,"errored":0}', 'the time is not RFC 3339'],
  [
    '{"point":"p","time":"2026-02-03T00:00:00Z","blocks":"many","errored":0}',
    'blocks is not a number',
  ],
  [
    '{"point":"p","end":"mid","time":"2026-02-03T00:00:00Z","blocks":1,"errored":0}',
    'neither near nor far',
  ],
  ['{"resource":{},"type":"t","severity":"major"}', 'the resource is missing'],
  ['{"__proto__":{"resource":"r"},"type":"t","severity":"major"}', 'the resource is missing'],
])('json rejects %s', async (payload, cause) => {
  expect(await outcome('json', `t ${payload}`)).toEqual([expect.stringContaining(cause)]);
});

test('a pattern that would backtrack does not', async () => {
  const profile = "protocol: lines\nmessages: [{ line: '^(a+)+$', event: { type: t } }]\n";
  expect(await outcome(profile, `${'a'.repeat(4000)}!\naa`)).toEqual([
    'unmatched',
    'event source t indeterminate: t',
  ]);
});

test('"profile try" shows what each line becomes, and no control character', async () => {
  const capture = join(tempDir(), 'capture.txt');
  writeFileSync(capture, 'ALARM 501 PSU ON bell\x07\x1b]0;x\r\nnoise\r\n');
  const { status, stdout } = await run('trapline', ['profile', 'try', 'gsm-console', capture]);
  expect(status).toBe(0);
  expect(stdout).toContain('-> raise PSU mains major: bell\\x07\\x1b]0;x\n');
  expect(stdout).toContain('2 line(s), 1 not understood');
  expect(stdout).not.toMatch(/[^\n -~]/);
  const json = await run('trapline', ['profile', 'try', 'at-modem', '-', '--json'], {
    input: '+CSQ: 20,99\n',
  });
  expect(JSON.parse(json.stdout)).toMatchObject([
    { line: 1, results: [{ id: 'rssi', value: -73 }] },
  ]);
  expect((await run('trapline', ['profile', 'try', 'tl2', capture])).status).toBe(2);
});

test.each([
  ['tl1', '**\u00a041\u00a0REPT\u00a0ALM\n"A:MJ,LOS,SA"\n;'],
  ['tl1', '\x1b[1;31m** 41 REPT ALM\x1b[0m\n\x1b[1;31m"A:MJ,LOS,SA"\x1b[0m\n;'],
  ['json', 'a/b {\n  "resource": "A",\n  "type": "LOS",\n  "severity": "major"\n}\n'],
])('a capture for %s as a manual, a terminal or a formatter left it: %#', async (name, capture) => {
  const trial = await prepareTrial(await loadProfile(name));
  expect([...trial(Buffer.from(capture))].flatMap(({ results }) => results)).toMatchObject([
    { kind: 'raise', resource: 'A', type: 'LOS', severity: 'major' },
  ]);
});

test("a vendor's MIB, saved in any way, hides no generic trap and no name of another module", async () => {
  const dir = tempDir();
  const mib = `HOP-MIB DEFINITIONS ::= BEGIN
IMPORTS enterprises FROM RFC1155-SMI TRAP-TYPE FROM RFC-1215;
hop\u00a0OBJECT IDENTIFIER ::= { enterprises 32473 }
linkUp TRAP-TYPE ENTERPRISE hop ::= 9
END
`;
  writeFileSync(join(dir, 'hop.mib'), `\ufeff${mib.replaceAll('\n', '\r\n')}`, 'utf16le');
  const rules = ['linkDown', 'HOP-MIB::linkUp', 'RFC-1215::linkUp'].map(
    (trap) => `  - { trap: "${trap}", event: { type: "${trap}", resource: $ifOperStatus } }`,
  );
  const file = writeProfile(`protocol: snmp\nmibs: hop.mib\nmessages:\n${rules.join('\n')}`, dir);
  const traps = ['1.3.6.1.6.3.1.1.5.3', '1.3.6.1.4.1.32473.0.9', '1.3.6.1.6.3.1.1.5.4'];
  const capture = traps.map((oid) => `${oid} 1.3.6.1.2.1.2.2.1.8.3=2\n`).join('');
  const trial = await prepareTrial(await loadProfile(file));
  expect([...trial(Buffer.from(capture))].flatMap(({ results }) => results)).toMatchObject([
    { type: 'linkDown', resource: 'down' },
    { type: 'HOP-MIB::linkUp' },
    { type: 'RFC-1215::linkUp' },
  ]);
});

test('extends takes a list, and reads a shared ancestor once', async () => {
  const dir = tempDir();
  const says = (word: string) =>
    `messages: [{ line: x, continue: true, event: { type: ${word} } }]\n`;
  writeProfile(`protocol: lines\n${says('base')}`, dir, 'base.yaml');
  for (const name of ['a', 'b'])
    writeProfile(`extends: ./base.yaml\n${says(name)}`, dir, `${name}.yaml`);
  const results = await outcome(writeProfile('extends: [./a.yaml, ./b.yaml]\n', dir), 'x');
  expect(results.map((each) => each.split(' ')[2])).toEqual(['b', 'a', 'base']);
});

test('a catch-all marks its reading as not understood, and a decimal comma is a point', async () => {
  const profile =
    'protocol: mqtt\nmessages: [{ understood: false, reading: { name: $topic, value: $payload } }]\n';
  const trial = await prepareTrial(await loadProfile(writeProfile(profile)));
  expect([...trial(Buffer.from('a 1.234,5'))][0]?.results).toMatchObject([
    { value: 1234.5, status: 'unknown', notUnderstood: true },
    { reason: 'unmatched' },
  ]);
});
