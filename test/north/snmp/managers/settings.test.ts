import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../../../src/gateway/config.ts';
import { COMMUNITIES } from '../../../support/delivery.ts';
import { tempDir } from '../../../support/scope.ts';

describe('the configuration', () => {
  const problem = (entry: object, dir = '.') => {
    try {
      parseConfig(
        { site: 's', state: 'x', managers: [{ name: 'noc', address: '192.0.2.1', ...entry }] },
        join(dir, 'trapline.yaml'),
      );
    } catch (error) {
      return (error as Error).message;
    }
    return 'none';
  };

  test.each([
    [COMMUNITIES, /^none$/],
    [{ ackCommunity: 'a' }, /community: is required/],
    [{ community: 'c' }, /ackCommunity: is required/],
    [{ community: 'c', delivery: 'inform', version: 1 }, /no informs/],
    [{ ...COMMUNITIES, version: 3 }, /needs a user/],
    [{ user: 'nobody' }, /no user "nobody"/],
    [{ ...COMMUNITIES, profile: 'del' }, /no trap profile "del"; use dell, generic, pet, typed/],
  ])('%j gives %s', (entry, message) => expect(problem(entry)).toMatch(message));

  test("a mistake in a trap profile gives that file's line", () => {
    const dir = tempDir();
    writeFileSync(
      join(dir, 'p.yaml'),
      'enterprise: 1.3.6.1.4.1.9\ntraps:\n  - number: 1\n    varbinds:\n      - { oid: .1, text: "{resorce}" }\n',
    );
    expect(problem({ ...COMMUNITIES, profile: 'p.yaml' }, dir)).toMatch(
      /p\.yaml:5: .*did you mean \{resource\}/,
    );
  });
});
