import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { AllowList } from '../../../src/north/corba/orb/allow-list.ts';
import { STALL_TIMEOUT } from '../../../src/north/corba/orb/connection.ts';
import { Framer } from '../../../src/north/corba/orb/framer.ts';
import {
  type BodyWriter,
  encodeReply,
  encodeRequest,
  readReplyHeader,
  readRequestHeader,
} from '../../../src/north/corba/orb/giop.ts';
import { parseReference, writeIor } from '../../../src/north/corba/orb/ior.ts';
import { MOST_CONNECTIONS } from '../../../src/north/corba/orb/server.ts';
import { ManualClock } from '../../support/clock.ts';
import { freePort, until } from '../../support/process.ts';
import { consumer, raise, site } from './site.ts';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const ascii = (text: string) => Buffer.from(text).toString('hex');

async function dial(port: number, localAddress = '127.0.0.1') {
  const socket = connect({ host: '127.0.0.1', port, localAddress }).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  const chunks: Buffer[] = [];
  socket.on('data', (chunk) => chunks.push(chunk));
  const received = new Promise<Buffer>((resolve) =>
    socket.on('close', () => resolve(Buffer.concat(chunks))),
  );
  await once(socket, 'connect');
  return { socket, received };
}

/** Sends bytes, closes its side, and gives all that came back. */
async function exchange(port: number, bytes: Buffer, localAddress?: string) {
  const { socket, received } = await dial(port, localAddress);
  socket.end(bytes);
  return received;
}

function request(
  operation: string,
  write?: BodyWriter,
  key = 'AlarmIRP',
  contexts = [] as { tag: number; data: Buffer }[],
) {
  const header = { id: 1, responseExpected: true, key: Buffer.from(key), operation, contexts };
  return encodeRequest({ minor: 2, littleEndian: false }, header, write);
}

const isMessageError = (bytes: Buffer) =>
  /^47494f50010[012]0[01]0600000000$/.test(bytes.toString('hex'));
const KEY = ascii('AlarmIRP');
const VERSIONS = `${ascii('get_alarm_IRP_versions')}00 00`;
const VERSION = `${ascii('32.111 V6.2')}00`;

test('answers each request of a connection in its own version and byte order', async () => {
  const { port } = await site();
  const dialogue = [
    [
      `47494f50 01000000 00000038 00000000 00000007 01000000 00000008 ${KEY} 00000017 ${VERSIONS} 00000000`,
      `47494f50 01000001 00000020 00000000 00000007 00000000 00000001 0000000c ${VERSION}`,
    ],
    [
      `47494f50 01010100 38000000 00000000 08000000 01000000 08000000 ${KEY} 17000000 ${VERSIONS} 00000000`,
      `47494f50 01010101 20000000 00000000 08000000 00000000 01000000 0c000000 ${VERSION}`,
    ],
    // One-way, then cancelled: neither is answered.
    [
      `47494f50 01020000 00000038 00000009 00000000 00000000 00000008 ${KEY} 00000017 ${VERSIONS} 00000000`,
      '',
    ],
    ['47494f50 01020002 00000004 00000009', ''],
    [
      `47494f50 01020000 00000038 0000000a 03000000 00000000 00000008 ${KEY} 00000017 ${VERSIONS} 00000000`,
      `47494f50 01020001 00000020 0000000a 00000000 00000000 00000001 0000000c ${VERSION}`,
    ],
    [
      `47494f50 01000003 00000010 0000000b 00000008 ${KEY}`,
      '47494f50 01000004 00000008 0000000b 00000001',
    ],
    [
      '47494f50 01020003 0000000d 0000000c 00000000 00000001 78',
      '47494f50 01020004 00000008 0000000c 00000000',
    ],
    // The target as an IIOP profile.
    [
      `47494f50 01020003 00000028 0000000d 00010000 00000000 00000018 00010000 00000002 6100 0001 00000008 ${KEY}`,
      '47494f50 01020004 00000008 0000000d 00000001',
    ],
  ];
  const answers = await exchange(port, hex(dialogue.map(([asked]) => asked).join('')));
  expect(answers.toString('hex')).toBe(
    hex(dialogue.map(([, answer]) => answer).join('')).toString('hex'),
  );
});

test('a bad request gets its system exception, and the connection goes on', async () => {
  const { port } = await site();
  const ebcdic = [{ tag: 1, data: hex('00000000 10020025 00010109') }];
  const cases = [
    [request('no_such'), 'BAD_OPERATION'],
    [request('constructor'), 'BAD_OPERATION'],
    [request('destroy', undefined, 'gone'), 'OBJECT_NOT_EXIST'],
    [request('clear_alarms', (out) => out.long(0xffffffff)), 'MARSHAL'],
    [request('get_alarm_list'), 'MARSHAL'],
    [request('get_alarm_IRP_versions', undefined, 'AlarmIRP', ebcdic), 'CODESET_INCOMPATIBLE'],
  ] as const;
  const framer = new Framer();
  framer.push(await exchange(port, Buffer.concat(cases.map(([bytes]) => bytes))));
  for (const [, kind] of cases) {
    const reply = framer.next()!;
    expect([readReplyHeader(reply).status, reply.body.string()]).toEqual([
      2,
      `IDL:omg.org/CORBA/${kind}:1.0`,
    ]);
  }
});

test('an unsupported operation says so whatever its parameters', async () => {
  const { port } = await site();
  const reply = await exchange(port, request('attach_pull', undefined, 'NotificationIRP'));
  expect(reply.toString('latin1')).toContain(
    'IDL:3gppsa5.org/ManagedGenericIRPSystem/OperationNotSupported:1.0',
  );
});

