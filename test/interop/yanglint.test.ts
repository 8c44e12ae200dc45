import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { raise, site } from '../north/http/site.ts';
import { ManualClock } from '../support/clock.ts';
import { interop } from '../support/interop.ts';
import { run } from '../support/process.ts';
import { dataPath, ROOT } from '../support/programs.ts';
import { tempDir } from '../support/scope.ts';

const ALARMS = '/restconf/data/ietf-alarms:alarms';

async function yanglint(document: string) {
  const dir = tempDir();
  const [module, data] = [join(dir, 'trapline-alarm-types.yang'), join(dir, 'alarms.json')];
  writeFileSync(module, (await run('trapline', ['yang'])).stdout);
  writeFileSync(data, document);
  const standard = dataPath('yang', 'ietf-alarms@2019-09-11.yang');
  const { status, stderr } = await run('yanglint', [
    '-t',
    'data',
    '-p',
    dataPath('yang'),
    standard,
    join(ROOT, 'test/support/ietf-alarms-x733.yang'),
    module,
    data,
  ]);
  return { status, stderr };
}

interop(
  'RESTCONF against yanglint',
  { programs: { yanglint: 'libyang2-tools' }, data: true },
  () => {
    test('an empty site is valid', async () => {
      const { call } = await site();
      expect(await yanglint(await (await call(ALARMS)).text())).toEqual({ status: 0, stderr: '' });
    });

    test('so is one with odd text, shelves, causes and changes within a millisecond', async () => {
      const topology = [
        { name: 'power', match: { resource: 'mains' } },
        { name: 'cells', match: { resource: 'cell/*' }, dependsOn: 'power' },
      ];
      const config = {
        correlation: { topology, relatedWithin: '5s' },
        shelves: [{ name: 'works', match: { subtree: 'mast (1)' } }],
      };
      const { call, observe, post } = await site(config, { clock: new ManualClock() });
      const odd = '<b>\0\x1b\ud800\uffff"\\ é😀';
      await observe(
        'plant',
        raise('mains'),
        raise('cell/1', {
          eventType: 'securityServiceOrMechanismViolation',
          threshold: { observed: -101.256, threshold: -100, direction: 'down', clearsAt: 1e30 },
          backUp: { backedUp: true, object: odd },
          specificProblem: odd,
          repairAdvice: odd,
        }),
        raise('mast (1)/light'),
        raise('1.3.6', { type: 'log-capacity' }),
      );
      await observe(
        'other',
        raise('mains'),
        raise(odd, { type: odd, qualifier: odd, text: odd }),
        raise(`it's "x"`),
        raise(''),
      );
      for (const severity of ['minor', 'critical', 'warning'] as const)
        await observe('plant', raise('mains', { severity }));
      for (const verb of ['ack', 'unack', 'comment', 'close'])
        await post(`/alarms/1/${verb}`, { text: odd });

      const document = await (await call(ALARMS)).text();
      for (const leaf of [
        'root-cause-resource',
        'impacted-resource',
        'related-alarm',
        'shelf-name',
        '"observed-value":"-101.26","down-low":"-100"}',
        'x733:backup-object',
        'x733:trend-indication":"less-severe"',
        'specific-problem',
        'types:log-capacity',
      ]) {
        expect(document).toContain(leaf);
      }
      expect(await yanglint(document)).toEqual({ status: 0, stderr: '' });
      expect(
        (await yanglint(document.replace('types:other-alarm', 'types:undefined'))).status,
      ).not.toBe(0);
    });
  },
);
