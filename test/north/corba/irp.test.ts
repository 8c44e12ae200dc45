import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../../src/gateway/config.ts';
import { AlarmInformationIterator } from '../../../src/north/corba/idl/alarm-irp.ts';
import { ITERATOR_IDLE_TIME, MOST_ITERATORS } from '../../../src/north/corba/iterators.ts';
import { SystemException } from '../../../src/north/corba/orb/exceptions.ts';
import { targetsOf } from '../../../src/north/corba/orb/ior.ts';
import { MOST_SUBSCRIPTIONS } from '../../../src/north/corba/subscriptions.ts';
import { ManualClock } from '../../support/clock.ts';
import { testGateway } from '../../support/core.ts';
import { freePort, run, until } from '../../support/process.ts';
import { clear, consumer, flatten, raise, raises, remote, site } from './site.ts';

const MINUTE = 60_000;
const ann = { ack_user_id: 'ann', ack_system_id: undefined };
const idsOf = ({ result }: { result: unknown }) => flatten(result).map(({ f }) => f);

describe('the alarm list', () => {
  test('has a cleared alarm until it is acknowledged, and nothing that is held back', async () => {
    const shelves = [{ name: 'works', match: { resource: 'shelved' } }];
    const { observe, list, alarms } = await site({}, { more: { shelves } });
    await observe('plant', raise('a'), raise('b'), raise('shelved'), clear('b'));
    expect(idsOf(await list())).toEqual(['1', '2']);
    expect(await alarms.call('get_alarm_count', { filter: undefined })).toMatchObject({
      major_count: 1,
      cleared_count: 1,
    });
    const targets = ['2', '3'].map((id) => ({ id, severity: undefined }));
    const { bad_ack_alarm_info_list: bad } = await alarms.call('acknowledge_alarms', {
      alarm_information_id_and_sev_list: targets,
      ...ann,
    });
    expect(bad).toMatchObject([{ id: '3', failure_category: 'UnknownAlarmId' }]);
    expect(idsOf(await list())).toEqual(['1']);
  });

  test('shows a toggling alarm as subscribers last saw it', async () => {
    const rules = [
      { match: { type: 'los' }, toggle: { count: 2, startWindow: '5m', settleWindow: '10m' } },
    ];
    const { observe, list } = await site({}, { more: { rules } });
    await observe('plant', raise('a'), clear('a'), raise('a'), clear('a'));
    expect(flatten((await list()).result)).toMatchObject([{ f: '1', h: 3 }]);
  });

  test('a base object selects a subtree', async () => {
    const { observe, list } = await site({ systemDn: 'SubNetwork=1,ManagedElement=7' });
    await observe('radio', raise('a'), raise('a,b'));
    await observe('radio2', raise('a'));
    const below = async (dn: string) => idsOf(await list(undefined, `SubNetwork=1${dn}`));
    expect(await below('')).toEqual(['1', '2', '3']);
    expect(await below(',ManagedElement=7,Equipment=radio')).toEqual(['1', '2']);
    expect(await below(',ManagedElement=7,Equipment=radio,Resource=a')).toEqual(['1']);
    await expect(below('0')).rejects.toThrow('base_object');
  });

  test.each([
    [
      false,
      [
        [true, 500],
        [false, 1],
      ],
    ],
    [
      true,
      [
        [true, 500],
        [true, 1],
        [false, 0],
      ],
    ],
  ])('an iterator ends as emptyLastBatch: %s says', async (emptyLastBatch, expected) => {
    const { observe, list } = await site({ emptyLastBatch });
    await observe('plant', ...raises(501));
    const iterator = remote(AlarmInformationIterator, (await list()).iter);
    const next = () => iterator.call('next_alarmInformations', { how_many: 65535 });
    for (const batch of expected) {
      const { result, alarm_informations: alarms } = await next();
      expect([result, flatten(alarms).length]).toEqual(batch);
    }
    await expect(next()).rejects.toThrow('OBJECT_NOT_EXIST');
  });

  test('abandoned iterators give way, and expire', async () => {
    const clock = new ManualClock();
    const { observe, list } = await site({}, { clock });
    await observe('plant', ...raises(501));
    const open = async () => {
      const iterator = remote(AlarmInformationIterator, (await list()).iter);
      return () => iterator.call('next_alarmInformations', { how_many: 1 });
    };
    const [used, abandoned] = [await open(), await open()];
    await used();
    for (let n = 1; n < MOST_ITERATORS; n++) await open();
    await expect(abandoned()).rejects.toThrow('OBJECT_NOT_EXIST');
    expect(flatten((await used()).alarm_informations)).toMatchObject([{ f: '2' }]);
    await clock.advance(ITERATOR_IDLE_TIME);
    await expect(used()).rejects.toThrow('OBJECT_NOT_EXIST');
  });
});

