// What these make is removed when the present test ends.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Clock } from '../../src/model/clock.ts';
import type { Driver, DriverContext } from '../../src/model/driver.ts';
import { type Endpoint, parseEndpoint } from '../../src/model/endpoint.ts';
import type { Reading } from '../../src/model/equipment.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { trapOf } from '../../src/snmp/notification.ts';
import { formatOid, parseOid, startsWith } from '../../src/snmp/oid.ts';
import { errorName, makePdu, type Pdu } from '../../src/snmp/pdu.ts';
import { UdpSocket } from '../../src/snmp/udp.ts';
import { isException, unbound, type Varbind } from '../../src/snmp/varbind.ts';
import { testGateway } from './core.ts';
import { run } from './process.ts';
import { tempDir } from './scope.ts';

export const R = '1.3.6.1.4.1.32473.1';

export const int = (oid: string, value: number): Varbind => ({
  oid: parseOid(oid),
  type: 'integer',
  value,
});
export const str = (oid: string, value: string): Varbind => ({
  oid: parseOid(oid),
  type: 'octets',
  value,
});

/** Text for octets and OIDs, and its name for an exception. */
export function plain(varbind: Varbind) {
  if (isException(varbind)) return varbind.type;
  if (varbind.type === 'oid') return formatOid(varbind.value);
  return varbind.type === 'octets' ? String(varbind.value) : varbind.value;
}

/** A loopback socket that keeps what arrives. */
export async function listener(host = '127.0.0.1') {
  const arrived: { bytes: Buffer; from: Endpoint }[] = [];
  let wake = () => {};
  const socket = await UdpSocket.bind({ host, port: 0 }, 'test', (bytes, from) => {
    arrived.push({ bytes, from });
    wake();
  });
  onTestFinished(() => socket.close());
  let read = 0;
  const next = async () => {
    while (read === arrived.length)
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    return arrived[read++]!.bytes;
  };
  return {
    socket,
    arrived,
    next,
    address: host.includes(':') ? `[${host}]:${socket.local.port}` : `${host}:${socket.local.port}`,
    exchange(bytes: Buffer, to: Endpoint) {
      socket.send(bytes, to);
      return next();
    },
    /** The SNMPv1 and v2c notifications with this OID. */
    traps: (oid: string) =>
      arrived
        .map(({ bytes }) => decodeMessage(bytes))
        .flatMap((message) => ('pdu' in message ? (trapOf(message.pdu) ?? []) : []))
        .filter(({ trapOid }) => formatOid(trapOid) === oid),
  };
}

export async function snmpClient(to: Endpoint, community: string, version: '1' | '2c' = '2c') {
  const port = await listener();
  let id = 0;
  const ask = async (type: Pdu['type'], varbinds: Varbind[], first = 0, second = 0) => {
    const bytes = await port.exchange(
      encodeMessage(version, community, makePdu(type, ++id, varbinds, first, second)),
      to,
    );
    const { pdu } = decodeMessage(bytes) as { pdu: Pdu };
    if (pdu.requestId !== id) throw new Error(`request ${pdu.requestId} was answered, not ${id}`);
    const outcome = pdu.errorStatus ? `${errorName(pdu.errorStatus)} ${pdu.errorIndex}` : 'ok';
    return { outcome, varbinds: pdu.varbinds, size: bytes.length };
  };
  const names = (oids: string[]) => oids.map((oid) => unbound(parseOid(oid)));
  return {
    ...port,
    ask: (type: Pdu['type'], oids: string[], first?: number, second?: number) =>
      ask(type, names(oids), first, second),
    get: async (...oids: string[]) => (await ask('get', names(oids))).varbinds.map(plain),
    /** Gives `ok`, or the error and the varbind's position. */
    set: async (...varbinds: Varbind[]) => (await ask('set', varbinds)).outcome,
    /** The values below a subtree, by the rest of their OIDs. */
    async walk(subtree: string) {
      const root = parseOid(subtree);
      const found: Record<string, ReturnType<typeof plain>> = {};
      for (let from = root; ; ) {
        for (const varbind of (await ask('getBulk', [unbound(from)], 0, 50)).varbinds) {
          if (isException(varbind) || !startsWith(varbind.oid, root)) return found;
          found[formatOid(varbind.oid.slice(root.length))] = plain(varbind);
          from = varbind.oid;
        }
      }
    },
  };
}

const drivers = new Map<string, { context: DriverContext; driver: Driver }>();
Object.assign(globalThis, { scriptedDrivers: drivers });

/** A source whose driver the test plays, through `driverOf`. */
export const scripted = (name: string) => ({ name, type: 'external', driver: './scripted.mjs' });
export const driverOf = (name: string) => drivers.get(name)!;

const SCRIPTED_DRIVER = `export function createDriver({ name }, context) {
  const driver = { start: () => void scriptedDrivers.set(name, { context, driver }), async stop() {} };
  return driver;
}`;

export const writeScriptedDriver = (dir: string) =>
  writeFileSync(join(dir, 'scripted.mjs'), SCRIPTED_DRIVER);

export function reading(id: string, value: number | null, more: Partial<Reading> = {}): Reading {
  const rest = {
    type: 'temperature',
    unit: 'degrees C',
    status: 'ok',
    states: [],
    thresholds: {},
  } as const;
  return { id, name: id, value, precision: 0, ...rest, ...more };
}

interface Settings {
  snmp?: object;
  [section: string]: unknown;
}

/** A gateway whose agent has the communities `public` and `private`, and a client with the second. */
export async function testAgent(
  config: Settings = {},
  { clock, dir = tempDir() }: { clock?: Clock; dir?: string } = {},
) {
  writeScriptedDriver(dir);
  const whole = ({ snmp, ...rest }: Settings) => ({
    ...rest,
    snmp: { listen: '127.0.0.1:0', community: 'public', writeCommunity: 'private', ...snmp },
  });
  const started = await testGateway(whole(config), { clock, dir });
  const status = () =>
    started.core.api.status().snmp as {
      listen: string[];
      engineId: string;
      engineBoots: number;
      counters: Record<string, number>;
      receive: { listen: string[]; engineId: string; counters: Record<string, number> };
    };
  const address = status().listen[0]!;
  const at = parseEndpoint(address)!;
  return {
    ...started,
    status,
    address,
    at,
    client: await snmpClient(at, 'private'),
    reload: (next: Settings) => started.reload(whole(next)),
    raise: (count: number, text = 'Loss of signal') =>
      started.observe(
        'radio',
        ...Array.from(
          { length: count },
          (_, n) =>
            ({
              kind: 'raise',
              resource: `link/${n + 1}`,
              type: 'los',
              severity: 'major',
              text,
            }) as const,
        ),
      ),
  };
}

/** Keeps Net-SNMP's programs away from the machine's own settings and modules. */
export function netSnmpEnv(dir: string, more: Record<string, string> = {}) {
  return {
    MIBS: '',
    MIBDIRS: dir,
    SNMPCONFPATH: dir,
    SNMP_PERSISTENT_DIR: dir,
    LC_ALL: 'C',
    ...more,
  };
}

/** Runs one of Net-SNMP's programs from a line whose words hold no spaces. */
export async function netSnmp(line: string, env: Record<string, string> = {}) {
  const [program, ...args] = line.trim().split(/\s+/);
  const { status, stdout, stderr } = await run(program!, ['-t', '20', '-r', '0', ...args], {
    env: netSnmpEnv(tempDir(), env),
  });
  return { status, stdout, stderr: stderr.replace(/^Created directory.*\n/gm, '') };
}
