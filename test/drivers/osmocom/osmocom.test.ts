import { type AddressInfo, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { encodeControl, FrameReader } from '../../../drivers/osmocom/ipa.ts';
import { until } from '../../support/process.ts';
import { startDriver } from '../../support/radio.ts';

/** A controller that answers with `answerTo`. It is polled once, and again after each `trap`. */
async function controller(answerTo: (name: string) => string | undefined, timeout = '5s') {
  let peer: Socket | undefined;
  let muted = false;
  const server = createServer((socket) => {
    peer = socket.setNoDelay(true).on('error', () => {});
    const reader = new FrameReader();
    socket.on('data', (chunk) => {
      for (const frame of reader.push(chunk)) {
        const [, id, name = ''] = frame.kind === 'control' ? frame.text.split(' ') : [];
        const value = answerTo(name);
        const answer = value ? `GET_REPLY ${id} ${name} ${value}` : `ERROR ${id} Command not found`;
        if (!muted) socket.write(encodeControl(answer));
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  return {
    source: await startDriver({ type: 'osmocom', host: '127.0.0.1', port, poll: '1h', timeout }),
    trap: () => peer?.write(encodeControl('TRAP 0 bts_connection_status disconnected')),
    mute: () => {
      muted = true;
    },
  };
}

test('finds the stations without a count, polls after a trap, and takes no lock for a fault', async () => {
  const variables: Record<string, string> = {
    'bts.0.oml-connection-state': 'connected',
    'bts.0.rf_state': 'inoperational,locked,off',
    'bts.1.oml-connection-state': 'connected',
    'bts.1.rf_state': 'inoperational,unlocked,on',
  };
  const { source, trap, mute } = await controller((name) => variables[name], '1s');
  await until(() => source.seen.readings.has('bts.1/rf'));
  variables['bts.1.oml-connection-state'] = 'disconnected';
  trap();
  await source.becomes('bts.1|abis-link|');
  trap();
  await source.becomes('bts.1|abis-link|', 'bts.1|rf-state|rf');
  mute();
  trap();
  await source.link(false);
  expect(source.reason()).toContain('does not answer');
});

test('a controller with more than 256 stations is watched whole', async () => {
  const answers: Record<string, string> = {
    'number-of-bts': '300',
    'bts.299.oml-connection-state': 'disconnected',
  };
  const { source } = await controller((name) => answers[name] ?? 'connected');
  await source.becomes('bts.299|abis-link|');
});

test('of two stations that do not report their link, the lost one is told from the locked one', async () => {
  const failures = ['4', '4'];
  let state = 'operational,unlocked,on';
  const { source, trap } = await controller((name) => {
    if (name === 'number-of-bts') return '2';
    if (name.endsWith('.oml-connection-state')) return 'unknown';
    if (name.endsWith('.rf_state')) return state;
    return failures[Number(/^rate_ctr\.abs\.bts\.(\d)\.oml_fail$/.exec(name)?.[1])];
  });
  await until(() => source.seen.readings.has('bts.1/rf'));
  state = 'inoperational,locked,on';
  failures[1] = '5';
  trap();
  await source.becomes('bts.1|abis-link|');
});
