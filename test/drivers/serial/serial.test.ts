import { describe, expect, onTestFinished, test } from 'vitest';
import { LINK_LOSS, Tl1Radio } from '../../../src/demo/radio/tl1-radio.ts';
import { testGateway } from '../../support/core.ts';
import { freePort, until } from '../../support/process.ts';
import { lineServer, makeDriver, startDriver } from '../../support/radio.ts';

describe('at-modem', () => {
  async function modem(replies: Record<string, string | undefined>, newline = '\r\n', more = {}) {
    const line = await lineServer('\r', (command) => {
      const reply =
        command === 'AT' && !('AT' in replies)
          ? 'OK'
          : command in replies
            ? replies[command]
            : 'ERROR';
      return reply && `${command}\r${`\n${reply}\n`.replaceAll('\n', newline)}`;
    });
    const source = await startDriver({
      type: 'serial',
      path: line.path,
      profile: 'at-modem',
      poll: '50ms',
      ...more,
    });
    const polls = async (count: number) => {
      const goal = (source.seen.counters.polls ?? 0) + count + 1;
      await until(() => (source.seen.counters.polls ?? 0) >= goal);
    };
    return { line, source, polls };
  }

  test.each(['\r\n', '\n', '\r'])(
    'a modem on LTE alone is healthy, with echo and %j',
    async (newline) => {
      const replies = {
        'AT+CPIN?': '+CPIN: READY\nOK',
        'AT+CSQ': 'RING\n+CSQ: 20,99\n+CREG: 0\nOK',
        'AT+CESQ': '+CESQ: 99,99,255,255,18,50\nOK',
        'AT+CREG?': '+CREG: 2,0\nOK',
        'AT+CEREG?': '+CEREG: 2,1,"2B00","51C407",7\nOK',
      };
      const { source, polls } = await modem(replies, newline);
      await polls(2);
      expect(source.history().filter((each) => each.startsWith('raise'))).toEqual([]);
      expect(['rssi', 'rsrq', 'rsrp'].map(source.value)).toEqual([-73, -11, -91]);
      expect(source.seen.rejected).toEqual([]);
      expect(source.seen.linkUp).toBe(true);
      replies['AT+CEREG?'] = '+CEREG: 2,2\nOK';
      await source.becomes('source1|registration|');
    },
  );

  test('an unsolicited line is acted on between polls', async () => {
    const replies = { 'AT+CREG?': '+CREG: 2,1\nOK', 'AT+CEREG?': '+CEREG: 2,1\nOK' };
    const { line, source } = await modem(replies, '\r\n', { poll: '1h' });
    await until(() => source.seen.readings.get('registration')?.states[0] === 'home');
    Object.assign(replies, { 'AT+CREG?': '+CREG: 2,3\nOK', 'AT+CEREG?': '+CEREG: 2,0\nOK' });
    line.say('\r\n+CREG: 3\r\n');
    await source.becomes('source1|registration|');
    expect(source.seen.active.get('source1|registration|')?.text).toContain('denied');
  });

  test('a removed SIM raises alarms and turns the signal unknown', async () => {
    const replies = {
      'AT+CPIN?': '+CPIN: READY\nOK',
      'AT+CSQ': '+CSQ: 20,99\nOK',
      'AT+CREG?': '+CREG: 2,1\nOK',
    };
    const { source } = await modem(replies);
    await until(() => source.value('rssi') === -73);
    for (const command of Object.keys(replies))
      Object.assign(replies, { [command]: '+CME ERROR: 10' });
    await source.becomes('source1|sim|');
    await until(() => source.value('rssi') === null);
  });

  test('a modem that restarts with the line open is set up again, once', async () => {
    const replies = { 'AT+CREG?': '+CREG: 2,1\nOK' };
    const { line, polls } = await modem(replies);
    await polls(1);
    replies['AT+CREG?'] = '+CREG: 0,1\nOK';
    await polls(4);
    expect(line.commands.filter((each) => each === 'AT+CMEE=1')).toHaveLength(2);
  });

  test('a command that is never answered is left out; a mute modem is a lost link', async () => {
    const replies: Record<string, string | undefined> = { 'AT+CESQ': undefined };
    const { line, source, polls } = await modem(replies, '\r\n', { timeout: '400ms' });
    await polls(5);
    expect(line.commands.filter((each) => each === 'AT+CESQ')).toHaveLength(2);
    Object.assign(replies, { AT: undefined, 'AT+CPIN?': undefined });
    await source.link(false);
    expect(source.reason()).toContain('does not answer AT');
    Object.assign(replies, { AT: 'OK', 'AT+CPIN?': '+CPIN: SIM PUK\nOK' });
    await source.becomes('source1|sim|');
    expect(source.seen.linkUp).toBe(true);
  });
});

