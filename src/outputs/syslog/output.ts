import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { openConnection } from '../../http/client/connect.ts';
import { explainFailure } from '../../http/client/failure.ts';
import { type Clock, sleep } from '../../model/clock.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import type { Emitted } from '../../model/published.ts';
import { withinTime } from '../deadline.ts';
import type { Output, OutputContext } from '../output.ts';
import { FACILITIES, type SyslogEntry } from './config.ts';
import { syslogMessage } from './message.ts';

/** Nothing is confirmed, but a refusal that comes this soon is seen. It also paces UDP. */
const TIME_FOR_REFUSAL = 20;

function messagesOf(entry: SyslogEntry, batch: readonly Emitted[], room: number): string[] {
  const facility = FACILITIES[entry.facility];
  return batch.map((each) => syslogMessage(each.notification, facility, entry.maxSize ?? room));
}

function connect(entry: SyslogEntry, signal: AbortSignal): Promise<Socket> {
  return openConnection(entry.url, entry.url.scheme === 'tls' ? entry : undefined, signal);
}

function overUdp(entry: SyslogEntry, clock: Clock): Output {
  const send = async (batch: readonly Emitted[], signal: AbortSignal): Promise<void> => {
    const { address, family } = await lookup(entry.url.host);
    const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
    let failure: unknown;
    const note = (error: unknown): void => {
      failure ||= error;
    };
    try {
      // Only a connected socket is told that nothing listens.
      socket.on('error', note).connect(entry.url.port, address);
      await once(socket, 'connect', { signal });
      // RFC 5426, section 3.2: the size that IPv6 carries without fragments.
      for (const message of messagesOf(entry, batch, 1180)) socket.send(message, note);
      await sleep(clock, TIME_FOR_REFUSAL, signal);
    } finally {
      socket.close();
    }
    if (failure) throw failure;
  };
  return {
    batchSize: 32,
    write: (batch, stopping) =>
      withinTime(entry, stopping, (signal) =>
        send(batch, signal).catch((error: unknown) => {
          throw explainFailure(error, formatEndpoint(entry.url), false);
        }),
      ),
  };
}

function overStream(entry: SyslogEntry, clock: Clock): Output {
  let kept: Socket | undefined;
  const frame = (message: string): string =>
    entry.framing === 'newline' ? `${message}\n` : `${Buffer.byteLength(message)} ${message}`;
  const send = async (batch: readonly Emitted[], signal: AbortSignal): Promise<void> => {
    if (!kept?.writable) {
      const fresh = await connect(entry, signal);
      // What is written after the receiver has closed would be lost, and it never has to speak.
      for (const event of ['error', 'end', 'data']) fresh.on(event, () => fresh.destroy());
      kept = fresh.setKeepAlive(true, 30_000);
    }
    const socket = kept;
    const giveUp = (): void => void socket.destroy();
    signal.addEventListener('abort', giveUp);
    const text = messagesOf(entry, batch, 8000).map(frame).join('');
    await new Promise((resolve) => socket.write(text, resolve));
    await sleep(clock, TIME_FOR_REFUSAL, signal);
    if (!socket.destroyed) return;
    const remedy = 'check that it runs, and the start of the url';
    throw new Error(`${formatEndpoint(entry.url)} ended the connection; ${remedy}`);
  };
  return {
    batchSize: 512,
    write: (batch, stopping) => withinTime(entry, stopping, (signal) => send(batch, signal)),
    close: async (): Promise<void> => void kept?.destroy(),
  };
}

export function open(entry: SyslogEntry, { clock }: OutputContext): Output {
  return (entry.url.scheme === 'udp' ? overUdp : overStream)(entry, clock);
}

export async function probe(entry: SyslogEntry, signal: AbortSignal): Promise<string> {
  if (entry.url.scheme !== 'udp') {
    (await connect(entry, signal)).on('error', () => {}).destroy();
    return 'it accepts a connection';
  }
  await lookup(entry.url.host).catch((error: unknown) => {
    throw explainFailure(error, formatEndpoint(entry.url), false);
  });
  return `UDP shows nothing; run "trapline outputs test ${entry.name}" and look at the receiver`;
}
