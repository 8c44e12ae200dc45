import { writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { UserDocument } from '../../src/config/document.ts';
import * as v from '../../src/config/values.ts';
import { parseInstant } from '../../src/filters/schedule.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { tempDir } from '../support/scope.ts';

const schema = z.strictObject({
  site: v.name(),
  sources: z.array(
    z.strictObject({
      port: v.port(),
      poll: v.duration().prefault('5s'),
      severity: v.choice(['major', 'minor']).optional(),
      password: v.secret().optional(),
    }),
  ),
});
const CLEAN = 'site: Höhe €7\nsources:\n  - port: 623\n    poll: 10s\n    severity: major\n';
const MEANING = { site: 'Höhe €7', sources: [{ port: 623, poll: 10_000, severity: 'major' }] };

function read(content: string | Buffer, dir = tempDir()) {
  const file = join(dir, 'site.yaml');
  writeFileSync(file, content);
  return UserDocument.read(file).parse(schema);
}
const password = (written: string, dir?: string) =>
  read(`${CLEAN}    password: ${written}\n`, dir).sources[0]?.password;

describe('files as people save them', () => {
  test.each<[string, string | Buffer]>([
    ['clean', CLEAN],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16 LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
    ['Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['tabs', CLEAN.replaceAll('  ', '\t')],
    ['tabs after colons', CLEAN.replaceAll(': ', ':\t')],
    ['no-break spaces after keys', CLEAN.replace(/([:-]) /g, '$1\u00a0')],
    ['a Markdown fence', `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
    ['full-width letters', CLEAN.replace('major', 'ｍａｊｏｒ')],
    ['no-break spaces', CLEAN.replaceAll('  ', '\u00a0\u00a0')],
    [
      'Major, 10 s and a quoted port',
      CLEAN.replace('major', 'Major').replace('10s', '10 s').replace('623', '"623"'),
    ],
    [
      'a merge key',
      'site: Höhe €7\nsources:\n  - <<: { port: 1, poll: 10s }\n    port: 623\n    severity: major\n',
    ],
  ])('%s', (_, content) => {
    expect(read(content)).toEqual(MEANING);
  });
});

describe('errors give file, line and remedy', () => {
  test.each([
    [
      CLEAN.replace('poll', 'pol'),
      /site.yaml:4: sources\[0\]: unknown key "pol"; the nearest known key is "poll"$/,
    ],
    [CLEAN.replace('port', 'prot'), /site.yaml:3: .*nearest known key is "port"$/],
    [CLEAN.replace('10s', '10'), /:4: sources\[0\].poll: "10" is not a duration; give a unit/],
    [CLEAN.replace('623', '70000'), /:3: sources\[0\].port: must be at most 65535/],
    [CLEAN.replace('major', 'grave'), /:5: .*use major, minor/],
    [`${CLEAN}site: again\n`, /:6: this key is given twice/],
    [
      'site: a\nsources:\n  - { port: 1, password: ${X} }\n',
      /:3: inside \{ \} a variable needs quotes/,
    ],
    ['site: a\nsources: none\n', /:2: sources: must be a list/],
    ['# nothing\n', /:1: the file is empty/],
    ['sources: []', /:1: site: is required/],
    [Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0, 0, 0]), /not a text file/],
  ])('%#', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  test('aliases that multiply meet a limit', () => {
    const levels = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]`);
    expect(() => read(`k0: &k0 x\n${levels.join('\n')}\n`)).toThrow(/check the aliases/);
  });

  test('any text gives a value or a configuration error', () => {
    const piece = fc.constantFrom(
      'site',
      'sources',
      'port',
      ': ',
      ':',
      '\n',
      '  ',
      '\t',
      '- ',
      '{',
      '}',
      '[',
      ']',
      ',',
      '"',
      '&a ',
      '*a',
      '<<',
      '? ',
      '!',
      '|',
      '1',
      '#',
      '---',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
        try {
          new UserDocument(pieces.join(''), 'f').parse(schema);
        } catch (error) {
          expect(error).toBeInstanceOf(TraplineError);
        }
      }),
      { seed: 3, numRuns: 3000 },
    );
  });
});

describe('secrets', () => {
  test.each(['0123', 'no', 'null', '1e3', '0x10', '~', '1.50'])(
    '%s stays the text that was typed',
    (typed) => {
      expect(password(typed)).toBe(typed);
    },
  );

  test('come from a variable or a file', () => {
    vi.stubEnv('TRAPLINE_TEST_SECRET', 'from env');
    expect(password('${TRAPLINE_TEST_SECRET}')).toBe('from env');
    const dir = tempDir();
    writeFileSync(join(dir, 'pw'), 'from file\r\n');
    expect(password('{ file: pw }', dir)).toBe('from file');
    expect(() => password('${TRAPLINE_TEST_UNSET}')).toThrow(/TRAPLINE_TEST_UNSET is not set/);
  });

  test.each([
    '*hunter2',
    '!hunter2',
    '&hunter2',
    '#hunter2',
    '@hunter2',
    '"hunter2',
    'a: hunter2',
    '[hunter2]',
    '{hunter2}',
    '|hunter2',
    'hunter2'.repeat(99),
  ])('%s is refused without being repeated', (typed) => {
    expect(() => password(typed)).toThrow(/site.yaml:[67]: /);
    expect(() => password(typed)).not.toThrow(/hunter2/);
  });
});

test.each([
  ['1h30m', 5_400_000],
  ['250 ms', 250],
  ['1.5s', 1500],
  ['2 Days', 172_800_000],
  ['5 min', 300_000],
])('the duration %s', (typed, ms) => {
  expect(v.parseDuration(typed)).toBe(ms);
});

test.each(['2026-03-14T23:00:00+0100', '2026-03-14 23:00 +01:00', '2026-03-14 22:00:00 UTC'])(
  'the time %s',
  (typed) => expect(parseInstant(typed)).toBe(Date.UTC(2026, 2, 14, 22)),
);

test('a path may start at the home folder', () => {
  expect(v.path().parse('~/state')).toBe(join(homedir(), 'state'));
});
