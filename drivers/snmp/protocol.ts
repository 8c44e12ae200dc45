import type { Problem } from '../../src/config/issues.ts';
import { loadProfile } from '../../src/profiles/profile.ts';
import type { DriverProtocol } from '../kit/replay.ts';
import { type SnmpProfile, snmpKeys, snmpRuleKeys } from './profile-keys.ts';

export const SNMP: DriverProtocol<typeof snmpKeys, typeof snmpRuleKeys> = {
  name: 'snmp',
  keys: snmpKeys,
  ruleKeys: snmpRuleKeys,
  cumulative: ['mibs', 'objects'],
  isPolled: ({ get, walk }) => (get ?? walk) !== undefined,
  *ruleProblems({ trap, get, walk }): Generator<Problem> {
    if ([trap, get, walk].filter((each) => each !== undefined).length === 1) return;
    yield { path: [], message: 'give exactly one of trap, get, walk' };
  },
  replay: async (profile) => (await import('./capture.ts')).snmpCaptureFeeder(profile),
};

export async function expectsTraps(reference: string): Promise<boolean> {
  // The source itself reports a profile that does not load.
  const profile = await loadProfile<SnmpProfile>(reference, [SNMP]).catch(() => undefined);
  return profile?.rules.some(({ definition }) => definition.trap !== undefined) ?? false;
}