const FIRST_FRAGMENT = hex('47494f50 01020200 00000004 00000001');
const fragment = (size: number) => {
  const bytes = Buffer.concat([hex('47494f50 01020207 00000000 00000001'), Buffer.alloc(size)]);
  bytes.writeUInt32BE(size + 4, 8);
  return bytes;
};

test('a malformed stream gets MessageError, and other connections go on', async () => {
  const { port, alarms, logged } = await site();
  await alarms.call('get_alarm_IRP_versions', {});
  const unprompted = [
    Buffer.from('GET / HTTP/1.1\r\n\r\n'),
    hex('47494f50 01030000 00000000'),
    hex('47494f50 01020009 00000000'),
    hex('47494f50 01020001 00000000'),
    hex('47494f50 01020000 ffffffff'),
    hex('47494f50 01000000 00000004 ffffffff'),
    fragment(0),
    Buffer.concat([FIRST_FRAGMENT, ...Array(9000).fill(fragment(0))]),
    Buffer.concat([FIRST_FRAGMENT, ...Array(300).fill(fragment(8192))]),
  ];
  for (const [at, bytes] of unprompted.entries()) {
    const { socket, received } = await dial(port);
    socket.write(bytes);
    expect(isMessageError(await received), `stream ${at}`).toBe(true);
  }
  expect(isMessageError(await exchange(port, request('destroy').subarray(0, 20)))).toBe(true);
  expect((await alarms.call('get_alarm_IRP_versions', {})).result).toEqual(['32.111 V6.2']);
  expect(logged.filter((line) => line.includes('closed the connection'))).toHaveLength(1);
});

test('a message that stalls is given up', async () => {
  const clock = new ManualClock();
  const { port } = await site({}, { clock });
  const { socket, received } = await dial(port);
  socket.write(FIRST_FRAGMENT);
  await until(async () => {
    await clock.advance(STALL_TIMEOUT);
    return socket.closed;
  });
  expect(isMessageError(await received)).toBe(true);
});

test('connections and their unfinished messages are bounded', async () => {
  const { port, alarms, core } = await site();
  const status = () => core.api.status().corba as { connections: number; malformed: number };
  const large = Buffer.concat([hex('47494f50 01020000 00200000'), Buffer.alloc(2 ** 21 - 1000)]);
  for (let n = 0; n < 12; n++) (await dial(port)).socket.write(large);
  await until(() => status().malformed >= 4);
  const oldest = await dial(port);
  for (let n = 0; n < MOST_CONNECTIONS; n++) await dial(port);
  expect(await oldest.received).toEqual(hex('47494f50 01000005 00000000'));
  expect((await alarms.call('get_alarm_IRP_versions', {})).result).toHaveLength(1);
  expect(status().connections).toBeLessThanOrEqual(MOST_CONNECTIONS);
});

test('an allow list knows networks and mapped addresses', () => {
  const list = new AllowList(['127.0.0.0/30', '::1']);
  const addresses = [
    '127.0.0.3',
    '::ffff:127.0.0.3',
    '::1',
    '127.0.0.4',
    '::ffff:127.0.0.4',
    'localhost',
  ];
  expect(addresses.filter((address) => list.has(address))).toEqual(addresses.slice(0, 3));
});

test('a peer outside the list is not served, until a reload allows it', async () => {
  const { port, logged, reload, settings } = await site({ allow: '127.0.0.1' });
  const ask = () => exchange(port, request('get_alarm_IRP_versions'), '127.0.0.2');
  expect(await ask()).toHaveLength(0);
  expect(logged.join()).toContain('refused 127.0.0.2; if it is a manager, add it to corba.allow');
  const earlier = await dial(port);
  await reload({ corba: { ...settings, allow: '127.0.0.2' } });
  expect((await ask()).includes('32.111 V6.2')).toBe(true);
  await earlier.received;
});

/** Answers every request with LOCATION_FORWARD. */
async function forwarder(to: (own: string) => string) {
  const port = await freePort();
  const reference = `corbaloc::127.0.0.1:${port}/K`;
  const server = createServer((socket) => {
    const framer = new Framer();
    socket
      .on('error', () => {})
      .on('data', (chunk) => {
        framer.push(chunk);
        const message = framer.next();
        if (!message) return;
        const target = parseReference(to(reference));
        socket.write(
          encodeReply(message, readRequestHeader(message).id, 3, (out) => writeIor(out, target)),
        );
      });
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return reference;
}

test('a callback or forward outside the list is never dialled', async () => {
  const { attach, observe, core, reload, settings } = await site({ allow: '127.0.0.1' });
  const outside = await consumer('127.0.0.2');
  await expect(attach(outside.reference)).rejects.toThrow(/^Attach: 127.0.0.2 is not an allowed/);
  const forwarded = await attach(await forwarder(() => outside.reference));
  const looping = await attach(await forwarder((own) => own));
  await observe('plant', raise('a'));
  const reasonOf = (id: string) => until(() => core.consumers.get(`corba:${id}`)!.state().reason);
  expect(await reasonOf(forwarded)).toContain('127.0.0.2 is not an allowed address');
  expect(await reasonOf(looping)).toContain('forwarded more than 8 times');
  expect([outside.server.connections, outside.events]).toEqual([0, []]);
  await reload({ corba: { ...settings, allow: '127.0.0.0/30' } });
  expect(await outside.got(1)).toEqual(['x1 1']);
});
