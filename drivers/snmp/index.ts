import type { AlarmType } from '../../src/model/alarm.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import { Scope } from '../../src/profiles/template.ts';
import { Client } from './client.ts';
import type { SnmpSettings } from './config.ts';
import { SnmpNames } from './decoder.ts';
import { addressesOf, describeFailure, Element, SYS_UP_TIME } from './element.ts';
import { pollsOf } from './poller.ts';
import type { SnmpProfile } from './profile-keys.ts';
import { SNMP } from './protocol.ts';

async function diagnose(
  settings: SnmpSettings,
  configPath: string,
  profile: SnmpProfile,
  names: SnmpNames,
): Promise<Finding[]> {
  if (settings.community === undefined && !settings.user) {
    return [
      {
        level: 'warning',
        text: `nothing is polled, so a lost trap stays lost; set ${configPath}.community`,
      },
    ];
  }
  let client: Client | undefined;
  try {
    const [address = settings.host] = await addressesOf(settings.host);
    client = new Client(settings, address, settings.community, settings.tries);
    await client.get([SYS_UP_TIME]);
    const findings: Finding[] = [
      { level: 'ok', text: `the SNMP agent at ${formatEndpoint(settings)} answers` },
    ];
    for (const { kind, oids } of pollsOf(
      profile.rules,
      names,
      new Scope(profile.variables, profile.maps),
    )) {
      if (kind === 'walk') {
        findings.push({
          level: 'ok',
          text: `${oids[0]} has ${(await client.walk(oids)).size} row(s)`,
        });
        continue;
      }
      const found = await client.get(oids);
      const missing = oids.filter((_, at) => !found[at]).join(', ');
      if (missing)
        findings.push({
          level: 'warning',
          text: `it has no ${missing}; check the profile and the agent's view`,
        });
    }
    return findings;
  } catch (error) {
    return [{ level: 'failed', text: describeFailure(error, settings, configPath) }];
  } finally {
    client?.close();
  }
}

export async function createDriver(
  settings: SnmpSettings,
  context: DriverContext,
): Promise<Driver> {
  const profile = await loadSourceProfile<SnmpProfile>(settings, [SNMP], context.configPath);
  const names = await SnmpNames.load(profile);
  if (profile.sequence?.confirm && settings.community === undefined && !settings.user) {
    throw new TraplineError(
      'config',
      `${settings.name}: the profile ${profile.name} confirms traps with SET; add ${context.configPath}.community or user`,
    );
  }
  let element: Element | undefined;
  return {
    fingerprint: profile.digest.digest('hex'),
    start(): void {
      element = new Element(settings, context, profile, names);
    },
    stop: async (): Promise<void> => element?.stop(),
    alarmTypes: (): AlarmType[] => alarmTypesOf(profile),
    diagnose: (): Promise<Finding[]> => diagnose(settings, context.configPath, profile, names),
  };
}
