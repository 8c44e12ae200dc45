/** The settings of a serial line, for every driver that has one. */
import type * as z from 'zod';
import {
  BadValue,
  choice,
  flag,
  integer,
  resolvePath,
  scalar,
  type Value,
} from '../../src/config/values.ts';
import { type Endpoint, parseEndpoint } from '../../src/model/endpoint.ts';

function parseLine(typed: string): string | Endpoint {
  if (typed !== '' && !typed.includes('://') && !typed.includes('\0')) return resolvePath(typed);
  const endpoint = parseEndpoint(/^tcp:\/\/([^/]*)\/?$/i.exec(typed.trim())?.[1] ?? '');
  if (!endpoint?.port)
    throw new BadValue('must be a device such as /dev/ttyUSB0, or tcp://HOST:PORT');
  return endpoint;
}

export const linePath = (): Value<string | Endpoint> =>
  scalar({ type: 'string' }, parseLine).describe(
    'A device, or tcp://HOST:PORT of a terminal server',
  );

export const baud = (): Value<number> => integer({ min: 50, max: 12_000_000 });

export const lineKeys = {
  dataBits: choice(['5', '6', '7', '8']).prefault('8'),
  parity: choice(['none', 'even', 'odd']).prefault('none'),
  stopBits: choice(['1', '2']).prefault('1'),
  rtscts: flag().prefault('false').describe('Hardware flow control'),
};

export type LineSettings = z.output<z.ZodObject<typeof lineKeys>> & {
  path: string | Endpoint;
  baud: number;
};
