import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { AlarmType } from '../../src/model/alarm.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { messageOf, TraplineError } from '../../src/model/errors.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import type { MqttSettings } from './config.ts';
import { Connection, type ConnectionOptions } from './connection.ts';
import { payloadDecoder } from './decoder.ts';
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

/** Visits under another client id, so that the running gateway keeps its session. */
async function diagnose(
  { settings, tls, filters, versions }: Plan,
  configPath: string,
): Promise<Finding[]> {
  let reason = '';
  for (const version of versions) {
    let accept = (): void => {};
    const accepted = new Promise<undefined>((resolve) => {
      accept = (): void => resolve(undefined);
    });
    const connection = new Connection({
      ...{ settings, configPath, tls, version },
      clientId: `trapline${randomBytes(6).toString('hex')}`,
      persistent: false,
      connected: accept,
      message: (): void => {},
    });
    const ending = await Promise.race([accepted, connection.ended]);
    if (ending) {
      reason = ending.reason;
      if (ending.versionRefused) continue;
      break;
    }
    const refused = await connection.subscribe(filters);
    await connection.close();
    const text = `the broker at ${formatEndpoint(settings.url)} speaks MQTT ${version === 5 ? 5 : '3.1.1'}`;
    return [
      { level: 'ok', text },
      refused.length > 0
        ? {
            level: 'failed',
            text: `it refused the subscription to ${refused.join(', ')}; check its access list`,
          }
        : { level: 'ok', text: `subscribed to ${filters.join(', ')}` },
    ];
  }
  return [{ level: 'failed', text: reason }];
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
    alarmTypes: (): AlarmType[] => alarmTypesOf(profile),
    diagnose: (): Promise<Finding[]> => diagnose(plan, configPath),
  };
}
