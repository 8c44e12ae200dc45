import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { YAML_FORMS } from '../../bench/yaml-forms.ts';
import { validate } from '../../src/config/issues.ts';
import { text } from '../../src/config/values.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import { parseManagerConfig } from '../../src/manager/config.ts';
import { runGateway, tempDir } from '../support/scope.ts';

test('a gateway with little memory refuses a huge file at a reload, and runs on', async () => {
  const file = join(tempDir(), 'site.yaml');
  writeFileSync(file, 'site: a\nstate: s\n');
  const gateway = await runGateway(file, { env: { NODE_OPTIONS: '--max-old-space-size=128' } });
  const refusals = [
    [YAML_FORMS['flow list']!(1_000_000), /site.yaml:3: more than the limit of 300000 values/],
    [YAML_FORMS['flow list']!(290_000), /may take \d+ MB of memory, which is not free/],
    [YAML_FORMS['nested brackets']!(20_000), /site.yaml:3: more than 64 levels/],
    [YAML_FORMS['block group']!(20_000), /site.yaml:3: unknown key "k0"/],
  ] as const;
  for (const [content, refusal] of refusals) {
    writeFileSync(file, content);
    gateway.process.kill('SIGHUP');
    await gateway.printed(refusal);
  }
  expect(await gateway.stop('SIGTERM')).toBe(0);
});

describe('a variable', () => {
  const site = (more: string) => parseConfig(`state: s\n${more}`);

  test('works in any value, whole or in part, in both kinds of file', () => {
    vi.stubEnv('SITE', 'hill');
    vi.stubEnv('PORT', '1162');
    expect(site('site: ${SITE}').site).toBe('hill');
    expect(site('site: eu-${SITE}-${PORT}').site).toBe('eu-hill-1162');
    expect(site('site: $${SITE}').site).toBe('${SITE}');
    const manager = parseManagerConfig('state: s\ncommunity: ${SITE}\nlisten: 127.0.0.1:${PORT}');
    expect(JSON.stringify(manager.listen)).toContain('"port":1162');
  });

  test.each([
    ['SITE=Höhe #1\n', 'utf8'],
    ['\ufeff# the name\r\nexport SITE = "Höhe #1" \r\n', 'utf16le'],
    ["OTHER=1\rSITE='Höhe #1'", 'latin1'],
  ] as const)('comes from the file beside the configuration: %j', (content, encoding) => {
    vi.unstubAllEnvs();
    const dir = tempDir();
    writeFileSync(join(dir, 'environment'), content, encoding);
    expect(parseConfig('state: s\nsite: ${SITE}', join(dir, 'site.yaml')).site).toBe('Höhe #1');
  });

  test('that is not set is an error with its line', () => {
    expect(() => site('site: ${NO_SUCH}')).toThrow(/:2: site: the environment variable NO_SUCH/);
    expect(() => site('site: eu-${NO_SUCH}')).toThrow(/NO_SUCH is not set/);
  });

  test('with a wrong value is named, and its value is not shown', () => {
    vi.stubEnv('LEVEL', 'hunter2');
    expect(() => site('site: a\nlogLevel: ${LEVEL}')).toThrow(/"\$\{LEVEL\}": its value is not/);
  });

  test("is left alone in an action's arguments and in a request", () => {
    vi.stubEnv('SITE', 'hill');
    const { actions } = site('site: a\nactions: [{ name: a, match: {}, run: [sh, "${SITE}"] }]');
    expect(actions[0]?.run.args).toEqual(['${SITE}']);
    expect(validate(z.object({ a: text() }), { a: '${SITE}' })).toEqual({
      value: { a: '${SITE}' },
    });
  });
});
