import type { Problem } from '../../src/config/issues.ts';
import { loadProfile } from '../../src/profiles/profile.ts';
import type { DriverProtocol } from '../kit/replay.ts';
import { type SnmpProfile, snmpKeys, snmpRuleKeys } from './profile-keys.ts';

export const SNMP: DriverProtocol<typeof snmpKeys, typeof snmpRuleKeys> = {
  name: 'snmp',
  keys: snmpKeys,
  ruleKeys: snmpRuleKeys,
  cumulative: ['mibs', 'objects'],
  actions: ['sets', 'identity'],
  isPolled: ({ get, walk }) => (get ?? walk) !== undefined,
  *ruleProblems({ trap, get, walk, sets, once, identity }): Generator<Problem> {
    if ([trap, get, walk].filter((each) => each !== undefined).length !== 1) {
      yield { path: [], message: 'give exactly one of trap, get, walk' };
    }
    if (sets && !trap) yield { path: ['sets'], message: 'is for a rule with trap; remove it' };
    for (const [key, value] of Object.entries({ once, identity })) {
      if (value && trap) yield { path: [key], message: 'is for a rule that polls; remove it' };
    }
  },
  replay: async (profile) => (await import('./capture.ts')).snmpCaptureFeeder(profile),
};

export async function expectsTraps(reference: string | undefined): Promise<boolean> {
  if (reference === undefined) return false;
  // The source itself reports a profile that does not load.
  const profile = await loadProfile<SnmpProfile>(reference, [SNMP]).catch(() => undefined);
  // A profile of the library also polls for what its traps tell.
  if (!profile || profile.optional) return false;
  return profile.rules.some(({ definition }) => definition.trap !== undefined);
}
