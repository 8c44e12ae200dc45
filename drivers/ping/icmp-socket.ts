/** Node has no ICMP socket of its own, but its datagram socket can adopt one that libc has made. */
import { createSocket, type Socket } from 'node:dgram';
import { closeSync } from 'node:fs';
import { getSystemErrorName } from 'node:util';
import koffi from 'koffi';

const libc = koffi.load(null);
const socket = libc.func('int socket(int, int, int)');
const dup3 = libc.func('int dup3(int, int, int)');

// Linux's values.
const FAMILIES = { 4: { domain: 2, protocol: 1 }, 6: { domain: 10, protocol: 58 } } as const;
const DATAGRAM = 2;
const RAW = 3;
const NON_BLOCKING = 0o4000;
const CLOSE_ON_EXEC = 0o2000000;

export interface IcmpSocket {
  socket: Socket;
  /** What it receives begins with an IPv4 header. */
  withHeader: boolean;
  /** ICMP has no ports. Node wants one, and a raw IPv6 socket wants it to be the protocol. */
  port: number;
}

/**
 * Linux gives a ping socket to the groups in net.ipv4.ping_group_range, and a raw one to a process
 * with CAP_NET_RAW. Throws an error with the system's code if it gives neither.
 */
export function openIcmpSocket(family: 4 | 6): IcmpSocket {
  const { domain, protocol } = FAMILIES[family];
  const open = (type: number, of: number = protocol): number =>
    socket(domain, type | NON_BLOCKING | CLOSE_ON_EXEC, of);
  const must = (fd: number): number => {
    if (fd >= 0) return fd;
    const code = getSystemErrorName(-koffi.errno());
    throw Object.assign(new Error(code), { code });
  };
  const adopt = (fd: number): Socket => createSocket(`udp${family}`).bind({ fd, exclusive: true });

  const ping = open(DATAGRAM);
  if (ping >= 0) return { socket: adopt(ping), withHeader: false, port: protocol };
  const raw = must(open(RAW));
  try {
    // Node adopts only datagram sockets. The raw one takes its place before the event loop first polls it.
    const fd = must(open(DATAGRAM, 0));
    const adopted = adopt(fd);
    dup3(raw, fd, CLOSE_ON_EXEC);
    return { socket: adopted, withHeader: family === 4, port: protocol };
  } finally {
    closeSync(raw);
  }
}
