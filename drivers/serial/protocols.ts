import { LINES } from '../kit/lines.ts';
import { type DriverProtocol, type Feed, streamFeed } from '../kit/replay.ts';
import { AtDecoder } from './at.ts';
import { tl1CaptureDecoder } from './tl1.ts';

export const PROTOCOLS: readonly DriverProtocol[] = [
  LINES,
  {
    name: 'at',
    uses: ['send'],
    replay:
      async () =>
      (engine): Feed =>
        streamFeed(engine, new AtDecoder(engine)),
  },
  {
    name: 'tl1',
    uses: ['send', 'newline', 'audit'],
    replay:
      async () =>
      (engine): Feed =>
        streamFeed(engine, tl1CaptureDecoder(engine)),
  },
];
