import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MOST_RUNNING, MOST_WAITING } from '../../src/alarms/actions.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import {
  type AlarmSite,
  alarmSite,
  clear,
  HOUR,
  MINUTE,
  raise,
  SECOND,
} from '../support/alarm-site.ts';
import { until } from '../support/process.ts';

const topology = [
  { name: 'cells', match: { resource: 'cell/*' }, dependsOn: 'link' },
  { name: 'link', match: { subtree: 'link' }, dependsOn: 'power' },
  { name: 'power', match: { resource: 'mains' } },
];
const correlation = { topology };
const trend = (resource: string, direction: 'up' | 'down' = 'up') =>
  raise(resource, { layer: 'predictive', threshold: { observed: 2, threshold: 1, direction } });

async function states(site: AlarmSite): Promise<string> {
  const all = await Promise.all((await site.alarms({ all: true })).map(({ id }) => site.show(id)));
  return all.map(({ handling }) => handling?.state).join(' ');
}

describe('the state machine', () => {
  test('alarms A to F on one link', async () => {
    const site = await alarmSite({ correlation });
    await site.observe(
      raise('link/A', { layer: 'provider' }),
      trend('link/B'),
      raise('link/C', { layer: 'user' }),
    );
    expect(await states(site)).toBe('recovery closed hold');
    await site.at(10 * SECOND);
    await site.observe(clear('link/A'));
    expect(await states(site)).toBe('closed closed closed');
    await site.observe(trend('link/D'), trend('link/E'));
    expect(await states(site)).toBe('closed closed closed smoothing smoothing');
    await site.observe(trend('link/F'));
    expect(await states(site)).toBe('closed closed closed closed closed reconfiguration');
    expect(site.sent()).toEqual(['raised link/A', 'cleared link/A', 'raised link/F']);

    // Closed ends the handling only: what is still present is reported by the end of the hold time.
    await site.at(30 * SECOND);
    expect(site.sent()).toEqual(['raised link/B', 'raised link/C']);
    await site.at(40 * SECOND);
    expect(site.sent()).toEqual(['raised link/D', 'raised link/E']);
    await site.at(HOUR);
    expect(await states(site)).toBe('closed closed closed closed closed closed');
    const entered = (await site.log({ kind: 'handling' })).map(
      ({ alarmId, text }) => `${alarmId} ${text}`,
    );
    expect(new Set(entered).size).toBe(entered.length);
  });

  test('Hold goes to Recovery if the leader stays, and sends nothing if it clears in time', async () => {
    const site = await alarmSite({ correlation });
    await site.observe(raise('link/A'), raise('link/B'), raise('link/C'));
    await site.at(20 * SECOND);
    await site.observe(clear('link/C'));
    await site.restart();
    expect(site.sent()).toEqual(['raised link/A']);
    await site.at(30 * SECOND);
    expect(await states(site)).toBe('recovery recovery closed');
    expect(site.sent()).toEqual(['raised link/B']);
  });

  test('a trend needs one direction and one smoothing time, and a fault closes it', async () => {
    const site = await alarmSite({ correlation });
    await site.observe(trend('link/1'), trend('link/2', 'down'), trend('link/3'));
    expect(await states(site)).toBe('smoothing smoothing smoothing');
    await site.at(15 * MINUTE);
    await site.observe(trend('link/4'));
    expect(await states(site)).toBe('closed closed closed smoothing');
    await site.observe(raise('link/5'));
    expect(await states(site)).toBe('closed closed closed closed recovery');
  });

  test('without a correlation section a layer delays nothing', async () => {
    const site = await alarmSite();
    await site.observe(
      trend('a'),
      raise('a', { type: 'x', layer: 'provider' }),
      raise('a', { type: 'y', layer: 'user' }),
    );
    expect(site.sent()).toHaveLength(3);
  });
});

