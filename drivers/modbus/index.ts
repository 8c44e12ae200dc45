import type { AlarmType } from '../../src/model/alarm.ts';
import { sleep } from '../../src/model/clock.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import { keyOf } from '../kit/conditions.ts';
import { Reporter } from '../kit/reporter.ts';
import type { ModbusSettings } from './config.ts';
import { isContactAlarm, type WithContacts, withContacts } from './contacts.ts';
import type { ModbusProfile } from './profile-keys.ts';
import { MODBUS } from './protocol.ts';
import { RegisterMap } from './register-map.ts';
import { Unit } from './unit.ts';

const DEFAULT_POLL = 5000;
/** A silent unit rests for this many timeouts between tries, to leave its line to the others. */
const REST = 4;
/** With this many observations waiting for the disk, polling stops. */
const MOST_UNCOMMITTED = 4096;

interface Plan extends WithContacts {
  settings: ModbusSettings;
  context: DriverContext;
  map: RegisterMap;
}

/** No poll would ever clear the alarm of a contact that has been renamed or removed. */
function clearFormerContacts({ context, keys }: Plan, reporter: Reporter): void {
  const kept = new Set(keys.map(keyOf));
  for (const { resource, type, qualifier } of context.activeAlarms()) {
    const key = { resource, type, qualifier };
    if (!isContactAlarm(key) || kept.has(keyOf(key))) continue;
    reporter.observation(
      { kind: 'clear', ...key, text: 'The contact is no longer configured' },
      true,
    );
  }
}

async function keepPolling(plan: Plan, unit: Unit, signal: AbortSignal): Promise<void> {
  const { settings, context, profile, map } = plan;
  const { clock } = context;
  const reporter = new Reporter(profile, context);
  clearFormerContacts(plan, reporter);
  let down = false;
  while (!signal.aborted) {
    const began = clock.monotonic();
    const interval = profile.poll ?? DEFAULT_POLL;
    if (reporter.uncommitted < MOST_UNCOMMITTED) {
      const { values, gaps, failure } = await unit.poll(down ? 1 : settings.tries);
      if (signal.aborted) return;
      context.count('polls');
      down = failure !== undefined;
      if (failure === undefined) {
        context.contact();
        for (const gap of gaps) context.reject('refused', gap);
        map.apply(reporter.engine, values);
        reporter.linkUp();
        void reporter.flush();
      } else {
        context.count('failures');
        reporter.linkDown(failure);
      }
    }
    const left = began + interval - clock.monotonic();
    await sleep(clock, Math.max(left, down ? REST * settings.timeout : 0), signal);
  }
}

async function diagnose({ settings, context, map }: Plan): Promise<Finding[]> {
  const unit = new Unit(settings, context, map);
  const { values, gaps, failure } = await unit.poll(settings.tries);
  await unit.close();
  if (failure) return [{ level: 'failed', text: failure }];
  return [
    {
      level: 'ok',
      text: `${unit.label} answers: ${values.size} value(s) in ${unit.requests} request(s)`,
    },
    ...gaps.map(
      (gap): Finding => ({ level: 'warning', text: `it does not give ${gap}; check the profile` }),
    ),
  ];
}

export async function createDriver(
  settings: ModbusSettings,
  context: DriverContext,
): Promise<Driver> {
  const { configPath } = context;
  const loaded = await loadSourceProfile<ModbusProfile>(settings, [MODBUS], configPath);
  const { profile, keys } = withContacts(loaded, settings.contacts);
  const map = new RegisterMap(profile);
  const beyond = map.objects.find(({ address }) => address > 0xffff);
  if (map.objects.length === 0 || beyond) {
    const cause = beyond
      ? `${beyond.name} lies past the last address; check`
      : 'there is nothing to read; add';
    throw new TraplineError(
      'config',
      `${settings.name}: ${cause} ${configPath}.contacts, such as { 0: door }, or the profile of the device`,
    );
  }
  const plan: Plan = { settings, context, profile, keys, map };
  const stopping = new AbortController();
  let unit: Unit | undefined;
  let running: Promise<void> | undefined;
  return {
    fingerprint: profile.digest.digest('hex'),
    start(): void {
      unit = new Unit(settings, context, map);
      running = keepPolling(plan, unit, stopping.signal);
    },
    async stop(): Promise<void> {
      stopping.abort();
      await unit?.close();
      await running;
    },
    alarmTypes: (): AlarmType[] => alarmTypesOf(profile),
    diagnose: (): Promise<Finding[]> => diagnose(plan),
  };
}
