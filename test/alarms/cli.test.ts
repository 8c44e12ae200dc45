import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { alarmSite, raise } from '../support/alarm-site.ts';
import { freePort, run, until } from '../support/process.ts';
import { runGateway, tempDir } from '../support/scope.ts';

function commandsOn(stateDir: string) {
  const trapline = (line: string) => run('trapline', [...line.split(' '), '--state', stateDir]);
  const output = async (line: string) => {
    const { status, stdout, stderr } = await trapline(line);
    expect({ line, status, stderr }).toEqual({ line, status: 0, stderr: '' });
    return stdout;
  };
  return {
    trapline,
    output,
    json: async (line: string) => JSON.parse(await output(`${line} --json`)),
  };
}

test('an operator lists, acknowledges, shelves, explains and exports', async () => {
  const site = await alarmSite();
  const { trapline, output, json } = commandsOn(site.core.config.state);
  await site.observe(
    raise('mast/1', { text: 'Down\x1b[2J', repairAdvice: 'Climb' }),
    raise('hut', { severity: 'minor' }),
  );

  expect(Object.keys((await json('alarms'))[0])).toEqual(
    expect.arrayContaining(
      'id source resource type qualifier severity cleared eventType probableCause text raisedAt changedAt operatorState'.split(
        ' ',
      ),
    ),
  );
  expect(await trapline('alarms ack 2 99')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no alarm 99'),
  });
  await output('alarms ack 1 -m coming');
  expect(site.sent()).toEqual(['raised mast/1', 'raised hut', 'operatorState mast/1']);
  expect(await output('shelves add rigging --subtree mast --for 2h')).toContain('It holds 1 alarm');
  expect(await output('alarms --severity major,critical')).toMatch(
    /1 +major .* ack, held: shelf +Down\\x1b\[2J\n$/,
  );
  const shown = await output('alarms show 1');
  expect(shown).toContain('by shelf rigging until 2026-03-14 11:00:00');
  expect(shown).toMatch(/Repair advice +Climb.*noc +not sent: held back/s);
  expect(await json('alarms purge --clearance any --resource hut')).toEqual({ purged: 1 });
  expect(await output('log --csv --kind purged')).toMatch(
    /^seq,time,.*\r\n\d+,.*,purged,2,radio1,hut,.*\r\n$/,
  );
  expect(await json('log --alarm 1')).toHaveLength(3);
  expect(await trapline('log purge --all --source radio1')).toMatchObject({ status: 2 });
  expect(await trapline('rules add threshold --count 0 --window 1m')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must be at least 1'),
  });
  expect(await output('forwarding suspend noc')).toMatch(/noc +suspended/);
});

test('a rule added at run time, and its timer, survive kill -9', async () => {
  const dir = tempDir();
  const file = join(dir, 'trapline.yaml');
  const configure = async (sources: string) =>
    writeFileSync(
      file,
      `site: s\nstate: state\nsources: [${sources}]\nmanagers: [{ name: noc, address: "127.0.0.1:${await freePort()}", delivery: trap, community: c }]\n`,
    );
  const { output, json } = commandsOn(join(dir, 'state'));
  await configure('');
  const first = await runGateway(file);
  await output(
    'rules add transient --type process-missing --active-for 1h --resource process/slow',
  );
  await output('rules add transient --type process-missing --active-for 3s');
  await configure(
    '{ name: box, type: host, load: [], memory: [], disks: [], processes: [slow, quick] }',
  );
  await output('reload');
  const [before] = await until(async () => {
    const alarms = await json('alarms');
    return alarms.length === 2 && alarms;
  });
  await first.stop('SIGKILL');

  await runGateway(file);
  const [slow] = await until(async () => {
    const alarms = await json('alarms');
    return !alarms[1].held && alarms;
  });
  expect(Math.abs(Date.parse(slow.held.until) - Date.parse(before.held.until))).toBeLessThan(1000);
  expect(await json('forwarding')).toMatchObject([{ name: 'noc', alarms: 1 }]);
});
