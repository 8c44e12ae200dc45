import { type AddressInfo, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { encodeControl, FrameReader } from '../../../drivers/osmocom/ipa.ts';
import { until } from '../../support/process.ts';
import { startDriver } from '../../support/radio.ts';

test('finds the stations without a count, polls after a trap, and takes no lock for a fault', async () => {
  const variables: Record<string, string> = {
    'bts.0.oml-connection-state': 'connected',
    'bts.0.rf_state': 'inoperational,locked,off',
    'bts.1.oml-connection-state': 'connected',
    'bts.1.rf_state': 'inoperational,unlocked,on',
  };
  let peer: Socket | undefined;
  let mute = false;
  const server = createServer((socket) => {
    peer = socket.setNoDelay(true).on('error', () => {});
    const reader = new FrameReader();
    socket.on('data', (chunk) => {
      for (const frame of reader.push(chunk)) {
        const [, id, name = ''] = frame.kind === 'control' ? frame.text.split(' ') : [];
        const value = variables[name];
        if (!mute)
          socket.write(
            encodeControl(
              value ? `GET_REPLY ${id} ${name} ${value}` : `ERROR ${id} Command not found`,
            ),
          );
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const source = await startDriver({
    type: 'osmocom',
    host: '127.0.0.1',
    port,
    poll: '1h',
    timeout: '1s',
  });
  const trap = () => peer?.write(encodeControl('TRAP 0 bts_connection_status disconnected'));

  await until(() => source.seen.readings.has('bts.1/rf'));
  variables['bts.1.oml-connection-state'] = 'disconnected';
  trap();
  await source.becomes('bts.1|abis-link|');
  trap();
  await source.becomes('bts.1|abis-link|', 'bts.1|rf-state|rf');
  mute = true;
  trap();
  await source.link(false);
  expect(source.reason()).toContain('does not answer');
});

test('a controller with more than 256 stations is watched whole', async () => {
  const answers: Record<string, string> = {
    'number-of-bts': '300',
    'bts.299.oml-connection-state': 'disconnected',
  };
  const server = createServer((socket) => {
    const reader = new FrameReader();
    socket.setNoDelay(true).on('error', () => {});
    socket.on('data', (chunk) => {
      for (const frame of reader.push(chunk)) {
        const [, id, name = ''] = frame.kind === 'control' ? frame.text.split(' ') : [];
        socket.write(encodeControl(`GET_REPLY ${id} ${name} ${answers[name] ?? 'connected'}`));
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const source = await startDriver({ type: 'osmocom', host: '127.0.0.1', port, poll: '1h' });
  await source.becomes('bts.299|abis-link|');
});
