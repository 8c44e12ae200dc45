import type { Clock } from '../../src/model/clock.ts';
import type { Finding } from '../../src/model/driver.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { silentLogger } from '../../src/model/logger.ts';
import { formatDuration } from '../../src/model/text.ts';
import type { IpmiSettings } from './config.ts';
import { manufacturerName } from './device.ts';
import type { Link } from './link/types.ts';
import { CatalogueKeeper } from './sdr/keeper.ts';
import { percentUsed, readSelInfo, SelError } from './sel/commands.ts';
import { LogRoom } from './sel/room.ts';
import { BmcClock } from './sel/time.ts';
import { SensorReader } from './sensors/reader.ts';

const NOTABLE_OFFSET = 60_000;

async function* sensorFindings(
  link: Link,
  settings: IpmiSettings,
  clock: Clock,
  room: LogRoom,
): AsyncGenerator<Finding> {
  const keeper = new CatalogueKeeper({
    clock,
    log: silentLogger,
    workarounds: settings.workarounds,
  });
  const { sensors, incomplete, workarounds, vendor } = await keeper.refresh(link);
  room.doubted = workarounds.has('ignoreselfull');
  const { device } = keeper;
  const about = device
    ? ` (${manufacturerName(device) ?? 'unknown maker'}, firmware ${device.firmware}${vendor.name ? `, profile ${vendor.name}` : ''})`
    : '';
  const suite = link.cipherSuite === undefined ? '' : ` with cipher suite ${link.cipherSuite}`;
  yield { level: 'ok', text: `reached the BMC at ${link.address}${suite}${about}` };
  if (incomplete) {
    yield {
      level: 'warning',
      text: `the list of sensors is incomplete: ${incomplete}; update the BMC's firmware`,
    };
  }
  const began = clock.monotonic();
  const { size } = await new SensorReader(link, clock, workarounds).read(sensors);
  const took = clock.monotonic() - began;
  const text = `${size} of ${sensors.length} sensors give a reading, in ${formatDuration(took)}`;
  if (size === 0)
    yield { level: 'warning', text: `${text}; check that the BMC has finished starting` };
  else if (took > settings.poll)
    yield { level: 'warning', text: `${text}; make poll longer than that` };
  else yield { level: 'ok', text };
}

async function* logFindings(
  link: Link,
  settings: IpmiSettings,
  clock: Clock,
  room: LogRoom,
): AsyncGenerator<Finding> {
  const info = room.checked(await readSelInfo(link));
  const text = `the event log has ${info.entries} records and is ${percentUsed(info)}% full`;
  const crowded = percentUsed(info) >= settings.selFullAt && !settings.selClear;
  yield crowded
    ? { level: 'warning', text: `${text}; clear it, or set selClear` }
    : { level: 'ok', text };
  const { offset } = await BmcClock.measure(link, clock);
  if (offset === undefined) {
    yield {
      level: 'warning',
      text: "the BMC's clock is not set; set it, so that old records have times",
    };
  } else if (Math.abs(offset) >= NOTABLE_OFFSET) {
    const side = offset > 0 ? 'ahead' : 'behind';
    yield {
      level: 'ok',
      text: `the BMC's clock is ${formatDuration(Math.abs(offset))} ${side}, which is corrected for`,
    };
  }
}

/** Reads everything once, and closes the link. */
export async function diagnose(
  link: Link,
  settings: IpmiSettings,
  clock: Clock,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const room = new LogRoom();
  try {
    await link.connect();
    for (const part of [sensorFindings, logFindings]) {
      for await (const finding of part(link, settings, clock, room)) findings.push(finding);
    }
  } catch (error) {
    if (!(error instanceof TraplineError)) throw error;
    const blind = error instanceof SelError;
    const text = blind
      ? `${error.message}; faults that only the log shows will be missed`
      : error.message;
    findings.push({ level: blind ? 'warning' : 'failed', text });
  } finally {
    await link.close();
  }
  return findings;
}
