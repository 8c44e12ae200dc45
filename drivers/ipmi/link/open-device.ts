// The ioctls of <linux/ipmi.h>. None of them blocks, and the event loop watches for replies.
import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { getSystemErrorName } from 'node:util';
import koffi from 'koffi';
import { isBridged } from './message.ts';
import { type Connection, ignore, type Reply } from './transport.ts';
import { type IpmiRequest, LinkError } from './types.ts';

const MESSAGE = koffi.struct({
  netFn: 'uint8_t',
  command: 'uint8_t',
  length: 'uint16_t',
  data: 'void *',
});
const ENVELOPE = { address: 'void *', addressLength: 'unsigned int', id: 'long', message: MESSAGE };
const REQUEST = koffi.struct(ENVELOPE);
const RECEIVED = koffi.struct({ type: 'int', ...ENVELOPE });

const libc = koffi.load(null);
const sendIoctl = libc.func('ioctl', 'int', ['int', 'unsigned long', koffi.pointer(REQUEST)]);
const receiveIoctl = libc.func('ioctl', 'int', [
  'int',
  'unsigned long',
  koffi.inout(koffi.pointer(RECEIVED)),
]);
const queryIoctl = libc.func('ioctl', 'int', ['int', 'unsigned long', 'void *']);

const READ = /^(ppc|mips)/.test(process.arch) ? 0x40000000 : 0x80000000;
const READ_WRITE = 0xc0000000;
const ioctlNumber = (direction: number, number: number, size: number): number =>
  direction + ((size << 16) | (0x69 << 8) | number);
const RECEIVE_MSG_TRUNC = ioctlNumber(READ_WRITE, 11, koffi.sizeof(RECEIVED));
const SEND_COMMAND = ioctlNumber(READ, 13, koffi.sizeof(REQUEST));
const GET_MY_ADDRESS = ioctlNumber(READ, 18, 4);

const SYSTEM_INTERFACE = 0x0c;
const IPMB = 0x01;
const BMC_CHANNEL = 0x0f;
const RESPONSE = 1;
const LONGEST_MESSAGE = 272;
const LONGEST_ADDRESS = 40;
const { EAGAIN, EBUSY, EINTR, EINVAL, EMSGSIZE } = constants.errno;

/** The completion codes for requests that the driver will not send. */
const CODE_OF_ERRNO = new Map([
  [EBUSY, 0xc0],
  [EMSGSIZE, 0xc8],
  [EINVAL, 0xd3],
]);

// The driver does the bridging when given an IPMB address.
function addressOf(request: IpmiRequest): Buffer {
  const { owner = 0, channel = 0, lun = 0 } = request;
  const address = Buffer.alloc(8);
  const bridged = isBridged(request);
  new Int32Array(address.buffer, address.byteOffset, 1)[0] = bridged ? IPMB : SYSTEM_INTERFACE;
  new Int16Array(address.buffer, address.byteOffset + 4, 1)[0] = bridged ? channel : BMC_CHANNEL;
  address.set(bridged ? [owner, lun] : [lun], 6);
  return address;
}

/** An open IPMI device, which it closes in the end. */
export class DeviceConnection implements Connection {
  onReply: (reply: Reply) => void = ignore;
  onLost: (cause: string) => void = ignore;
  readonly #fd: number;
  readonly #watch: { close(): void };
  readonly #address = Buffer.alloc(LONGEST_ADDRESS);
  readonly #data = Buffer.alloc(LONGEST_MESSAGE);
  #closed = false;

  constructor(fd: number, path: string) {
    if (queryIoctl(fd, GET_MY_ADDRESS, Buffer.alloc(4)) < 0) {
      throw new LinkError(
        'ipmi.device',
        `${path} is not an IPMI device; name one such as /dev/ipmi0, or choose a serial interface`,
      );
    }
    this.#fd = fd;
    this.#watch = koffi.node.poll(fd, { readable: true }, () => this.#drain());
  }

  send(request: IpmiRequest, sequence: number): void {
    const { netFn, command } = request;
    const address = addressOf(request);
    const data = Buffer.from(request.data ?? []);
    const message = { netFn, command, length: data.length, data };
    if (
      sendIoctl(this.#fd, SEND_COMMAND, {
        address,
        addressLength: address.length,
        id: sequence,
        message,
      }) >= 0
    )
      return;
    const errno = koffi.errno();
    const code = CODE_OF_ERRNO.get(errno);
    setImmediate(() => {
      if (code === undefined) this.onLost(getSystemErrorName(-errno));
      else this.onReply({ netFn: netFn | 1, command, sequence, data: Buffer.of(code) });
    });
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    this.#watch.close();
    closeSync(this.#fd);
  }

  #drain(): void {
    while (!this.#closed) {
      const received = {
        type: 0,
        address: this.#address,
        addressLength: LONGEST_ADDRESS,
        id: 0,
        message: { netFn: 0, command: 0, length: LONGEST_MESSAGE, data: this.#data },
      };
      const errno = receiveIoctl(this.#fd, RECEIVE_MSG_TRUNC, received) < 0 ? koffi.errno() : 0;
      if (errno === EAGAIN || errno === EINTR) return;
      if (errno !== 0 && errno !== EMSGSIZE) {
        this.onLost(getSystemErrorName(-errno));
        return;
      }
      if (errno !== 0 || received.type !== RESPONSE) continue;
      const { netFn, command, length } = received.message;
      this.onReply({
        netFn,
        command,
        sequence: Number(received.id),
        data: Buffer.from(this.#data.subarray(0, length)),
      });
    }
  }
}
