import type { AlarmType } from '../../src/model/alarm.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import { loadSourceProfile } from '../../src/profiles/profile.ts';
import type { SnmpSettings } from './config.ts';
import type { Loaded } from './device.ts';
import { diagnose } from './diagnose.ts';
import { canPoll, Element } from './element.ts';
import { SnmpNames } from './names.ts';
import type { SnmpProfile } from './profile-keys.ts';
import { SNMP } from './protocol.ts';
import { Recogniser } from './recogniser.ts';
import { UNKNOWN_DEVICE } from './recognition.ts';

export async function createDriver(
  settings: SnmpSettings,
  context: DriverContext,
): Promise<Driver> {
  const { configPath } = context;
  const load = async (reference: string): Promise<Loaded> => {
    const wanted = { ...settings, profile: reference };
    const profile = await loadSourceProfile<SnmpProfile>(wanted, [SNMP], configPath);
    return { profile, names: await SnmpNames.load(profile) };
  };
  const recogniser = settings.profile === undefined ? new Recogniser(context) : undefined;
  const loaded = await load(settings.profile ?? recogniser?.known?.profile ?? UNKNOWN_DEVICE);
  const { profile } = loaded;
  if (profile.sequence?.confirm && !canPoll(settings)) {
    throw new TraplineError(
      'config',
      `${settings.name}: the profile ${profile.name} confirms traps with SET; add ${configPath}.community or user`,
    );
  }
  let element: Element | undefined;
  let types: { of: SnmpProfile; list: AlarmType[] } | undefined;
  return {
    ...(!recogniser && { fingerprint: profile.digest.digest('hex') }),
    start(): void {
      element = new Element(settings, context, loaded, recogniser && { recogniser, load });
    },
    stop: async (): Promise<void> => element?.stop(),
    alarmTypes(): AlarmType[] {
      const present = element?.device.profile ?? profile;
      if (types?.of !== present) types = { of: present, list: alarmTypesOf(present) };
      return types.list;
    },
    diagnose: (): Promise<Finding[]> => diagnose(settings, configPath, load),
  };
}
