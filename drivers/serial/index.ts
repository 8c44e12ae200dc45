import type { Driver, DriverContext } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import { lineStream } from '../kit/serial-device.ts';
import {
  type Session,
  type Stream,
  type StreamEvents,
  streamDriver,
  type Wire,
} from '../kit/stream-source.ts';
import { AtSession } from './at-session.ts';
import type { SerialSettings } from './config.ts';
import { LineSession } from './line-session.ts';
import { PROTOCOLS } from './protocols.ts';
import { Tl1Session } from './tl1-session.ts';

const SESSIONS = { at: AtSession, tl1: Tl1Session, lines: LineSession };

export async function createDriver(
  settings: SerialSettings,
  context: DriverContext,
): Promise<Driver> {
  const profile = await loadSourceProfile(settings, PROTOCOLS, context.configPath);
  const { path, password } = settings;
  const where = typeof path === 'string' ? path : formatEndpoint(path);
  const baud = settings.baud ?? (profile.protocol === 'at' ? 115_200 : 9600);
  const open = (events: StreamEvents): Stream =>
    lineStream({ ...settings, baud }, context.configPath, events);
  const session = (wire: Wire): Session =>
    new SESSIONS[profile.protocol as keyof typeof SESSIONS](wire, settings, where);
  return streamDriver({ profile, where, secret: password, open, session }, context);
}
