import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MibSyntaxError, parseModules } from '../../../drivers/snmp/mib/parse.ts';
import { SnmpNames } from '../../../drivers/snmp/names.ts';
import { interop } from '../../support/interop.ts';
import { run } from '../../support/process.ts';
import { dataPath } from '../../support/programs.ts';
import { writeProfile } from '../../support/radio.ts';
import { tempDir } from '../../support/scope.ts';
import { mibObjects, snmpProfile } from './recordings.ts';

const MIB = `Copied from the manual, page 12
HOP-MIB DEFINITIONS ::= BEGIN
------------------------------- an odd number of dashes
IMPORTS enterprises FROM SNMPv2-SMI TruthValue, DateAndTime FROM SNMPv2-TC
  entityStateMIB, EntityAlarmStatus FROM ENTITY-STATE-MIB
Level ::= TEXTUAL-CONVENTION STATUS current DESCRIPTION "-- not a comment
  END" SYNTAX INTEGER { ok(1), 2nd_stage(2) bad(-3), }
Inner ::= Level
hop_level OBJECT-TYPE SYNTAX Inner ACCESS read-only STATUS mandatory DEFVAL { ok } ::= { Hop 1 }
Hop OBJECT IDENTIFIER ::= { enterprises acme(32473) 7 }
up OBJECT-TYPE SYNTAX TruthValue ::= { acme 8 }
odd OBJECT-TYPE SYNTAX EntityAlarmStatus ::= { Hop 2 }
stray OBJECT-TYPE SYNTAX INTEGER ::= { entityStateMIB 9 }
END`;

async function namesOf(files: Record<string, string>, mibs: string, uses = 'hop_level') {
  const dir = tempDir();
  mkdirSync(join(dir, 'mibs/old'), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, 'mibs', name), text);
  const rules = `messages:\n  - { get: ${uses}.0, ignore: true }`;
  return SnmpNames.load(
    await snmpProfile(writeProfile(`protocol: snmp\nmibs: ${mibs}\n${rules}`, dir)),
  );
}

test("a module loads from a folder despite its vendor's habits and a missing import", async () => {
  const files = {
    'old/hop.txt': MIB,
    'notes.txt': 'Say "hello',
    'cut.mib': MIB.replace('HOP', 'CUT').slice(0, 400),
  };
  const names = await namesOf(files, 'mibs');
  const read = (name: string, value: number) =>
    names.message('get', [{ oid: names.oidOf(`${name}.0`)!, value }]).fields.value;
  expect(names.oidOf('HOP-MIB::odd')).toBe('1.3.6.1.4.1.32473.7.2');
  expect([read('hop_level', 2), read('hop_level', -3), read('up', 2), read('odd', 4)]).toEqual([
    '2nd_stage',
    'bad',
    'false',
    4,
  ]);
});

test.each([
  [MIB, 'stray', /hop:13: stray stands under entityStateMIB.*add the file of ENTITY-STATE-MIB/],
  [MIB.replace('{ acme 8 }', '{ acme 8'), 'up', /hop:11: a "\{" is not closed/],
  [MIB.replace('::= { acme 8 }', ''), 'up', /hop:11: up has no "::=" before line 12/],
  [MIB.replace('END"', 'END'), 'up', /hop:6: a quotation mark/],
  [MIB.slice(0, -3), 'up', /hop:13: HOP-MIB has no END/],
  [MIB.replace('{ Hop 2 }', '{ odd 2 }'), 'odd', /hop:12: odd is its own ancestor/],
  ['<html>', 'up', /hop holds no MIB module/],
])('an error gives the file and line: %#', async (text, uses, message) => {
  await expect(namesOf({ hop: text }, 'mibs/hop', uses)).rejects.toThrow(message);
});

test('a damaged module parses or gives a line, and nothing else', () => {
  const cuts = fc.array(
    fc.tuple(
      fc.nat(MIB.length),
      fc.nat(12),
      fc.constantFrom('', '{', '}', '"', '::=', '(', ' END '),
    ),
    { maxLength: 4 },
  );
  fc.assert(
    fc.property(cuts, (edits) => {
      const text = edits.reduce(
        (all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length),
        MIB,
      );
      try {
        parseModules(text);
      } catch (error) {
        expect(error).toBeInstanceOf(MibSyntaxError);
      }
    }),
    { seed: 7, numRuns: 500 },
  );
});

interop("vendors' MIBs", { data: true, programs: { snmptranslate: 'snmp' } }, () => {
  test('give every name the OID that Net-SNMP gives it', async () => {
    const devices = readdirSync(dataPath('snmp')).filter((each) =>
      existsSync(dataPath('snmp', each, 'mibs')),
    );
    let compared = 0;
    for (const device of devices) {
      const objects = mibObjects([device]);
      const folders = [
        dataPath('snmp', device, 'mibs'),
        dataPath('snmp/standard-mibs'),
        dataPath('mibs'),
      ];
      const modules = [...new Set(objects.map(({ module }) => module))].filter(Boolean);
      const { stdout } = await run('snmptranslate', [
        '-M',
        folders.join(':'),
        '-m',
        modules.join(':'),
        '-Pu',
        '-Tz',
      ]);
      const theirs = [...stdout.matchAll(/"([^#"]*)"\s+"(1\.3\.6\.1\.4\.1\..*)"/g)].map(
        ([, name, oid]) => `${name} ${oid}`,
      );
      const ours = new Set(objects.map(({ name, oid }) => `${name} ${oid}`));
      compared += theirs.length;
      expect(
        theirs.filter((each) => !ours.has(each) && !each.startsWith('anonymous')),
        device,
      ).toEqual([]);
    }
    // Net-SNMP loads nothing of a few, for want of a standard module.
    expect(compared).toBeGreaterThan(10_000);
  });
});
