import { text } from '../../src/config/values.ts';
import type { DriverProtocol, Feed } from '../kit/replay.ts';
import { textOf } from '../kit/text.ts';
import { OsmocomDecoder } from './decoder.ts';

export const OSMOCOM: DriverProtocol = {
  name: 'osmocom',
  ruleKeys: {
    variable: text().optional().describe('An Osmocom variable; a level $name becomes a field'),
  },
  filter: { key: 'variable', separator: '.' },
  uses: ['send'],
  replay:
    async () =>
    (engine): Feed => {
      const decoder = new OsmocomDecoder(engine);
      return (line: Buffer): void => void decoder.decode(textOf(line) ?? line.toString());
    },
};
