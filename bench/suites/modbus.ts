/** A poll of 200 registers by a running gateway, beside mbpoll polling the same pymodbus server. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pymodbus } from '../../test/support/modbus.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import type { Suite } from '../harness.ts';
import { benchGateway } from '../site.ts';
import { cpuMilliseconds } from '../usage.ts';

const REGISTERS = 200;
/** In polls. V8 compacts its heap once, 8 to 11 s after a start, and that is no cost of a poll. */
const WARM_UP = { gateway: 240, mbpoll: 20 };
const POLLS = 100;

/** Stands before the server, and counts requests and the time that their answers take. */
async function tap(serverPort: number) {
  const seen = { requests: 0, registers: 0, waited: 0 };
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: serverPort, host: '127.0.0.1', noDelay: true });
    let askedAt = 0;
    near.on('data', (request: Buffer) => {
      askedAt = performance.now();
      far.write(request);
    });
    far.on('data', (answer: Buffer) => {
      near.write(answer);
      seen.waited += performance.now() - askedAt;
      seen.requests++;
      seen.registers += answer.readUInt8(8) / 2;
    });
    far.on('error', () => {});
    near.on('error', () => {}).on('close', () => far.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { seen, port: (server.address() as AddressInfo).port, close: () => server.close() };
}

type Tap = Awaited<ReturnType<typeof tap>>;

/** A poll's time is the wait for its answers, and all the processor time that its reader then takes. */
async function measure(
  { seen }: Tap,
  readers: Child[],
  warmUp: number,
): Promise<{ time: number; requests: number }> {
  const after = async (polls: number) => {
    const goal = seen.registers + polls * REGISTERS;
    // A step at a time, so that no single wait runs out.
    while (seen.registers < goal) {
      const before = seen.registers;
      await until(() => seen.registers > before);
    }
    return { ...seen, busy: readers.reduce((sum, each) => sum + cpuMilliseconds(each), 0) };
  };
  try {
    const [from, to] = [await after(warmUp), await after(POLLS)];
    const polls = (to.registers - from.registers) / REGISTERS;
    return {
      time: (to.waited - from.waited + to.busy - from.busy) / polls,
      requests: Math.round((to.requests - from.requests) / polls),
    };
  } finally {
    await Promise.all(readers.map((each) => each.stop()));
  }
}

export const run: Suite = async ({ rounds, dir }) => {
  const addresses = Array.from({ length: REGISTERS }, (_, address) => address);
  const profile = join(dir, 'plant.yaml');
  writeFileSync(
    profile,
    JSON.stringify({
      protocol: 'modbus',
      objects: Object.fromEntries(addresses.map((address) => [`r${address}`, { address }])),
      messages: addresses.map((at) => ({
        get: `r${at}`,
        reading: { name: `r${at}`, value: '$value' },
      })),
    }),
  );
  const serverPort = await freePort();
  const server = await pymodbus('tcp', serverPort, { 1: { holding: { 0: addresses } } });
  // Every value moves, as measurements do.
  let step = 0;
  const moving = setInterval(
    () => server.set({ 1: { holding: { 0: addresses.map((at) => at + (step++ % 1001)) } } }),
    50,
  );
  const wire = await tap(serverPort);
  const source = {
    name: 'plant',
    type: 'modbus',
    host: '127.0.0.1',
    port: wire.port,
    profile,
    poll: '50ms',
  };
  // mbpoll reads at most 125 registers, so it takes two.
  const mbpoll = (first: number): Child =>
    new Child('mbpoll', `-0 -r ${first} -c 100 -l 50 -p ${wire.port} 127.0.0.1`.split(' '), {
      stdio: 'ignore',
    });
  const ours: Awaited<ReturnType<typeof measure>>[] = [];
  const peer: typeof ours = [];
  try {
    for (let round = 0; round < rounds; round++) {
      const { child } = await benchGateway(dir, { sources: [source] });
      ours.push(await measure(wire, [child], WARM_UP.gateway));
      peer.push(await measure(wire, [mbpoll(0), mbpoll(100)], WARM_UP.mbpoll));
    }
  } finally {
    clearInterval(moving);
    wire.close();
    await server.child.stop();
  }
  const row = (key: 'time' | 'requests', unit: string, atMost: number) => ({
    work: `Modbus TCP poll of ${REGISTERS} registers`,
    note: key === 'time' ? 'waiting for answers, and processor time' : 'requests',
    unit,
    peerName: 'mbpoll',
    ours: ours.map((each) => each[key]),
    peer: peer.map((each) => each[key]),
    target: { atMost },
  });
  return [row('requests', 'requests', 1), row('time', 'ms', 1.5)];
};
