import { createSocket } from 'node:dgram';
import { expect, onTestFinished, test } from 'vitest';
import type { Workaround } from '../../../../drivers/ipmi/workarounds.ts';
import { linkTo, startBmc } from '../../../support/bmc.ts';

const GET_SEL_INFO = { netFn: 0x0a, command: 0x40 };

/** A BMC whose IPMI 1.5 replies to Get SEL Info are spoiled on their way. */
async function spoiled(spoil: (packet: Buffer) => void, all = false) {
  const bmc = await startBmc();
  const relay = createSocket('udp4');
  onTestFinished(() => void relay.close());
  let client = 0;
  relay.on('message', (packet, { port }) => {
    if (port !== bmc.port) client = port;
    else if (all || packet[packet[4] === 0 ? 19 : 35] === GET_SEL_INFO.command) spoil(packet);
    relay.send(packet, port === bmc.port ? client : bmc.port, '127.0.0.1');
  });
  await new Promise<void>((bound) => relay.bind(0, '127.0.0.1', bound));
  return { options: { ...bmc.options, port: relay.address().port, interface: 'lan' as const } };
}

const flip = (at: number) => (packet: Buffer) =>
  void packet.writeUInt8(packet.at(at)! ^ 1, (at + packet.length) % packet.length);

test.each<[Workaround[], (packet: Buffer) => void]>([
  [['noauthcodecheck'], flip(13)],
  [['noauthcodecheck', 'nochecksumcheck'], flip(-1)],
  [['noauthcodecheck', 'idzero'], (packet) => void packet.fill(0, 9, 13)],
])('%j lets a reply through that is otherwise dropped', async (workarounds, spoil) => {
  const peer = await spoiled(spoil);
  const strict = await linkTo(peer, {
    workarounds: workarounds.slice(0, -1),
    timeout: 100,
    tries: 20,
  });
  await strict.connect();
  await expect(strict.request({ ...GET_SEL_INFO, once: true })).rejects.toThrow('did not answer');
  const lenient = await linkTo(peer, { workarounds });
  expect((await lenient.request(GET_SEL_INFO)).code).toBe(0);
});

test('endianseq reads sequence numbers that are sent backwards', async () => {
  const peer = await spoiled((packet) => void packet.subarray(5, 9).reverse(), true);
  const link = await linkTo(peer, { workarounds: ['noauthcodecheck', 'endianseq'] });
  // Read the usual way, the numbers step backwards when their lowest byte wraps.
  for (let count = 0; count < 300; count++) await link.request(GET_SEL_INFO);
  expect(link.counters).toMatchObject({ logins: 1, timeouts: 0 });
});
