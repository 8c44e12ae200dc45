import type { Driver, DriverContext } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import {
  type Session,
  type Stream,
  type StreamEvents,
  streamDriver,
  tcpStream,
  type Wire,
} from '../kit/stream-source.ts';
import type { OsmocomSettings } from './config.ts';
import { OSMOCOM } from './protocol.ts';
import { ControlSession } from './session.ts';

export async function createDriver(
  settings: OsmocomSettings,
  context: DriverContext,
): Promise<Driver> {
  const profile = await loadSourceProfile(settings, [OSMOCOM], context.configPath);
  const { host, port, timeout } = settings;
  const where = formatEndpoint({ host, port });
  const open = (events: StreamEvents): Stream =>
    tcpStream({ host, port }, `${context.configPath}.host and port`, events);
  const session = (wire: Wire): Session => new ControlSession(wire, where, timeout);
  return streamDriver({ profile, where, open, session }, context);
}
