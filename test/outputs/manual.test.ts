import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { clear, raise } from '../support/delivery.ts';
import { ROOT } from '../support/programs.ts';
import { httpReceiver, siteWith } from './fixtures.ts';

const TEXT = '"AC" <!channel> \\ lost';
const [RAISED, CLEARED] = ['MAJOR', 'CLEARED'].map((lead) => `${lead} test-site PS1 los: ${TEXT}`);
const escaped = (text = '') => text.replace('<', '&lt;').replace('>', '&gt;');
const incident = { routing_key: 'key', dedup_key: 'test-site/1' };

test.each([
  ['slack', { text: escaped(RAISED) }, { text: escaped(CLEARED) }],
  ['telegram', { text: RAISED }, { text: CLEARED }],
  [
    'pagerduty',
    { ...incident, event_action: 'trigger', payload: { summary: RAISED, severity: 'error' } },
    { ...incident, event_action: 'resolve' },
  ],
])("the manual's template for %s", async (name, ...bodies) => {
  vi.stubEnv('PAGERDUTY_KEY', 'key');
  onTestFinished(() => void vi.unstubAllEnvs());
  const page = readFileSync(join(ROOT, 'docs/outputs-webhook.md'), 'utf8');
  const examples = [...page.matchAll(/```yaml\n(.*?)```/gs)].flatMap(
    ([, yaml]) => parse(yaml!).outputs,
  );
  const receiver = await httpReceiver();
  const site = await siteWith('gateway', [
    { ...examples.find((each) => each.name === name), url: receiver.url },
  ]);
  await site.observe(raise('PS1', { text: TEXT }), clear('PS1'));
  await site.settled();
  expect(receiver.taken.map(({ body }) => JSON.parse(body))).toMatchObject(bodies);
});
