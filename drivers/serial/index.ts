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
import { AtSession } from './at-session.ts';
import type { SerialSettings } from './config.ts';
import { deviceStream } from './device.ts';
import { LineSession } from './line-session.ts';
import { PROTOCOLS } from './protocols.ts';
import { Tl1Session } from './tl1-session.ts';

const SESSIONS = { at: AtSession, tl1: Tl1Session, lines: LineSession };

export async function createDriver(
  settings: SerialSettings,
  context: DriverContext,
): Promise<Driver> {
  const profile = await loadSourceProfile(settings, PROTOCOLS, context.configPath);
  const { path, parity, rtscts, password } = settings;
  const where = typeof path === 'string' ? path : formatEndpoint(path);
  const line = {
    baudRate: settings.baud ?? (profile.protocol === 'at' ? 115_200 : 9600),
    dataBits: Number(settings.dataBits),
    stopBits: Number(settings.stopBits),
    parity,
    rtscts,
  };
  const open = (events: StreamEvents): Stream =>
    typeof path === 'string'
      ? deviceStream({ path, ...line }, context.configPath, events)
      : tcpStream(path, `${context.configPath}.path`, events);
  const session = (wire: Wire): Session =>
    new SESSIONS[profile.protocol as keyof typeof SESSIONS](wire, settings, where);
  return streamDriver({ profile, where, secret: password, open, session }, context);
}
