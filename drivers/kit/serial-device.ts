import { readSync, writeSync } from 'node:fs';
import { codeOf, messageOf } from '../../src/model/errors.ts';
import type { LineSettings } from './serial-settings.ts';
import { type Stream, type StreamEvents, tcpStream } from './stream-source.ts';

interface DeviceOptions {
  path: string;
  baudRate: number;
  dataBits: number;
  stopBits: number;
  parity: string;
  rtscts: boolean;
}

/** What serialport's binding for Linux and macOS gives. */
interface Port {
  fd: number;
  poller: { once(event: 'readable', callback: (error: Error | null) => void): unknown };
  close(): Promise<void>;
}

async function openPort(options: DeviceOptions): Promise<Port> {
  const { SerialPort } = await import('serialport');
  return (SerialPort.binding as unknown as { open(options: DeviceOptions): Promise<Port> }).open(
    options,
  );
}

function openFailure(error: unknown, path: string, configPath: string): string {
  const message = messageOf(error);
  if (/No such (file|device)/i.test(message)) {
    return `${path} does not exist; plug the equipment in, or check ${configPath}.path`;
  }
  if (/Permission denied/i.test(message)) {
    return `no permission to open ${path}; add this user to the device's group, usually dialout`;
  }
  if (/lock|busy/i.test(message)) {
    return `${path} is in use; unless that is this gateway, stop the other program, such as ModemManager`;
  }
  return `cannot open ${path} (${message.replace(/^Error:? /, '')}); check ${configPath}.path and baud`;
}

/**
 * serialport opens, locks and sets up the device. Its own read loop is not used: a device that
 * has gone reads as zero bytes, which that loop retries for ever.
 */
function deviceStream(options: DeviceOptions, configPath: string, events: StreamEvents): Stream {
  const buffer = Buffer.alloc(4096);
  let port: Port | undefined;
  let closed = false;
  let held = false;
  let polling = false;

  const close = (): void => {
    if (closed) return;
    closed = true;
    const reason = `${options.path} has gone; check its cable and power`;
    void opening.then(async (opened) => {
      if (!opened) return;
      await opened.close().catch(() => {});
      events.closed(reason);
    });
  };
  const transfer = (move: (fd: number) => void): void => {
    try {
      if (port && !closed) move(port.fd);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') close();
    }
  };
  const poll = (): void => {
    if (closed || held || polling) return;
    polling = true;
    port?.poller.once('readable', (error) => {
      polling = false;
      let length: number | undefined;
      transfer((fd) => {
        length = readSync(fd, buffer);
      });
      if (length) events.data(buffer.subarray(0, length));
      if (length === 0 || (error && !length)) close();
      poll();
    });
  };
  const opening = openPort(options).then(
    (opened) => {
      port = opened;
      if (!closed) events.opened();
      poll();
      return opened;
    },
    (error: unknown) => events.closed(openFailure(error, options.path, configPath)),
  );

  return {
    // Commands are far shorter than the kernel's buffer; one that does not fit times out.
    write: (data: string | Buffer): void => transfer((fd) => void writeSync(fd, Buffer.from(data))),
    hold(hold: boolean): void {
      held = hold;
      poll();
    },
    close,
  };
}

/** Opens a serial line: a device of this machine, or a terminal server's port. */
export function lineStream(line: LineSettings, configPath: string, events: StreamEvents): Stream {
  const { path, baud: baudRate, parity, rtscts } = line;
  if (typeof path !== 'string') return tcpStream(path, `${configPath}.path`, events);
  const [dataBits, stopBits] = [Number(line.dataBits), Number(line.stopBits)];
  return deviceStream({ path, baudRate, dataBits, stopBits, parity, rtscts }, configPath, events);
}
