import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import type { AlarmJson } from '../../../src/alarms/json.ts';
import { SEVERITIES } from '../../../src/model/severity.ts';
import { EventReader } from '../../support/http.ts';
import { until } from '../../support/process.ts';
import { puppet, puppetSource, raise, reading, site } from './site.ts';

const clear = (resource: string) => ({ kind: 'clear', resource, type: 'fault' }) as const;

describe('the event stream', () => {
  test('tells each step of an alarm’s life once', async () => {
    const { url, observe, post } = await site();
    const reader = await EventReader.open(`${url}api/v1/events`);
    await observe('radio', raise('tx'));
    await observe('radio', raise('tx', { severity: 'critical' }));
    await post('/alarms/1/ack');
    await post('/alarms/1/comment', { text: 'on my way' });
    await post('/alarms/1/shelve');
    await reader.received(5);
    await observe('radio', clear('tx'), { ...raise('door'), kind: 'event' });
    await reader.received(7);
    await post('/alarms/purge');
    expect(await reader.received(8)).toMatchObject([
      {
        event: 'raised',
        data: { kind: 'raised', alarm: { id: 1, resource: 'tx', severity: 'major' } },
      },
      { event: 'changed', data: { alarm: { severity: 'critical' } } },
      { event: 'operatorState', data: { alarm: { operatorState: 'ack' } } },
      { event: 'comment', data: { comment: { text: 'on my way', system: 'http 127.0.0.1' } } },
      { event: 'updated', data: { alarm: { held: { by: 'shelf' } } } },
      { event: 'cleared', data: { alarm: { cleared: true } } },
      { event: 'event', data: { event: { resource: 'door' } } },
      { event: 'purged', data: { id: 1 } },
    ]);
  });

  test('keeps a copy of the list true, whatever happens to it', async () => {
    const { url, observe, post, json } = await site();
    const reader = await EventReader.open(`${url}api/v1/events`);
    const step = fc.tuple(
      fc.constantFrom('raise', 'raise', 'clear', 'ack', 'shelve', 'unshelve', 'purge'),
      fc.nat(3),
      fc.constantFrom(...SEVERITIES),
    );
    for (const steps of fc.sample(fc.array(step, { minLength: 10, maxLength: 20 }), {
      seed: 3,
      numRuns: 6,
    })) {
      const listed: AlarmJson[] = await json('/api/v1/alarms?all=true');
      await Promise.allSettled(
        steps.map(([verb, n, severity]) => {
          if (verb === 'raise') return observe('radio', raise(`r${n}`, { severity }));
          if (verb === 'clear') return observe('radio', clear(`r${n}`));
          return post(verb === 'purge' ? '/alarms/purge' : `/alarms/${listed[n]?.id ?? 0}/${verb}`);
        }),
      );
      const truth = await json('/api/v1/alarms?all=true');
      const copy = () => {
        const alarms = new Map<unknown, AlarmJson>();
        for (const { event, data } of reader.events) {
          if (event === 'purged') alarms.delete(data.id);
          else alarms.set((data.alarm as AlarmJson).id, data.alarm as AlarmJson);
        }
        return [...alarms.values()].sort((a, b) => a.id - b.id);
      };
      await expect.poll(copy, { timeout: 20_000 }).toEqual(truth);
    }
  });
});

describe('a page of alarms', () => {
  test('pages together give the whole list, worst first and the shelved last', async () => {
    const { observe, post, json } = await site();
    const raises = Array.from({ length: 120 }, (_, n) =>
      raise(`r${n}`, { severity: SEVERITIES[n % 5], time: 1.8e12 - ((n * 37) % 120) * 1000 }),
    );
    await observe('radio', ...raises);
    await post('/alarms/1/shelve');
    const all: AlarmJson[] = await json('/api/v1/alarms');
    const rank = (alarm: AlarmJson) => (alarm.held ? 9 : SEVERITIES.indexOf(alarm.severity));
    const newest = all.toSorted((a, b) => b.changedAt.localeCompare(a.changedAt) || b.id - a.id);
    for (const [sort, wanted] of [
      ['newest', newest],
      ['severity', newest.toSorted((a, b) => rank(a) - rank(b))],
    ] as const) {
      const pages = await Promise.all(
        [0, 50, 100, 150].map((offset) =>
          json(`/api/v1/alarms/page?sort=${sort}&offset=${offset}`),
        ),
      );
      expect(pages.flatMap((page) => page.alarms)).toEqual(wanted);
    }
  });

  test('counts what each filter would find', async () => {
    const { observe, post, json, call } = await site();
    await observe(
      'radio',
      raise('Fan 1'),
      raise('Fan 2', { severity: 'minor' }),
      raise('Fan 3'),
      raise('Fan 4'),
      raise('psu'),
      clear('Fan 4'),
    );
    await observe('server', raise('Fan 1'));
    await post('/alarms/1/ack');
    await post('/alarms/3/shelve');
    expect(
      await json('/api/v1/alarms/page?source=radio&search=FAILED+fan&severity=minor'),
    ).toMatchObject({
      total: 1,
      states: { active: 3, unacknowledged: 1, shelved: 1, cleared: 1 },
      severities: { critical: 0, major: 2, minor: 1 },
      alarms: [{ resource: 'Fan 2' }],
    });
    expect((await call('/api/v1/alarms/page?limit=501')).status).toBe(400);
  });
});

