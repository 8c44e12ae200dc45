import fc from 'fast-check';
import { expect, test } from 'vitest';
import { typeKey } from '../../../src/north/http/restconf/alarm-types.ts';
import { yangKey } from '../../../src/north/http/restconf/tree.ts';
import { bearer } from '../../support/http.ts';
import { raise, site } from './site.ts';

const ALARMS = '/restconf/data/ietf-alarms:alarms';

test('the tree holds the list, the summary, the inventory and the shelved alarms', async () => {
  const { observe, post, call } = await site();
  await observe('radio', raise('tx/1', { qualifier: 'a' }), raise('tx/2'), raise('tx/3'));
  await observe('radio', { kind: 'clear', resource: 'tx/2', type: 'fault' });
  await post('/alarms/1/close', { text: 'known' });
  await post('/alarms/3/shelve');
  const response = await call(ALARMS);
  expect(response.headers.get('content-type')).toBe('application/yang-data+json');
  const tree = (await response.json())['ietf-alarms:alarms'];
  const type = {
    'alarm-type-id': 'trapline-alarm-types:other-alarm',
    'alarm-type-qualifier': 'fault:a',
  };
  expect(tree['alarm-list']).toMatchObject({
    'number-of-alarms': 2,
    alarm: [
      {
        resource: 'radio/tx/1',
        ...type,
        'is-cleared': false,
        'operator-state-change': [{ state: 'closed', text: 'known' }],
      },
      {
        'is-cleared': true,
        'perceived-severity': 'major',
        'status-change': [{ 'perceived-severity': 'cleared' }, { 'perceived-severity': 'major' }],
      },
    ],
  });
  expect(tree['shelved-alarms']['shelved-alarm']).toMatchObject([
    { resource: 'radio/tx/3', 'shelf-name': 'alarm/3' },
  ]);
  expect(tree['alarm-inventory']['alarm-type']).toContainEqual(
    expect.objectContaining({ ...type, 'will-clear': true }),
  );
  expect(tree.summary['shelves-active']).toEqual([null]);
  expect(tree.summary['alarm-summary']).toContainEqual({
    severity: 'major',
    total: 2,
    'not-cleared': 1,
    cleared: 1,
    'cleared-not-closed': 1,
    'cleared-closed': 0,
    'not-cleared-closed': 1,
    'not-cleared-not-closed': 0,
  });
});

test('a path, a depth or a content selects part of it', async () => {
  const { observe, json } = await site();
  await observe('radio', raise('a,b'), raise('c'));
  const entry = `${ALARMS}/alarm-list/alarm=radio%2Fa%2Cb,trapline-alarm-types%3Aother-alarm,fault`;
  expect(await json(entry)).toMatchObject({ 'ietf-alarms:alarm': [{ resource: 'radio/a,b' }] });
  expect(await json(`${entry}/alarm-text`)).toEqual({ 'ietf-alarms:alarm-text': 'a,b failed' });
  expect(await json(`${ALARMS}/ietf-alarms:alarm-list/number-of-alarms`)).toEqual({
    'ietf-alarms:number-of-alarms': 2,
  });
  expect(await json(`${ALARMS}?depth=1`)).toEqual({ 'ietf-alarms:alarms': {} });
  expect((await json(`${ALARMS}?depth=2`))['ietf-alarms:alarms']['alarm-list']).toEqual({});
  expect(await json(`${ALARMS}?content=config&depth=unbounded`)).toEqual({
    'ietf-alarms:alarms': {},
  });
});

test('a client can find the root and the modules', async () => {
  const { call, json } = await site();
  expect(await (await call('/.well-known/host-meta')).text()).toContain('href="/restconf"');
  expect(await json('/restconf/yang-library-version')).toEqual({
    'ietf-restconf:yang-library-version': '2016-06-21',
  });
  expect(Object.keys((await json('/restconf/data'))['ietf-restconf:data'])).toContain(
    'ietf-yang-library:modules-state',
  );
});

test.each([
  [ALARMS, { method: 'DELETE' }, 405, 'operation-not-supported'],
  [ALARMS, { headers: {} }, 401, 'access-denied'],
  [ALARMS, { headers: { ...bearer(), accept: 'application/yang-data+xml' } }, 406, 'invalid-value'],
  [`${ALARMS}?fields=x`, {}, 400, 'invalid-value'],
  [`${ALARMS}/constructor`, {}, 404, 'invalid-value'],
  [`${ALARMS}/summary/alarm-summary=dire`, {}, 404, 'invalid-value'],
  [`${ALARMS}/summary/alarm-summary=major,minor`, {}, 400, 'invalid-value'],
])('%s with %j is refused in the form of RFC 8040', async (path, init, status, tag) => {
  const response = await (await site()).call(path, init);
  expect([response.status, await response.json()]).toMatchObject([
    status,
    { 'ietf-restconf:errors': { error: [{ 'error-tag': tag }] } },
  ]);
});

test('different alarms never share a key', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', ':', '\\', '\x01', '\\u{1}', 'u{'),
    maxLength: 3,
  });
  const seen = new Map<string, string>();
  fc.assert(
    fc.property(text.filter(Boolean), text, (type, qualifier) => {
      const key = yangKey(typeKey(type, qualifier).join(' '));
      const given = JSON.stringify([type, qualifier]);
      expect(seen.get(key) ?? given).toBe(given);
      seen.set(key, given);
    }),
    { seed: 8632, numRuns: 3000 },
  );
});