describe('tl1', () => {
  const message = (identifier: string, records: string[] = [], end = ';') =>
    `\r\n\n   NE 26-03-14 09:26:53\r\n${identifier}\r\n${records.map((each) => `   ${each}\r\n`).join('')}${end}`;
  const record = (aid: string, code = 'MJ') =>
    `"${aid}:${code},LOS,SA,03-14,09-26-53,NEND,RCV:\\"Loss\\""`;

  async function element(answer: (verb: string, ctag: string) => string | undefined, more = {}) {
    const line = await lineServer(';', (command) => {
      const [verb = '', , , ctag = ''] = command.split(':');
      return `${command};${answer(verb, ctag) ?? ''}`;
    });
    return {
      line,
      source: await startDriver({ type: 'serial', path: line.path, profile: 'tl1', ...more }),
    };
  }

  test('unplugging clears nothing, and a clear that was missed is repaired', async () => {
    const radio = await Tl1Radio.start();
    onTestFinished(() => radio.stop());
    const others = Array.from({ length: 45 }, (_, at) => ({ ...LINK_LOSS, aid: `E1-${at}` }));
    for (const fault of others) radio.raise(fault);
    const keys = others.map(({ aid }) => `${aid}|LOS|`);
    const source = await startDriver({ type: 'serial', path: radio.path, profile: 'tl1' });
    await source.becomes(...keys);
    radio.raise();
    await source.becomes(...keys, 'RADIO-1-2|LOS|');
    radio.setPlugged(false);
    await source.link(false);
    radio.clear();
    expect(source.active()).toHaveLength(46);
    radio.setPlugged(true);
    await source.becomes(...keys);
    expect(source.seen.rejected).toEqual([]);
  });

  test('a gap in the tags fetches the alarms, and an empty COMPLD clears them all', async () => {
    const { line, source } = await element((_, ctag) => message(`M  ${ctag} COMPLD`));
    await source.link(true);
    line.say(
      message('** 41 REPT ALM EQPT', [record('A')]) + message('** 42 REPT ALM EQPT', [record('B')]),
    );
    await source.becomes('A|LOS|', 'B|LOS|');
    expect(line.commands).toEqual([expect.stringMatching(/^RTRV-ALM-ALL:::\d{1,6}$/)]);
    line.say(message('A  45 REPT EVT EQPT', ['"A:SWITCH,TC"']));
    await source.becomes();
  });

  test('reports between the parts of a list are newer than the list', async () => {
    const { source } = await element(
      (_, ctag) =>
        `IP ${ctag}\r\n<${message(`M  ${ctag} COMPLD`, [record('A')], '>')}` +
        message('*C 7 REPT ALM EQPT', [record('B', 'CL'), record('C')]) +
        message(`M  ${ctag} COMPLD`, [record('B'), record('D')]),
    );
    await until(() => source.seen.observations.some(({ kind }) => kind === 'snapshot'));
    expect(source.active()).toEqual(['A|LOS|', 'C|LOS|', 'D|LOS|']);
  });

  test.each([
    ['a garbled record', (ctag: string) => message(`M  ${ctag} COMPLD`, ['"A:MJ,L\x01'])],
    [
      'a lost terminator',
      (ctag: string) => message(`M  ${ctag} COMPLD`, [], '') + message(`M  ${ctag} COMPLD`),
    ],
    ['DENY', (ctag: string) => message(`M  ${ctag} DENY`, ['SARB'])],
    ['PRTL', (ctag: string) => message(`M  ${ctag} PRTL`)],
  ])('a list with %s clears nothing, and is asked for again', async (_, bad) => {
    const { line, source } = await element((_, ctag) => bad(ctag), { poll: '50ms' });
    await source.link(true);
    line.say(message('** 1 REPT ALM EQPT', [record('A')]));
    const goal = line.commands.length + 3;
    await until(() => line.commands.length >= goal);
    expect(source.active()).toEqual(['A|LOS|']);
    expect(line.commands.at(-1)).toContain('RTRV-ALM-ALL');
  });

  test.each([
    [
      'lists them apart',
      (ctag: string) => message(`M  ${ctag} COMPLD`, ['"IN-1:MJ,OPENDR"']),
      ['IN-1|OPENDR|'],
    ],
    ['lacks the command', (ctag: string) => message(`M  ${ctag} DENY`, ['ICNV']), []],
    ['ignores the command', () => undefined, []],
  ])('environmental alarms of an element that %s, also after a restart', async (_, env, left) => {
    const { line, source } = await element((verb, ctag) =>
      verb === 'RTRV-ALM-ENV' ? env(ctag) : message(`M  ${ctag} COMPLD`),
    );
    await source.link(true);
    line.say(message('** 1 REPT ALM ENV', ['"IN-1:MJ,OPENDR,03-14,09-26-53,\\"Door\\""']));
    line.say(message('** 2 REPT ALM EQPT', [record('A')]));
    await source.becomes('IN-1|OPENDR|', 'A|LOS|');
    await source.driver.stop();
    const settings = { type: 'serial', path: line.path, profile: 'tl1', timeout: '300ms' };
    await (await startDriver(settings, source.recording)).becomes(...left);
  });

  test('takes a quoted source, a record on the identifier line, and a comment for a description', async () => {
    const { line, source } = await element((_, ctag) => message(`M  ${ctag} COMPLD`));
    await source.link(true);
    line.say('\r\n  "HILL TOP" 26-03-14 09:26:53\r\n** 1 REPT ALM T1 "A:MJ,LOS,SA:\\"x; y\\"";');
    line.say(message('*  2 REPT ALM T1', ['"B:MN,FFREQ,NSA,12-07,05:24:03,,/* Off frequency */"']));
    await source.becomes('A|LOS|', 'B|FFREQ|');
    expect([...source.seen.active.values()].map(({ text }) => text)).toEqual([
      'x; y',
      'Off frequency',
    ]);
    expect(source.seen.rejected).toEqual([]);
  });

  test('logs in, again when the element forgets it, and never shows the password', async () => {
    let loggedIn = false;
    const { line, source } = await element(
      (verb, ctag) => {
        loggedIn ||= verb === 'ACT-USER';
        return loggedIn ? message(`M  ${ctag} COMPLD`) : message(`M  ${ctag} DENY`, ['PLNA']);
      },
      { user: 'noc', password: 's3cret', poll: '50ms' },
    );
    await source.link(true);
    expect(line.commands[0]).toMatch(/^ACT-USER::noc:\d+::s3cret$/);
    loggedIn = false;
    line.say('\r\nbad word s3cret\r\n');
    await until(() => loggedIn && source.seen.rejected.length > 0);
    expect(source.seen.rejected).toEqual([{ reason: 'unmatched', input: 'bad word ***' }]);
  });

  test('a denied login names the settings', async () => {
    const { source } = await element((_, ctag) => message(`M  ${ctag} DENY`, ['PIUI']), {
      user: 'noc',
      password: 'x',
    });
    await source.link(false);
    expect(source.reason()).toMatch(
      /denied the login of "noc" \(PIUI\); check sources\[0\].user and password/,
    );
  });
});