describe('metrics', () => {
  test('give readings in base units, and none that is unknown or old', async () => {
    const { call, observe } = await site({ sources: [puppetSource('bmc')] });
    const bmc = await puppet('bmc');
    bmc.readings([
      reading('Inlet', 77, 'degrees F', { thresholds: { upperCritical: 212 } }),
      reading('Load', 57, 'percent', { status: 'critical' }),
      reading('Gone', null, 'Volts', { status: 'unknown' }),
      reading('Air "a"\\', 3, 'CFM'),
    ]);
    await observe('bmc', raise('fan'));
    const scrape = async () => (await call('/metrics')).text();
    const labels = (name: string) => `source="bmc",id="${name}",name="${name}",type="other"`;
    expect((await scrape()).split('\n')).toEqual(
      expect.arrayContaining([
        `trapline_sensor_temperature_celsius{${labels('Inlet')}} 25`,
        `trapline_sensor_temperature_threshold_celsius{${labels('Inlet')},threshold="upper_critical"} 100`,
        `trapline_sensor_level_ratio{${labels('Load')}} 0.57`,
        `trapline_sensor_status{${labels('Load')}} 2`,
        `trapline_sensor_value{${labels('Air \\"a\\"\\\\')},unit="CFM"} 3`,
        'trapline_alarms_active{severity="major"} 1',
        'trapline_alarms_active{severity="critical"} 0',
        'trapline_source_alarms_active{source="bmc",severity="major"} 1',
      ]),
    );
    expect(await scrape()).not.toContain('Gone');
    await bmc.report([{ kind: 'link', up: false, reason: 'no answer' }]);
    await until(async () => !(await scrape()).includes('Inlet'));
    expect(await scrape()).toContain('trapline_source_up{source="bmc",type="external"} 0');
  });
});

describe('the OpenAPI document', () => {
  test('has every route, with its path parameters, and no loose reference', async () => {
    const { json, core } = await site();
    const document = await json('/api/v1/openapi.json');
    const ids = new Set<string>();
    for (const { method, path } of core.api.routes()) {
      const operation =
        document.paths[`/api/v1${path.replace(/:(\w+)/g, '{$1}')}`][method.toLowerCase()];
      const named = operation.parameters
        .filter((each: { in: string }) => each.in === 'path')
        .map((each: { name: string }) => `:${each.name}`);
      expect(named).toEqual(path.match(/:\w+/g) ?? []);
      ids.add(operation.operationId);
    }
    expect(ids.size).toBe(core.api.routes().length);
    for (const [, pointer] of JSON.stringify(document).matchAll(/"\$ref":"#\/([^"]+)"/g)) {
      expect(
        pointer!.split('/').reduce((node, key) => node?.[key], document),
        pointer,
      ).toBeDefined();
    }
  });

  test('describes what the routes really answer', async () => {
    const { json, observe } = await site({ sources: [puppetSource('bmc')] });
    (await puppet('bmc')).readings([reading('Inlet', 21, 'degrees C')]);
    await observe('bmc', raise('fan'));
    const { paths } = await json('/api/v1/openapi.json');
    for (const name of ['alarms', 'alarms/{id}', 'alarms/page', 'sensors', 'status', 'log']) {
      const schema = z.fromJSONSchema(
        paths[`/api/v1/${name}`].get.responses[200].content['application/json'].schema,
      );
      expect(
        schema.safeParse(await json(`/api/v1/${name.replace('{id}', '1')}`)).error,
        name,
      ).toBeUndefined();
      expect(schema.safeParse([{}]).success, name).toBe(false);
    }
  });
});
