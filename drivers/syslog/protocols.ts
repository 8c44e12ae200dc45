import { LINES } from '../kit/lines.ts';
import type { DriverProtocol, Feed } from '../kit/replay.ts';
import { LEVELS } from './config.ts';
import { SyslogDecoder } from './decoder.ts';

const SYSLOG: DriverProtocol = {
  name: 'syslog',
  uses: ['silence'],
  fields: [
    'line',
    'host',
    'sender',
    'app',
    'procid',
    'msgid',
    'facility',
    'level',
    'severity',
    'data',
  ],
  replay:
    async () =>
    (engine): Feed => {
      const decoder = new SyslogDecoder(engine, LEVELS.indexOf('error'));
      return (bytes: Buffer): void => {
        if (!decoder.decode(bytes.toString('latin1'), 'sender'))
          engine.count('unmatched', bytes.toString());
      };
    },
};

export const PROTOCOLS: readonly DriverProtocol[] = [SYSLOG, LINES];
