import { createSocket } from 'node:dgram';
import { onTestFinished } from 'vitest';
import {
  type ManagerNotification,
  parseManagerConfig,
  startManager,
} from '../../src/manager/index.ts';
import type { Clock } from '../../src/model/clock.ts';
import type { Observation } from '../../src/model/observation.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { trapOf } from '../../src/snmp/notification.ts';
import { parseOid } from '../../src/snmp/oid.ts';
import { type AnyPdu, errorName, makePdu, type Pdu } from '../../src/snmp/pdu.ts';
import { unbound, type Varbind } from '../../src/snmp/varbind.ts';
import { until } from './process.ts';
import { tempDir } from './scope.ts';

export const R = '1.3.6.1.4.1.32473.1';
export const COMMUNITIES = { community: 'trap-secret', ackCommunity: 'ack-secret' };

export const raise = (resource: string, more: object = {}) =>
  ({
    kind: 'raise',
    resource,
    type: 'los',
    severity: 'major',
    text: `${resource} is lost`,
    ...more,
  }) as Observation;
export const clear = (resource: string, more: object = {}) =>
  ({ kind: 'clear', resource, type: 'los', ...more }) as Observation;
export const event = (text: string, more: object = {}) =>
  ({
    kind: 'event',
    resource: 'door',
    type: 'note',
    severity: 'warning',
    text,
    ...more,
  }) as Observation;

export interface Received {
  oid: string;
  pdu: AnyPdu;
  bytes: number;
  port: number;
  varbinds: readonly Varbind[];
  /** By the `f` of `R.1.5.f.0`, in the order sent; text as a string. */
  fields: Map<number, unknown>;
  trapNum: number | undefined;
}

/** A manager that does only what the test tells it. It leaves coldStart out. */
export async function scriptedManager() {
  const socket = createSocket('udp4');
  const received: Received[] = [];
  const answers = new Map<number, Pdu>();
  let agentPort = 0;
  let requestId = 0;
  socket.on('message', (bytes, from) => {
    const message = decodeMessage(bytes);
    if (message.version !== '1' && message.version !== '2c') return;
    const { pdu } = message;
    if (pdu.type === 'response') return void answers.set(pdu.requestId, pdu);
    const trap = trapOf(pdu)!;
    agentPort = from.port;
    if (trap.trapOid.join('.') === '1.3.6.1.6.3.1.1.5.1') return;
    const fields = new Map<number, unknown>();
    for (const { oid, value } of trap.varbinds) {
      if (oid.join('.').startsWith(`${R}.1.5.`))
        fields.set(oid.at(-2)!, value instanceof Buffer ? value.toString() : value);
    }
    const trapNum = fields.get(1) as number | undefined;
    received.push({
      oid: trap.trapOid.join('.'),
      pdu,
      bytes: bytes.length,
      port: from.port,
      varbinds: trap.varbinds,
      fields,
      trapNum,
    });
  });
  await new Promise<void>((resolve) => socket.bind(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise<void>((resolve) => socket.close(resolve)));
  const send = (pdu: Pdu, community: string) =>
    socket.send(encodeMessage('2c', community, pdu), agentPort, '127.0.0.1');
  const ask = async (type: 'get' | 'set', varbinds: Varbind[], community = 'ack-secret') => {
    await until(() => agentPort);
    const id = ++requestId;
    send(makePdu(type, id, varbinds), community);
    return until(() => answers.get(id));
  };
  const cell = (column: number, index: number) => parseOid(`${R}.1.2.1.${column}.${index}`);
  const get = async (column: number, index = 1) =>
    (await ask('get', [unbound(cell(column, index))])).varbinds[0]!.value;
  return {
    address: `127.0.0.1:${socket.address().port}`,
    received,
    send,
    get,
    /** The trapNums that have come since the last call. A round trip makes sure that none is on its way. */
    async news() {
      await get(4);
      return received.splice(0).flatMap(({ trapNum }) => trapNum ?? []);
    },
    trap: (trapNum: number) => until(() => received.find((each) => each.trapNum === trapNum)),
    /** Sets `[column, value]` pairs in one PDU, and gives the error's name and index. */
    async set(cells: [number, number][], { index = 1, community = 'ack-secret' } = {}) {
      const varbinds = cells.map(
        ([column, value]): Varbind => ({
          oid: cell(column, index),
          type: column === 3 ? 'integer' : 'gauge32',
          value,
        }),
      );
      const { errorStatus, errorIndex } = await ask('set', varbinds, community);
      return errorStatus === 0 ? 'ok' : `${errorName(errorStatus)} ${errorIndex}`;
    },
  };
}

/** The share of datagrams that `npm run faults` has the links of its situations lose. */
export const TEST_LOSS = Number(process.env.TRAPLINE_TEST_LOSS ?? 0);

/** Starts a manager in this process, stopped when the test ends. Give `dir` and `listen` again for a restart. */
export async function testManager(
  config: object = {},
  { dir = tempDir(), clock }: { dir?: string; clock?: Clock } = {},
) {
  const logged: string[] = [];
  const keep = (line: string) => void logged.push(line);
  const settings = parseManagerConfig(
    { listen: '127.0.0.1:0', state: 'manager', ...COMMUNITIES, ...config },
    `${dir}/manager.yaml`,
  );
  const manager = await startManager(settings, {
    clock,
    log: { debug: () => {}, info: keep, warn: keep, error: keep },
  });
  onTestFinished(() => manager.stop());
  const emitted: ManagerNotification[] = [];
  manager.onNotification((notification) => emitted.push(notification));
  return {
    manager,
    emitted,
    logged,
    dir,
    stateDir: settings.state,
    address: `127.0.0.1:${manager.address.port}`,
  };
}