describe('a line profile', () => {
  test('fetches on connecting, survives noise, and keeps limit alarms out of the list', async () => {
    let present = 'ALARM 501 PSU ON\n';
    const line = await lineServer('\n', (command) =>
      command === 'LIST ALARMS'
        ? `${command}\nBEGIN ALARM LIST\n${present}END ALARM LIST\n`
        : 'STATUS TEMP=70 BATT=53 VSWR=1.2\n',
    );
    const source = await startDriver({
      type: 'serial',
      path: line.path,
      profile: 'gsm-console',
      poll: '50ms',
    });
    const hot = 'source1|temperature|temperature';
    await source.becomes('PSU|mains|', hot);
    present += 'ALARM 601 CAB ON\n';
    line.say(
      Buffer.concat([
        Buffer.alloc(500_000, 'x'),
        Buffer.from('\r\xff\xfe\r\x1b[31mALARM 601 CAB ON\x1b[0m\r', 'latin1'),
      ]),
    );
    await source.becomes('PSU|mains|', 'CAB|door|', hot);
    expect(source.seen.counters).toMatchObject({ oversized: 1, 'invalid-utf8': 1, unmatched: 1 });
    present = '';
    line.hangUp();
    await source.becomes(hot);
  });

  test('silence is a lost link, which an echo does not end', async () => {
    let reply = '';
    const line = await lineServer('\n', (command) => `${command}\r\n${reply}`);
    const source = await startDriver({
      type: 'serial',
      path: line.path,
      profile: 'gsm-console',
      poll: '50ms',
      silence: '300ms',
    });
    await source.link(false);
    expect(source.reason()).toContain('has been silent for 300ms');
    reply = '\x02\x7f~\x1c\r\n';
    await until(() => (source.seen.counters.unmatched ?? 0) > 2);
    expect(source.seen.linkUp).toBe(false);
    reply = 'BTS>\r\n';
    await source.link(true);
    expect(source.seen.logged).toEqual([expect.stringMatching(/silent/), 'the link is up again']);
  });

  test('a cable that is pulled and put back closes nothing, and the missed clear is repaired', async () => {
    let [plugged, present] = [true, 'ALARM 501 PSU ON\n'];
    const line = await lineServer('\n', (command) => {
      if (!plugged) return undefined;
      return command === 'LIST ALARMS' ? `BEGIN ALARM LIST\n${present}END ALARM LIST\n` : 'BTS>\n';
    });
    const source = await startDriver({
      type: 'serial',
      path: line.path,
      profile: 'gsm-console',
      poll: '100ms',
    });
    await source.becomes('PSU|mains|');
    [plugged, present] = [false, ''];
    const goal = line.commands.length + 2;
    await until(() => line.commands.length >= goal);
    plugged = true;
    await source.becomes();
  });

  test('an open line that may be silent for ever is up, and has had no contact', async () => {
    const line = await lineServer('\n', () => undefined);
    const { core } = await testGateway({
      sources: [
        { name: 'bts', type: 'serial', path: line.path, profile: 'gsm-console', silence: 'off' },
      ],
    });
    await until(() => core.sources.get('bts')?.state === 'up');
    expect(core.sources.get('bts')?.lastContact).toBeUndefined();
  });
});