describe('root causes', () => {
  test('dependents name the topmost cause, whatever the order, and the root lists them', async () => {
    const site = await alarmSite({ correlation });
    await site.observe(raise('cell/1'), raise('link'));
    expect((await site.show(1)).rootCause).toBe(2);
    await site.observe(raise('mains'), raise('cell/2'), raise('door'));
    await site.restart();
    expect((await site.alarms()).map(({ rootCause }) => rootCause)).toEqual([
      3,
      3,
      undefined,
      3,
      undefined,
    ]);
    expect((await site.show(3)).impacted.map(({ resource }) => resource)).toEqual([
      'cell/1',
      'link',
      'cell/2',
    ]);
    await site.observe(clear('mains'));
    await site.at(30 * SECOND);
    expect((await site.alarms()).map(({ rootCause }) => rootCause)).toEqual([
      2,
      undefined,
      2,
      undefined,
    ]);
  });

  test('a mains failure is one alarm to a manager that wants root causes only', async () => {
    const site = await alarmSite({ correlation }, { noc: {}, pager: { rootCausesOnly: true } });
    await site.observe(raise('mains'), raise('link'), raise('cell/1'), raise('cell/2'));
    await site.at(HOUR);
    expect(site.sent('noc')).toEqual([
      'raised mains',
      'raised link',
      'raised cell/1',
      'raised cell/2',
    ]);
    expect((await site.show(2)).managers[1]).toEqual({ name: 'pager', state: 'consequence' });
    await site.observe(clear('mains'));
    await site.at(HOUR + 20 * SECOND);
    await site.observe(clear('link'), clear('cell/1'));
    expect(site.sent('pager')).toEqual(['raised mains', 'cleared mains']);
    await site.at(HOUR + 30 * SECOND);
    expect(site.sent('pager')).toEqual(['raised cell/2']);
  });

  test('a shelved root cause hides none of its consequences', async () => {
    const site = await alarmSite({ correlation }, { noc: { rootCausesOnly: true } });
    await site.observe(raise('mains'), raise('link'));
    await site.at(HOUR);
    await site.post('/alarms/1/shelve');
    expect(site.sent()).toEqual(['raised mains', 'cleared mains', 'raised link']);
  });

  describe.each([
    ['root first', ['mains', 'link', 'cell/1']],
    ['root last', ['cell/1', 'link', 'mains']],
  ])('a step that takes a root with its consequences (%s)', (_, order) => {
    const failed = async (): Promise<AlarmSite> => {
      const site = await alarmSite({ correlation }, { noc: { rootCausesOnly: true } });
      // Ids go by the first raise, and a sweep goes by id.
      await site.observe(...order.flatMap((resource) => [raise(resource), clear(resource)]));
      await site.observe(raise('mains'), raise('link'), raise('cell/1'));
      await site.at(HOUR);
      site.sent();
      return site;
    };

    test('pages for no consequence when a shelf comes and goes', async () => {
      const site = await failed();
      await site.post('/shelves', { name: 'work', match: {} });
      await site.post('/shelves/work/remove');
      await site.at(2 * HOUR);
      expect(site.sent()).toEqual(['cleared mains', 'raised mains']);
    });

    test('nor when a severity profile does', async () => {
      const site = await failed();
      await site.reload({ correlation, severities: [{ match: {}, severity: 'not-alarmed' }] });
      await site.reload({ correlation });
      await site.at(2 * HOUR);
      expect(site.sent()).toEqual(['cleared mains', 'raised mains']);
    });

    test('nor at a purge', async () => {
      const site = await failed();
      await site.post('/alarms/purge', { clearance: 'any' });
      expect(site.sent()).toEqual(['cleared mains']);
    });
  });

  test('alarms within a short window are related', async () => {
    const site = await alarmSite({ correlation: { relatedWithin: '5s' } });
    for (const second of [0, 4, 6]) {
      await site.at(second * SECOND);
      await site.observe(raise(`at${second}`));
    }
    expect((await site.show(1)).related).toMatchObject([{ resource: 'at4' }]);
    expect((await site.show(3)).related).toEqual([]);
  });

  test.each([
    ['cells', 'makes a cycle (cells -> link -> power -> cells)'],
    ['power', 'makes a cycle (power -> power)'],
    ['lnik', '"lnik" is not in the topology; did you mean "link"?'],
  ])('power that depends on %s is refused', (dependsOn, reason) => {
    const wrong = [...topology.slice(0, 2), { ...topology[2], dependsOn }];
    expect(() => parseConfig({ site: 's', state: 's', correlation: { topology: wrong } })).toThrow(
      reason,
    );
  });
});

describe('actions', () => {
  const running = (script: string, ...args: string[]) => ({
    actions: [
      {
        name: 'fix',
        match: { type: 'los' },
        run: ['sh', '-c', script, 'sh', ...args],
        timeout: '5s',
      },
    ],
  });
  const outcome = async (site: AlarmSite) =>
    (await until(async () => (await site.log({ kind: 'action' }))[0])).text;

  test('gets the alarm on its input, its arguments as written and no secrets; its end closes the handling', async () => {
    process.env.TEST_ACTION_SECRET = 'hunter2';
    const site = await alarmSite(
      running('cat > alarm.json; echo "$1 [$TEST_ACTION_SECRET] $TRAPLINE_HANDLING"', '$(id) *'),
    );
    await site.observe(raise('a; reboot'));
    expect(await outcome(site)).toBe('Action fix succeeded: $(id) * [] recovery');
    expect(JSON.parse(readFileSync(join(site.dir, 'alarm.json'), 'utf8'))).toMatchObject({
      id: 1,
      resource: 'a; reboot',
    });
    expect(await states(site)).toBe('closed');
  });

  test.each([
    [running('echo no modem >&2; exit 3'), 'failed with status 3: no modem'],
    [running('echo two; echo lines; exit 1'), 'failed with status 1: two lines'],
    [running('yes'), 'was stopped for printing over 65536 bytes'],
    [
      { actions: [{ name: 'fix', match: {}, run: './missing' }] },
      'missing (ENOENT); check its path',
    ],
  ])('a failure is logged: %#', async (config, text) => {
    const site = await alarmSite(config);
    await site.observe(raise('a'));
    expect(await outcome(site)).toContain(text);
    expect(site.sent()).toEqual(['raised a']);
  });

  test.runIf(existsSync('/proc/self'))('one that hangs is stopped, with its children', async () => {
    const site = await alarmSite(running('sleep 600 & echo $! > pid; wait'));
    await site.observe(raise('a'));
    const pid = await until(() => readFileSync(join(site.dir, 'pid'), 'utf8').trim());
    await site.at(5 * SECOND);
    expect(await outcome(site)).toBe('Action fix was stopped at its timeout of 5s');
    await until(
      () => !existsSync(`/proc/${pid}`) || / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')),
    );
  });

  test('the queue is bounded, and every alarm is still reported', async () => {
    const site = await alarmSite(running('sleep 600'));
    const count = MOST_RUNNING + MOST_WAITING + 3;
    await site.observe(...Array.from({ length: count }, (_, n) => raise(`r${n}`)));
    expect(await outcome(site)).toContain('was not run: 100 actions are waiting');
    expect(await site.log({ kind: 'action' })).toHaveLength(3);
    expect(site.sent()).toHaveLength(count);
  });

  test('none runs for a shelved alarm', async () => {
    const site = await alarmSite({
      ...running('true'),
      shelves: [{ name: 's', match: { resource: 'a' } }],
    });
    await site.observe(raise('a'), raise('b'));
    await outcome(site);
    expect(await site.log({ kind: ['action', 'handling'], resource: 'a' })).toEqual([]);
  });
});
