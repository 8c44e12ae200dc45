import type { Clock } from '../../src/model/clock.ts';
import type { Finding } from '../../src/model/driver.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { formatDuration } from '../../src/model/text.ts';
import type { RedfishSettings } from './config.ts';
import { partsOf, readingsOf } from './health/views.ts';
import { MOST_LOGS } from './logs/log-watch.ts';
import { Schedule } from './schedule.ts';
import { Connection } from './service/connection.ts';
import { asResourceFailure, ResourceFailure } from './service/failures.ts';
import { textOf } from './service/json.ts';
import { plainPage } from './service/pages.ts';
import { unreadable, verdictsOn, walk } from './survey.ts';

const NOTABLE_OFFSET = 60_000;
const MOST_LISTED = 5;

const ok = (text: string): Finding => ({ level: 'ok', text });
const warning = (text: string): Finding => ({ level: 'warning', text });

async function* findings(
  connection: Connection,
  settings: RedfishSettings,
  clock: Clock,
): AsyncGenerator<Finding> {
  const { transport } = connection;
  const root = await connection.root();
  const how = (await connection.login()).session ? 'a session' : 'Basic authentication';
  const about = [
    textOf(root.Vendor),
    textOf(root.Product),
    `Redfish ${textOf(root.RedfishVersion) ?? 'of unknown version'}`,
  ];
  yield ok(`logged in at ${transport.address} with ${how} (${about.filter(Boolean).join(', ')})`);
  if (settings.url.startsWith('http:'))
    yield warning('the password crosses the network in clear; use https in url');
  else if (settings.insecure)
    yield warning('its certificate is not checked; replace insecure with fingerprint or ca');

  let began = clock.monotonic();
  const tree = await walk(connection);
  const verdicts = verdictsOn(tree, settings.severities);
  const parts = partsOf(verdicts).filter(({ present }) => present);
  const found = `${readingsOf(settings.name, verdicts).length} readings and ${parts.length} parts`;
  yield ok(
    `read ${found} with ${transport.requests} requests, in ${formatDuration(clock.monotonic() - began)}`,
  );
  const failed = unreadable(tree);
  for (const line of failed.slice(0, MOST_LISTED))
    yield warning(`${line}; faults that only it shows will be missed`);
  if (failed.length > MOST_LISTED)
    yield warning(`${failed.length - MOST_LISTED} more resources cannot be read`);

  began = clock.monotonic();
  const schedule = new Schedule();
  schedule.learn(verdicts, () => false);
  schedule.plan(tree, 1);
  await tree.read();
  for (const { name, entries } of tree.logs.slice(0, MOST_LOGS)) {
    const page = await plainPage(connection, entries).catch(asResourceFailure);
    yield page instanceof ResourceFailure
      ? warning(`the log ${name} cannot be read: ${page.message}; its entries will be missed`)
      : ok(`the log ${name} has ${page.count ?? page.members.length} entries`);
  }
  const took = clock.monotonic() - began;
  if (took > settings.poll)
    yield warning(`a poll takes up to ${formatDuration(took)}; make poll longer than that`);
  if (tree.logs.length === 0)
    yield warning('it shows no event log, so there will be alarms but no events');
  const offset = transport.clockOffset;
  if (Math.abs(offset) >= NOTABLE_OFFSET) {
    yield ok(
      `the BMC's clock is ${formatDuration(Math.abs(offset))} ${offset > 0 ? 'ahead' : 'behind'}, which is corrected for`,
    );
  }
}

/** Reads everything once with a session of its own, and logs out. */
export async function diagnose(settings: RedfishSettings, clock: Clock): Promise<Finding[]> {
  const connection = new Connection({ ...settings, clock });
  const all: Finding[] = [];
  try {
    for await (const finding of findings(connection, settings, clock)) all.push(finding);
  } catch (error) {
    if (!(error instanceof TraplineError)) throw error;
    all.push({ level: 'failed', text: error.message });
  } finally {
    await connection.close();
  }
  return all;
}
