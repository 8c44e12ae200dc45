import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { PYMODBUS, pymodbus, type Units } from '../support/modbus.ts';
import { freePort, run, until } from '../support/process.ts';
import { makeDriver, startDriver, writeProfile } from '../support/radio.ts';
import { start, tempDir } from '../support/scope.ts';

async function serve(...args: Parameters<typeof pymodbus>) {
  const server = await pymodbus(...args);
  onTestFinished(async () => void (await server.child.stop()));
  return server;
}

const UNITS: Units = {
  1: {
    holding: {
      100: [5350, 0xff38, 0xfffe, 0x1dc0, 0x1dc0, 0xfffe, 0x4366, 0x3334, 0x3334, 0x4366],
      110: [0, 1, 0, 2, 0xffff, 0xffff, 0xffff, 0xfffe, 0x4009, 0x21fb, 0x5444, 0x2d18],
      122: [0x4753, 0x2d37, 0x0041, 0x00a4, 0x8000],
    },
    input: { 7: [42] },
    coil: { 9: [0, 0, 0, 0, 0, 0, 0, 0, 0, 1] },
    discrete: { 0: [0, 1, 0, 1] },
  },
};

/** Its object, its value, and how mbpoll reads the same. */
const VALUES: Record<string, [string, number | string | null, string?]> = {
  plain: ['address: 100', 5350, '-t 4 -r 100'],
  signed: ['address: 101, type: int16', -200],
  long: ['address: 102, type: int32', -123456, '-t 4:int -B -r 102'],
  lowFirst: ['address: 104, type: int32, wordOrder: low-first', -123456, '-t 4:int -r 104'],
  real: ['address: 106, type: float32', 230.2, '-t 4:float -B -r 106'],
  realLow: ['address: 108, type: float32, wordOrder: low-first', 230.2, '-t 4:float -r 108'],
  huge: ['address: 110, type: uint64', 2 ** 48 / 2 ** 16 + 2],
  minusTwo: ['address: 114, type: int64', -2],
  pi: ['address: 118, type: float64', Math.PI],
  model: ['address: 122, type: text, length: 3', 'GS-7'],
  swapped: ['address: 100, swapBytes: true', 0xe614],
  flag: ['address: 125, bit: 2', 1],
  nibble: ['address: 125, bit: 4, width: 4', 10],
  absent: ['address: 126, type: int16, unknown: 0x8000', null],
  register: ['table: input, address: 7', 42, '-t 3 -r 7'],
  firstCoil: ['table: coil, address: 9', 0, '-t 0 -r 9'],
  lastCoil: ['table: coil, address: 18', 1, '-t 0 -r 18'],
  door: ['table: discrete, address: 3', 1, '-t 1 -r 3'],
};

const profileOf = (objects: Record<string, string>) =>
  writeProfile(`protocol: modbus
objects:
${Object.entries(objects)
  .map(([name, keys]) => `  ${name}: { ${keys} }`)
  .join('\n')}
messages:
${Object.keys(objects)
  .map((name) => `  - { get: [${name}], reading: { name: ${name}, value: $${name} } }`)
  .join('\n')}
`);

async function pseudoTerminals() {
  const dir = tempDir();
  const [ours, theirs] = [join(dir, 'ours'), join(dir, 'theirs')];
  const socat = start('socat', [
    '-d',
    '-d',
    `pty,raw,echo=0,link=${ours}`,
    `pty,raw,echo=0,link=${theirs}`,
  ]);
  await socat.printed(/starting data transfer/);
  return { ours, theirs };
}