describe('a subscription', () => {
  test('gets the changes of alarms from before it, but no old raises and no stateless events', async () => {
    const { observe, attach, core } = await site();
    const oss = await consumer();
    await observe('plant', raise('a'), raise('b'));
    const id = await attach(oss.reference);
    expect(core.consumers.get(`corba:${id}`)!.feed.backlog).toBe(0);
    await observe(
      'plant',
      { ...raise('e'), kind: 'event' },
      raise('a', { severity: 'minor' }),
      clear('b'),
    );
    expect(await oss.got(2)).toEqual(['x2 1', 'x5 2']);
    expect(oss.events.map(({ a }) => a)).toEqual([1, 2]);
  });

  test.each([
    ['$h == 2', ['x1 1', 'x2 1', 'x5 1', 'x1 3']],
    ['$h == 2 or $h == 6', ['x1 1', 'x2 1', 'x5 1', 'x5 2', 'x1 3']],
    ["$type_name == 'x1' and $h == 2", ['x1 1', 'x1 3']],
    ["$type_name == 'x5' or $f == '3'", ['x5 1', 'x5 2', 'x1 3']],
    ['$h == 2 and $n == 2', ['x1 1', 'x2 1', 'x5 1', 'x1 3']],
  ])('with the filter %s leaves no alarm stale', async (filter, expected) => {
    const { observe, attach } = await site();
    const oss = await consumer();
    await attach(oss.reference, filter);
    const critical = { severity: 'critical' } as const;
    await observe(
      'plant',
      raise('a', critical),
      raise('b'),
      raise('a'),
      raise('b', { severity: 'minor' }),
    );
    await observe('plant', clear('a'), clear('b'), raise('last', critical));
    expect(await oss.got(expected.length)).toEqual(expected);
  });

  test('judges its backlog by the filter of the time', async () => {
    const { observe, attach, notifications } = await site();
    const oss = await consumer();
    const id = await attach(oss.reference, '$h == 3');
    oss.down();
    await observe('plant', raise('a'), raise('b', { severity: 'minor' }));
    await notifications.call('change_subscription_filter', {
      subscription_id: id,
      filter: '$h == 4',
    });
    await observe('plant', raise('c'), raise('d', { severity: 'minor' }), clear('a'), clear('b'));
    await oss.up();
    expect(await oss.got(4)).toEqual(['x1 1', 'x1 4', 'x5 1', 'x5 2']);
  });

  test('loses nothing to any number of filter changes', async () => {
    const { observe, attach, notifications } = await site();
    const oss = await consumer();
    const id = await attach(oss.reference, "$f == '1'");
    oss.down();
    for (let n = 1; n <= 20; n++) {
      await observe('plant', raise(`r${n}`));
      await notifications.call('change_subscription_filter', {
        subscription_id: id,
        filter: `$f == '${n + 1}'`,
      });
    }
    await oss.up();
    expect(await oss.got(20)).toEqual(Array.from({ length: 20 }, (_, n) => `x1 ${n + 1}`));
  });

  test('makes up for what changed while CORBA was not served', async () => {
    const oss = await consumer();
    const first = await site();
    await first.observe('plant', raise('a'));
    await first.attach(oss.reference);
    await first.reload({});
    await first.observe('plant', clear('a'), raise('b'));
    await first.gateway.stop();
    await site({}, { dir: first.dir });
    expect(await oss.got(2)).toEqual(['x5 1', 'x1 2']);
  });

  test('starts with x6 and higher ids when its feed is gone, as after a restore', async () => {
    const oss = await consumer();
    const first = await site();
    const id = await first.attach(oss.reference);
    await first.observe('plant', raise('a'));
    await oss.got(1);
    await first.reload({});
    await first.core.journal.commit((tx) => first.core.journal.removeFeed(tx, `corba:${id}`));
    await first.reload({ corba: first.settings });
    expect(await oss.got(3)).toEqual(['x1 1', 'x6 Agent restarts', 'x1 1']);
    expect(oss.events[1]!.a).toBeGreaterThan(1_000_000);
  });

  test('gets x6 and the present state when its backlog was dropped', async () => {
    const clock = new ManualClock();
    const more = { journal: { maxAge: '1h', keepConfirmed: '1h' } };
    const { observe, attach, notifications } = await site(
      { retry: '1h', timeout: '1h' },
      { clock, more },
    );
    const oss = await consumer();
    const id = await attach(oss.reference, "$i == 'los'");
    oss.down();
    await observe('plant', raise('a'), raise('b'), clear('b'));
    await clock.advance(90 * MINUTE);
    await oss.up();
    await until(async () => {
      await notifications.call('get_subscription_status', { subscription_id: id });
      return oss.events.length > 0;
    });
    expect(await oss.got(3)).toEqual(['x6 Indeterminate', 'x5 2', 'x1 1']);
  });

  test('gets x7 while a source is unreachable, and x6 when it is back', async () => {
    const { observe, attach } = await site();
    const oss = await consumer();
    await attach(oss.reference);
    await observe('radio', { kind: 'link', up: false, reason: 'no answer' });
    await oss.got(2);
    await observe('radio', { kind: 'link', up: true });
    const reason = 'Agent-NE communication error';
    expect(await oss.got(4)).toEqual(['x1 1', `x7 ${reason}`, 'x5 1', `x6 ${reason}`]);
    expect(oss.events[1]).toMatchObject({ a: 2, e: 'ManagedElement=test-site,Equipment=radio' });
  });

  test('never gets an id twice, even by attaching anew', async () => {
    const { observe, attach, notifications } = await site();
    const oss = await consumer();
    for (const round of [1, 2]) {
      await attach(oss.reference);
      await observe('plant', raise(`r${round}`));
      await oss.got(round);
      await notifications.call('detach', { manager_reference: oss.reference, subscription_id: '' });
    }
    expect(oss.events.map(({ a }) => a)).toEqual([1, 2]);
  });

  test('that hangs delays nobody, and is sent the same again after the timeout', async () => {
    const clock = new ManualClock();
    const { observe, attach, core } = await site({}, { clock });
    const [hung, sound] = [await consumer(), await consumer()];
    const asked: unknown[] = [];
    hung.hooks.before = ([event]) =>
      new Promise((resolve) => asked.push(event!.a) > 1 && resolve());
    const id = await attach(hung.reference);
    await attach(sound.reference);
    await observe('plant', raise('a'));
    await until(() => asked.length);
    await observe('plant', raise('b'));
    expect(await sound.got(2)).toEqual(['x1 1', 'x1 2']);
    await clock.advance(31_000);
    expect(await hung.got(2)).toEqual(['x1 1', 'x1 2']);
    expect(asked).toEqual([1, 1, 2]);
    await until(() => core.consumers.get(`corba:${id}`)!.feed.backlog === 0);
    expect(core.consumers.get(`corba:${id}`)!.state()).toMatchObject({ sent: 2, resent: 1 });
  });

  test('that refuses large batches gets smaller ones', async () => {
    const { observe, attach } = await site();
    const oss = await consumer();
    oss.hooks.before = async (batch) => {
      if (batch.length > 10) throw new SystemException('IMP_LIMIT', 'too large');
    };
    await attach(oss.reference);
    await observe('plant', ...raises(40));
    expect(await oss.got(40)).toEqual(raises(40).map((_, n) => `x1 ${n + 1}`));
  });

  test('ends with its lease, which a status call renews and a restart never cuts short', async () => {
    const clock = new ManualClock();
    const first = await site({}, { clock });
    const [renewed, lapsed, short] = [
      await first.attach((await consumer()).reference, undefined, 60),
      await first.attach((await consumer()).reference, undefined, 60),
      await first.attach((await consumer()).reference, undefined, 1),
    ].map((id) => `corba:${id}`);
    const feeds = ({ core }: typeof first) =>
      core.journal
        .feeds()
        .map(({ name }) => name)
        .sort();
    await clock.advance(14 * MINUTE);
    expect(feeds(first)).toEqual([renewed, lapsed, short]);
    await clock.advance(36 * MINUTE);
    expect(feeds(first)).toEqual([renewed, lapsed]);
    await first.notifications.call('get_subscription_status', {
      subscription_id: renewed!.slice(6),
    });
    await first.gateway.stop();
    await clock.advance(20 * MINUTE);
    const second = await site({}, { clock, dir: first.dir });
    await clock.advance(14 * MINUTE);
    expect(feeds(second)).toEqual([renewed, lapsed]);
    await clock.advance(25 * MINUTE);
    expect(feeds(second)).toEqual([renewed]);
    await clock.advance(22 * MINUTE);
    expect([feeds(second), second.core.consumers.size]).toEqual([[], 0]);
    expect(second.logged.join()).toContain(`the lease of ${lapsed} has expired`);
  });

  test('is listed, suspended and detached from the command line; their number is bounded', async () => {
    const { attach, observe, stateDir, notifications } = await site();
    const oss = await consumer();
    oss.down();
    const id = await attach(oss.reference, '$h == 3');
    await observe('plant', raise('a'));
    const cli = async (...args: string[]) =>
      (await run('trapline', [...args, '--state', stateDir])).stdout;
    expect(JSON.parse(await cli('subscriptions', '--json'))).toMatchObject([
      {
        id,
        backlog: 1,
        state: 'idle',
        filter: '$h == 3',
        reason: expect.stringContaining('ECONNREFUSED'),
      },
    ]);
    await cli('forwarding', 'suspend', `corba:${id}`);
    expect(
      (await notifications.call('get_subscription_status', { subscription_id: id }))
        .subscription_state,
    ).toBe('SUSPENDED');
    for (let n = 1; n < MOST_SUBSCRIPTIONS; n++) await attach(`${oss.reference}${n}`);
    await expect(attach(`${oss.reference}x`)).rejects.toThrow('Attach: there are 32 subscriptions');
    expect(await cli('subscriptions', 'detach', id)).toContain('1 undelivered');
    await attach(`${oss.reference}x`);
  });
});

describe('the configuration', () => {
  test('a reload moves the port and the references; a port in use is refused', async () => {
    const { reload, iorOf, port } = await site();
    await expect(testGateway({ corba: { listen: `127.0.0.1:${port}` } })).rejects.toThrow(
      /in use.*corba.listen/,
    );
    const other = await freePort();
    await reload({ corba: { listen: `127.0.0.1:${other}`, advertise: 'localhost' } });
    expect(targetsOf(iorOf('NotificationIRP'))).toMatchObject([{ host: 'localhost', port: other }]);
  });

  test.each([
    [{ allow: ['oss.example'] }, 'must be an IP address or a network'],
    [{ allow: '192.0.2.0/33' }, 'must be an IP address or a network'],
    [{ naming: { service: 'http://x/' } }, 'must be HOST[:PORT]'],
    [{ naming: { service: 'corbaloc:rir:' } }, 'a corbaloc address must be'],
  ])('refuses %j', (corba, message) => {
    expect(() => parseConfig({ site: 's', state: 's', corba })).toThrow(message);
  });
});
