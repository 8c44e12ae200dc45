import * as z from 'zod';
import {
  BadValue,
  duration,
  integer,
  resolvePath,
  scalar,
  type Value,
} from '../../../config/values.ts';
import { type Endpoint, formatEndpoint, parseEndpoint } from '../../../model/endpoint.ts';

export type AgentxAddress = { path: string } | Endpoint;

const TCP_PORT = 705;
// sockaddr_un holds 108 bytes, with the terminator.
const LONGEST_PATH = 107;

export function formatAddress(address: AgentxAddress): string {
  return 'path' in address ? address.path : `tcp:${formatEndpoint(address)}`;
}

/** In the forms of snmpd's `agentXSocket`. */
function address(): Value<AgentxAddress> {
  return scalar({ type: 'string' }, (typed): AgentxAddress => {
    const [, scheme = '', rest = ''] =
      /^(?:(unix|tcp6?|udp6?):(?:\/\/)?)?(.*)$/is.exec(typed) ?? [];
    const isPath = scheme === '' ? !/^[^/]+:\d+$/.test(rest) : scheme.toLowerCase() === 'unix';
    if (!isPath) {
      const endpoint = parseEndpoint(/^\d+$/.test(rest) ? `127.0.0.1:${rest}` : rest, TCP_PORT);
      if (endpoint && !/^udp/i.test(scheme)) return endpoint;
    } else if (rest.trim() !== '' && !rest.includes('\0')) {
      const path = resolvePath(rest);
      if (Buffer.byteLength(path) <= LONGEST_PATH) return { path };
      throw new BadValue(
        `the path of a socket has at most ${LONGEST_PATH} bytes; use a shorter one`,
      );
    }
    throw new BadValue(
      'must be the path of a socket, such as /var/agentx/master, or tcp:HOST:PORT',
    );
  });
}

function mode(): Value<number> {
  return scalar({ type: ['string', 'integer'] }, (typed) => {
    const digits = /^(?:0o?)?([0-7]{3})$/.exec(typed.trim())?.[1];
    if (digits === undefined) throw new BadValue('must be three octal digits, such as 660');
    return Number.parseInt(digits, 8);
  });
}

export const agentxSection = z
  .strictObject({
    connect: address().optional().describe("Be a subagent: the master's socket, or tcp:HOST:PORT"),
    listen: address().optional().describe('Be a master: the socket to make, or tcp:HOST:PORT'),
    mode: mode().prefault('600').describe('The permissions of the socket that listen makes'),
    timeout: duration({ min: '10ms', max: '255s' })
      .prefault('5s')
      .describe('How long the other end may take to answer'),
    ping: duration({ min: '10ms', max: '1h' })
      .prefault('15s')
      .describe("Time between a subagent's pings"),
    priority: integer({ min: 1, max: 255 })
      .prefault(127)
      .describe("Of a subagent's registrations; the lowest wins"),
  })
  .superRefine(
    ({ connect, listen }, context) => {
      const refuse = (path: string[], message: string): void =>
        context.addIssue({ code: 'custom', path, message });
      if (!connect && !listen)
        refuse([], 'needs "connect" for a subagent or "listen" for a master');
      if (connect && 'port' in connect && connect.port === 0) {
        refuse(['connect'], `needs a port above 0, such as ${TCP_PORT}`);
      } else if (connect && listen && formatAddress(connect) === formatAddress(listen)) {
        refuse(['connect'], 'is the same as listen; the gateway cannot be its own subagent');
      }
    },
    { when: ({ issues }) => issues.length === 0 },
  );
export type AgentxConfig = z.output<typeof agentxSection>;
