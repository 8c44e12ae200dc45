/**
 * The least that storing at both ends can cost: `gateway URL PORT FILE` flushes each MQTT message
 * and sends it on, and `manager PORT FILE` flushes each datagram and answers it.
 */
import { createSocket } from 'node:dgram';
import { fsyncSync, openSync, writeSync } from 'node:fs';
import mqtt from 'mqtt';

const [role, ...rest] = process.argv.slice(2);
const file = openSync(rest.pop() as string, 'w');
const port = Number(rest.pop());
const socket = createSocket('udp4');

function store(bytes: Buffer): void {
  writeSync(file, bytes, 0, bytes.length, 0);
  fsyncSync(file);
}

if (role === 'manager') {
  socket.on('message', (bytes, from) => {
    store(bytes);
    socket.send(bytes, from.port, from.address);
  });
  socket.bind(port, '127.0.0.1', () => console.log('ready'));
} else {
  const client = await mqtt.connectAsync(rest.pop() as string);
  client.on('message', (_, payload) => {
    store(payload);
    socket.send(payload, port, '127.0.0.1');
  });
  await client.subscribeAsync('site/#', { qos: 1 });
  console.log('ready');
}