test('a source that invents resources without end raises one alarm about it', async () => {
  const line = await lineServer('\n', () => undefined);
  const { core } = await testGateway({
    alarms: { maxPerSource: 50 },
    sources: [{ name: 'bts', type: 'serial', path: line.path, profile: 'gsm-console' }],
  });
  await until(() => line.commands.length > 0);
  line.say(
    `${Array.from({ length: 500 }, (_, at) => `ALARM 601 DOOR-${at} ON\n`).join('')}ALARM 601 DOOR-0 OFF\n`,
  );
  await until(() => [...core.alarms.all.values()].some(({ cleared }) => cleared));
  const types = [...core.alarms.all.values()].map(({ type }) => type);
  expect(types.filter((type) => type === 'door')).toHaveLength(50);
  expect(types).toHaveLength(51);
});

test('doctor says what to fix', async () => {
  const diagnose = async (path: string) =>
    (await makeDriver({ type: 'serial', path, profile: 'at-modem' })).diagnose!();
  expect(await diagnose((await lineServer('\r', () => 'OK\r\n')).path)).toMatchObject([
    { level: 'ok' },
  ]);
  expect(await diagnose('/nonexistent/tty')).toEqual([
    {
      level: 'failed',
      text: '/nonexistent/tty does not exist; plug the equipment in, or check sources[0].path',
    },
  ]);
  expect((await diagnose(`tcp://127.0.0.1:${await freePort()}`))[0]?.text).toContain(
    'refused the connection',
  );
});
