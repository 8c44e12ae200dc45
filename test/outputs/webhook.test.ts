import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { pauseIn } from '../../src/outputs/http-receiver.ts';
import { clear, event, raise } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { ROOT } from '../support/programs.ts';
import { httpReceiver, ROLES, siteWith } from './fixtures.ts';

const hook = (url: string, more: object = {}) => ({ name: 'hook', type: 'webhook', url, ...more });

describe.each(ROLES)('a webhook of a %s', (role) => {
  test('gets each change signed, with the whole alarm and its own headers', async () => {
    const receiver = await httpReceiver();
    const url = `${receiver.url.replace('//', '//me:p%40ss@')}//in?key=1`;
    const site = await siteWith(role, [
      hook(url, { secret: 'hush', headers: { 'X-Team': 'noc' } }),
    ]);
    await site.observe(
      raise('port1', { qualifier: 'rx' }),
      event('door'),
      clear('port1', { qualifier: 'rx' }),
    );
    await receiver.got('cleared port1');
    const [raised, , cleared] = receiver
      .notifications()
      .filter(({ kind }) => kind !== 'listRebuilt');
    expect(raised).toMatchObject({
      site: 'test-site',
      source: 'radio',
      qualifier: 'rx',
      severity: 'major',
    });
    expect(cleared).toMatchObject({
      severity: 'cleared',
      alarmId: raised!.alarmId,
      raisedAt: raised!.raisedAt,
    });
    expect(new Set(receiver.notifications().map(({ id }) => id)).size).toBe(4);
    for (const { url, headers, body } of receiver.requests) {
      expect({ url, ...headers }).toMatchObject({
        url: '//in?key=1',
        'x-team': 'noc',
        authorization: `Basic ${btoa('me:p@ss')}`,
        'trapline-signature': `sha256=${createHmac('sha256', 'hush').update(body).digest('hex')}`,
      });
    }
  });

  test('sets aside what is refused for good, reports it once, and delivers the rest', async () => {
    const receiver = await httpReceiver();
    receiver.answer = ({ body, url }, response) => {
      if (!body.includes('"bad')) return 200;
      return void response.writeHead(422).end(`no good at ${url}\x1b[2J`);
    };
    const site = await siteWith(role, [hook(`${receiver.url}/T0KEN-in-path`)]);
    const ports = Array.from({ length: 40 }, (_, at) => (at % 17 === 5 ? `bad${at}` : `port${at}`));
    await site.observe(...ports.map((port) => raise(port)));
    await receiver.got('event output/hook');
    await site.settled();
    expect(receiver.changes().filter((each) => each.startsWith('raised'))).toEqual(
      ports.filter((port) => port.startsWith('port')).map((port) => `raised ${port}`),
    );
    await site.restart();
    const refused = await site.refused('hook');
    expect(refused.map(({ item }) => item.resource)).toEqual(['bad5', 'bad22', 'bad39']);
    expect(refused[0]!.reason).toMatch(/answers 422 .*no good at \/\*\*\*\\x1b/);
    expect(site.status()).toMatchObject({ refused: 3, error: null });
  });

  test('that keeps failing is an alarm until it works, across a restart', async () => {
    const receiver = await httpReceiver();
    receiver.answer = () => 503;
    const site = await siteWith(role, [hook(receiver.url, { alarmAfter: '50ms' })]);
    await site.observe(raise('port1'));
    await until(() => site.ownAlarms().length > 0);
    await site.restart();
    await until(() => site.status().error);
    expect(site.ownAlarms()).toEqual(['output-failing output/hook']);
    receiver.answer = () => 200;
    await receiver.got('cleared output/hook');
    expect(site.ownAlarms()).toEqual([]);
    expect(receiver.changes().filter((each) => each.includes('output/'))).toHaveLength(2);
  });
});

describe('a webhook', () => {
  test.each([301, 307, 401, 403, 404, 429, 500])(
    'retries after %d, and shows no secret',
    async (status) => {
      const receiver = await httpReceiver();
      receiver.answer = ({ url }, response) =>
        void response.writeHead(status, { Location: '/elsewhere' }).end(`Cannot POST ${url}`);
      const secrets = { headers: { Authorization: 'Bearer s3cret-a' }, secret: 's3cret-b' };
      const site = await siteWith('gateway', [
        hook(`${receiver.url}/s3cret-c?k=s3cret-d`, secrets),
      ]);
      await site.observe(raise('port1'));
      expect(await until(() => site.status().error)).toContain(`answers ${status}`);
      expect(JSON.stringify([site.whole(), site.logged()])).not.toContain('s3cret');
      receiver.answer = () => 204;
      await receiver.got('raised port1');
      expect(receiver.requests.map(({ url }) => url)).not.toContain('/elsewhere');
      expect(site.status().refused).toBe(0);
    },
  );

  test("does not repeat a template's key from a refusal", async () => {
    const receiver = await httpReceiver();
    receiver.answer = ({ body }, response) => void response.writeHead(400).end(`bad: ${body}`);
    const template = '{"key": "0123456789abcdef0123", "type": "{{type}}"}';
    const site = await siteWith('gateway', [hook(receiver.url, { template })]);
    await site.observe(raise('port1'));
    expect(await until(() => site.status().error)).toContain('bad: {"key": "***"');
  });

  test('waits as long as Retry-After says, whatever comes in meanwhile', async () => {
    const receiver = await httpReceiver();
    receiver.answer = (_, response) => {
      receiver.answer = () => 200;
      return void response.writeHead(429, { 'Retry-After': '1' }).end();
    };
    const site = await siteWith('gateway', [hook(receiver.url)]);
    await until(() => site.status().error);
    await site.observe(raise('port1'));
    await receiver.got('raised port1');
    expect(receiver.requests[1]!.at - receiver.requests[0]!.at).toBeGreaterThan(990);
  });

  test.each([
    ['120', undefined, 120_000],
    ['Sat, 14 Mar 2026 22:00:30 GMT', 'Sat, 14 Mar 2026 22:00:00 GMT', 30_000],
    ['999999999', undefined, 3_600_000],
    ['-5', undefined, 0],
    ['soon', undefined, 0],
    [undefined, undefined, 0],
  ])('reads Retry-After: %s', (value, date, ms) => expect(pauseIn(value, date)).toBe(ms));

  test('gives up on a receiver that hangs, and takes the status of an endless answer', async () => {
    const receiver = await httpReceiver();
    receiver.answer = () => undefined;
    const site = await siteWith('gateway', [hook(receiver.url, { timeout: '200ms' })]);
    expect(await until(() => site.status().error)).toContain('did not answer within 200ms');
    let closed = false;
    receiver.answer = (_, response) => {
      const pour = () => response.write(Buffer.alloc(1 << 16, 'x'));
      response.on('drain', pour).on('close', () => (closed = true));
      return void pour();
    };
    await site.settled();
    await until(() => closed);
    expect(site.status().error).toBeNull();
  });

  test('that refuses everything is an alarm, and is not told of its refusals for ever', async () => {
    const receiver = await httpReceiver();
    receiver.answer = () => 400;
    const site = await siteWith('gateway', [hook(receiver.url, { alarmAfter: '50ms' })]);
    await until(() => site.ownAlarms().length > 0);
    await site.settled();
    const refused = await site.refused('hook');
    expect(refused.map(({ item }) => item.type)).toEqual([
      '',
      'notification-refused',
      'output-failing',
    ]);
  });
});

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
