import { readFileSync } from 'node:fs';
import type { AlarmType } from '../../src/model/alarm.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { messageOf, TraplineError } from '../../src/model/errors.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import type { MqttSettings } from './config.ts';
import type { ConnectionOptions } from './connection.ts';
import { payloadDecoder } from './decoder.ts';
import { diagnose } from './diagnose.ts';
import { ALARM_TYPES } from './losses.ts';
import type { MqttProfile } from './profile-keys.ts';
import { PROTOCOLS } from './protocols.ts';
import { type Plan, Subscriber } from './subscriber.ts';
import { filtersOf } from './topics.ts';

async function tlsOf(
  settings: MqttSettings,
  configPath: string,
  profile: MqttProfile,
): Promise<ConnectionOptions['tls']> {
  if (!settings.url.tls) return undefined;
  const { connect, createSecureContext } = await import('node:tls');
  const read = (file: string | undefined): Buffer | undefined => {
    const pem = file === undefined ? undefined : readFileSync(file);
    if (pem && !pem.includes('-----BEGIN ')) throw new Error(`${file} is not PEM`);
    // A renewed certificate is a reason to reconnect on reload.
    if (pem) profile.digest.update(pem);
    return pem;
  };
  try {
    const [ca, cert, key] = [settings.ca, settings.cert, settings.key].map(read);
    return { connect, context: createSecureContext({ ca, cert, key }) };
  } catch (error) {
    throw new TraplineError(
      'config',
      `${settings.name}: cannot use the TLS files (${messageOf(error)}); check ${configPath}.ca, cert and key`,
    );
  }
}

const VERSIONS = { auto: [5, 4], '5': [5], '3.1.1': [4] } as const;

export async function createDriver(
  settings: MqttSettings,
  context: DriverContext,
): Promise<Driver> {
  const { configPath } = context;
  const profile = await loadSourceProfile<MqttProfile>(settings, PROTOCOLS, configPath);
  const plan: Plan = {
    settings,
    profile,
    filters: filtersOf(settings, profile, configPath),
    versions: VERSIONS[settings.version],
    tls: await tlsOf(settings, configPath, profile),
    decoder: await payloadDecoder(profile),
  };
  let subscriber: Subscriber | undefined;
  return {
    fingerprint: profile.digest.digest('hex'),
    start(): void {
      subscriber = new Subscriber(plan, context);
    },
    stop: async (): Promise<void> => subscriber?.stop(),
    alarmTypes: (): AlarmType[] => [...alarmTypesOf(profile), ...ALARM_TYPES],
    diagnose: (running): Promise<Finding[]> => diagnose(plan, configPath, running),
  };
}
