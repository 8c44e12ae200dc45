import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { checkExamples } from '../../drivers/kit/trial.ts';
import { buildProgram } from '../../src/cli/program.ts';
import { UserDocument } from '../../src/config/document.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import { allProtocols } from '../../src/gateway/drivers.ts';
import { parseManagerConfig } from '../../src/manager/config.ts';
import { trapProfileSchema } from '../../src/north/snmp/managers/profile-schema.ts';
import { loadProfile } from '../../src/profiles/profile.ts';
import { ROOT } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';

const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
];
const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page: string, language: string) =>
  Array.from(
    textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm')),
    (found) => ({
      at: `${page}:${textOf(page).slice(0, found.index).split('\n').length}`,
      text: found[1] as string,
    }),
  );

/** A block for another program begins with a comment that names its file, as `# prometheus.yml`. */
const OF_ANOTHER_PROGRAM = /^# \S+\.yml\b/;
const OF_A_PROFILE = ['protocol', 'extends'];

/** Throws unless a block is right as one of the files that users write, or as a part of one. */
async function check(text: string) {
  for (const [, name = ''] of text.matchAll(/\$\{([A-Z][A-Z\d_]*)\}/g)) {
    const value = /URL|HOOK$/.test(name) ? 'https://example.net/a' : 'a-value-of-19-bytes';
    vi.stubEnv(name, value);
  }
  const data =
    parse(text.replace(/\{ file: [^}]*\}/g, 'a-secret-from-a-file'), { merge: true }) ?? {};
  if (OF_A_PROFILE.some((key) => key in data)) {
    const file = join(tempDir(), 'profile.yaml');
    writeFileSync(file, text);
    const profile = await loadProfile(file, await allProtocols());
    return void (await checkExamples(profile, await allProtocols()));
  }
  if ('traps' in data) return void new UserDocument(text, 'traps.yaml').parse(trapProfileSchema);
  try {
    parseConfig({ site: 'a', state: 's', ...data });
  } catch (asGateway) {
    const keys = 'siteKeysOnly' in data ? {} : { community: 'c' };
    const asManager = () =>
      parseManagerConfig({ state: 's', listen: '0.0.0.0:162', ...keys, ...data });
    expect(asManager, `as a gateway's: ${asGateway}`).not.toThrow();
  }
}

describe('every configuration and profile in the manual is valid', () => {
  const blocks = PAGES.flatMap((page) => blocksOf(page, 'yaml'));
  test.each(blocks.filter(({ text }) => !OF_ANOTHER_PROGRAM.test(text)))('$at', ({ text }) =>
    check(text),
  );

  test('and a wrong one would be caught', async () => {
    await expect(check('sources: [{ name: a, type: ipmi, hots: b }]')).rejects.toThrow(/hots/);
    await expect(check('protocol: lines\nmesages: []')).rejects.toThrow(/mesages/);
  });
});

test('every command in the manual exists, with its flags', async () => {
  const program = await buildProgram(() => true);
  const wrong = PAGES.flatMap((page) => {
    const code = [
      ...blocksOf(page, 'sh').flatMap(({ text }) => text.replaceAll('\\\n', '').split('\n')),
      ...Array.from(
        textOf(page)
          .replace(/^```[\s\S]*?^```/gm, '')
          .matchAll(/`([^`]+)`/g),
        ([, span]) => span,
      ),
    ];
    return code.flatMap((line = '') => {
      const words =
        /(?:^|sudo |\()trapline ([a-z][^#|>&;)]*)/.exec(line)?.[1]?.trim().split(/\s+/) ?? [];
      const path = [program];
      for (const word of words) {
        const next = path[0]?.commands.find((each) =>
          [each.name(), ...each.aliases()].includes(word),
        );
        if (next) path.unshift(next);
      }
      if (words.length === 0 || words[0] === 'help') return [];
      const known = path.flatMap(({ options }) =>
        options.flatMap(({ long, short }) => [long, short]),
      );
      const flags = words.flatMap((word) => /^\[?(--[a-z][\w-]*)/.exec(word)?.[1] ?? []);
      const right =
        path.length > 1 && flags.every((flag) => flag === '--help' || known.includes(flag));
      return right ? [] : [`${page}: ${line}`];
    });
  });
  expect(wrong).toEqual([]);
});

test('every link leads to a file and a heading, and the README leads to every page', () => {
  const anchorsOf = (page: string) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title = '']) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    Array.from(textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)).flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        const found =
          existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
        return found ? [] : [`${page}: ${link}`];
      },
    ),
  );
  expect(broken).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page}`))).toEqual([]);
});
