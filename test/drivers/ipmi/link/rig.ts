// A link, a tap on its packets and the simulated BMC, on one clock that moves only when all is quiet.
import { createSocket } from 'node:dgram';
import { onTestFinished } from 'vitest';
import { type LinkOptions, openLink } from '../../../../drivers/ipmi/link/index.ts';
import type { BmcOptions } from '../../../../src/demo/bmc/index.ts';
import { startBmc } from '../../../support/bmc.ts';
import { ManualClock } from '../../../support/clock.ts';

type Filter = (packet: Buffer) => Buffer[];

export const reading = (number: number) => ({ netFn: 4, command: 0x2d, data: [number] });
export const bridged = (number: number) => ({ ...reading(number), owner: 0x2c, channel: 6 });

export async function rig(bmcOptions: BmcOptions = {}, linkOptions: LinkOptions = {}) {
  const clock = new ManualClock();
  const bmc = await startBmc({ clock, ...bmcOptions });
  const tap = {
    toBmc: ((packet) => [packet]) as Filter,
    toLink: ((packet) => [packet]) as Filter,
    packets: 0,
  };
  const socket = createSocket('udp4');
  let client = 0;
  socket.on('message', (packet, { port }) => {
    tap.packets++;
    if (port !== bmc.port) client = port;
    const [filter, to] = port === bmc.port ? [tap.toLink, client] : [tap.toBmc, bmc.port];
    for (const each of filter(packet)) socket.send(each, to, '127.0.0.1');
  });
  await new Promise<void>((bound) => socket.bind(0, '127.0.0.1', bound));
  onTestFinished(() => void socket.close());

  async function quiet() {
    for (let idle = 0; idle < 6; idle++) {
      const before = tap.packets;
      await new Promise(setImmediate);
      if (tap.packets !== before) idle = 0;
    }
  }

  async function pass(ms: number, step = 1000) {
    for (let left = ms; left > 0; left -= step) {
      await clock.advance(Math.min(step, left));
      await quiet();
    }
  }

  /** Lets time pass until `work` settles. Ten minutes count as a hang. */
  async function settle<T>(work: Promise<T>): Promise<T> {
    let done = false;
    const finish = () => {
      done = true;
    };
    work.then(finish, finish);
    const deadline = clock.monotonic() + 600_000;
    await quiet();
    while (!done) {
      if (clock.monotonic() > deadline) throw new Error('hung');
      await pass(100);
    }
    return work;
  }

  async function open(options: LinkOptions = {}) {
    const link = await openLink({
      ...bmc.options,
      port: socket.address().port,
      clock,
      ...linkOptions,
      ...options,
    });
    onTestFinished(() => settle(link.close()));
    return link;
  }

  const link = await open();

  /** Reads `count` sensors at once, whose replies all differ, and gives those that came back wrong. */
  async function misread(count: number) {
    bmc.intercept(({ netFn, data }) => (netFn === 0x30 ? [0, ...data] : undefined));
    const replies = await settle(
      Promise.all(
        Array.from({ length: count }, (_, n) =>
          link.request({ netFn: 0x30, command: 1, data: [n & 0xff, n >> 8] }),
        ),
      ),
    );
    return replies.filter(({ code, data }, n) => code !== 0 || data.readUInt16LE() !== n);
  }

  return { bmc, link, tap, clock, open, pass, settle, misread };
}

export function seeded(seed: number) {
  let state = seed * 2654435761 + 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
