import { closeSync, constants, existsSync, openSync } from 'node:fs';
import { codeOf, messageOf } from '../../../src/model/errors.ts';
import type { Connection, LinkContext, Transport } from './transport.ts';
import { LinkError } from './types.ts';

/** The names that udev, devfs and old distributions give the first device. */
const USUAL_PATHS = ['/dev/ipmi0', '/dev/ipmi/0', '/dev/ipmidev/0'] as const;

/** In-band, through Linux's OpenIPMI driver. */
export class OpenTransport implements Transport {
  /** The system interface carries one message at a time, and the driver's timers run for all. */
  readonly window = 2;
  readonly expires = false;
  readonly #context: LinkContext;

  constructor(context: LinkContext) {
    this.#context = context;
  }

  get address(): string {
    return this.#context.options.path ?? USUAL_PATHS.find(existsSync) ?? USUAL_PATHS[0];
  }

  async connect(): Promise<Connection> {
    const fd = this.#open();
    try {
      const { DeviceConnection } = await import('./open-device.ts');
      return new DeviceConnection(fd, this.address);
    } catch (cause) {
      closeSync(fd);
      if (cause instanceof LinkError) throw cause;
      throw new LinkError(
        'ipmi.device',
        `in-band IPMI needs the optional package koffi, which did not load (${codeOf(cause) ?? messageOf(cause)}); install Trapline with its optional dependencies`,
        { cause },
      );
    }
  }

  #open(): number {
    const path = this.address;
    try {
      return openSync(path, constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY);
    } catch (cause) {
      const { nameOf } = this.#context;
      const missing = `there is no IPMI device ${path}; load the kernel modules with "modprobe -a ipmi_si ipmi_devintf", or name a remote BMC with ${nameOf('host')}`;
      const forbidden = `no permission to open ${path}; run as root, or join a group that a udev rule gives it to: KERNEL=="ipmi*", GROUP="ipmi", MODE="0660"`;
      const reasons: Record<string, string> = {
        ENOENT: missing,
        ENXIO: missing,
        ENODEV: missing,
        EACCES: forbidden,
        EPERM: forbidden,
      };
      const code = codeOf(cause) ?? '';
      throw new LinkError(
        'ipmi.device',
        reasons[code] ?? `cannot open ${path} (${code}); check ${nameOf('path')}`,
        { cause },
      );
    }
  }
}
