import type { Problem } from '../../src/config/issues.ts';
import type { DriverProtocol } from '../kit/replay.ts';
import { modbusKeys, modbusRuleKeys } from './profile-keys.ts';

export const MODBUS: DriverProtocol<typeof modbusKeys, typeof modbusRuleKeys> = {
  name: 'modbus',
  keys: modbusKeys,
  ruleKeys: modbusRuleKeys,
  cumulative: ['objects', 'contacts'],
  isPolled: () => true,
  *ruleProblems({ get, list, line }): Generator<Problem> {
    if (!get?.length)
      yield { path: [], message: 'needs get, with the names of the objects to read' };
    if (list && list !== 'whole')
      yield { path: ['list'], message: 'can only be whole in protocol modbus' };
    if (line)
      yield { path: ['line'], message: 'has no meaning in protocol modbus; use where or match' };
  },
  replay: async (profile) => (await import('./capture.ts')).captureReplay(profile),
};