interop(
  'Modbus against pymodbus',
  { programs: { mbpoll: 'mbpoll', socat: 'socat' }, other: PYMODBUS },
  () => {
    test.each(['tcp', 'rtu', 'rtu-tcp'] as const)(
      'every type is read over %s, as mbpoll reads it',
      async (mode) => {
        const port = await freePort();
        const line = mode === 'rtu' ? await pseudoTerminals() : undefined;
        await serve(mode, line?.theirs ?? port, UNITS);
        const peer = line ? `-m rtu -b 115200 -P none ${line.ours}` : `-p ${port} 127.0.0.1`;
        for (const [, value, flags] of Object.values(VALUES)) {
          if (!flags || mode === 'rtu-tcp') continue;
          const { stdout } = await run('mbpoll', `-1 -0 -o 10 ${flags} ${peer}`.split(' '));
          expect(Number(/^\[\d+\]:\s+(\S+)/m.exec(stdout)?.[1])).toBe(value);
        }
        const source = {
          type: 'modbus',
          timeout: '10s',
          ...(mode === 'tcp'
            ? { host: '127.0.0.1', port }
            : { path: line?.ours ?? `tcp://127.0.0.1:${port}`, baud: 115_200 }),
          profile: profileOf(
            Object.fromEntries(Object.entries(VALUES).map(([name, [keys]]) => [name, keys])),
          ),
        };
        expect(await (await makeDriver(source)).diagnose!()).toEqual([
          { level: 'ok', text: expect.stringContaining('18 value(s) in 4 request(s)') },
        ]);
        const { seen, link } = await startDriver(source);
        await link(true);
        const read = [...seen.readings].map(([id, { value, states }]) => [id, states[0] ?? value]);
        expect(read).toEqual(Object.entries(VALUES).map(([name, [, value]]) => [name, value]));
      },
    );

    test('units share a line with a silent one, and contacts are named in the source', async () => {
      const { ours, theirs } = await pseudoTerminals();
      const server = await serve('rtu', theirs, {
        ...UNITS,
        2: { input: { 0: [0x4366, 0x3334] } },
      });
      const line = { type: 'modbus', path: ours, baud: 115_200, poll: '50ms', timeout: '300ms' };
      const contacts = {
        0: { name: 'mains', alarmOn: 0 },
        1: 'door',
        2: { name: 'cap $1', severity: 'minor' },
      };
      const io = await startDriver({ ...line, contacts });
      const meter = await startDriver({ ...line, unit: 2, profile: 'eastron-sdm230' });
      const silent = await startDriver({ ...line, unit: 9, contacts });
      await io.becomes('mains|mains|input 0', 'door|door|input 1');
      expect(io.seen.readings.get('door/input 1')).toMatchObject({
        type: 'contact',
        severity: 'minor',
      });
      await silent.link(false);
      expect(silent.reason()).toMatch(
        /^unit 9 at .* does not answer; check .*sources\[0\].unit, baud/,
      );
      await until(() => meter.value('voltage-l1') === 230.2, 'the voltage');
      expect(meter.seen.readings.get('frequency')).toMatchObject({
        value: null,
        status: 'unknown',
      });
      server.set({ 1: { discrete: { 0: [1, 0, 1] } }, 2: { input: { 0: [0, 0] } } });
      await io.becomes('cap $1|cap $1|input 2');
      await meter.becomes('source1|mains|voltage-l1');
      await io.driver.stop();
      await (await startDriver({ ...line, contacts: { 1: 'door' } }, io.recording)).becomes();
    });

    test('an address that the device lacks costs only itself, and a restart clears nothing', async () => {
      const port = await freePort();
      const server = await serve('tcp', port, UNITS);
      const source = {
        type: 'modbus',
        host: '127.0.0.1',
        port,
        poll: '50ms',
        timeout: '200ms',
        contacts: { 1: 'door' },
      };
      const profile = profileOf({
        a: 'address: 98',
        b: 'address: 99',
        c: 'address: 100',
        d: 'address: 101',
      });
      const running = await startDriver({ ...source, profile });
      await running.becomes('door|door|input 1');
      expect(['a', 'b', 'c', 'd'].map(running.value)).toEqual([null, null, 5350, 0xff38]);
      expect(running.seen.rejected[0]?.input).toBe(
        'holding 98: exception 2: it has no such address',
      );
      await server.child.stop();
      await running.link(false);
      await serve('tcp', port, UNITS);
      await running.link(true);
      expect(running.history()).not.toContain('clear door');
    });

    test("a generator's shutdown is raised and cleared", async () => {
      const port = await freePort();
      const zeros = (count: number) => Array<number>(count).fill(0);
      const holding = {
        772: [1],
        1024: zeros(40),
        1536: zeros(2),
        1798: zeros(2),
        39425: Array(15).fill(0x1111),
      };
      const server = await serve('tcp', port, { 10: { holding } });
      const genset = await startDriver({
        type: 'modbus',
        host: '127.0.0.1',
        port,
        unit: 10,
        profile: 'deepsea-gencomm',
        poll: '50ms',
        timeout: '10s',
      });
      await genset.link(true);
      expect(genset.active()).toEqual([]);
      server.set({ 10: { holding: { 39425: [0x3111], 1027: [12] } } });
      await genset.becomes('source1|generator|emergency-stop');
      await until(() => genset.value('fuel-level') === 12, 'the fuel level');
      server.set({ 10: { holding: { 39425: [0x1111] } } });
      await genset.becomes();
    });
  },
);
