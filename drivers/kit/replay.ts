/** How a driver replays a capture, for `trapline profile try` and a profile's examples. */
import type { Engine } from '../../src/profiles/engine.ts';
import type { ProfileOf } from '../../src/profiles/profile.ts';
import type { Protocol, Shape } from '../../src/profiles/protocol.ts';
import { type LineDecoder, LineSplitter } from './line-splitter.ts';

/** One thing that a line became. */
export type Result = { kind: string } & Record<string, unknown>;

/** Takes one line of a capture, without its ending. `end` follows the last. */
export type Feed = ((line: Buffer) => void) & { end?(): void };

/** Starts on a capture with a fresh engine. `add` shows a result that is not the engine's. */
export type Replay = (engine: Engine, add: (result: Result) => void, capture: Buffer) => Feed;

export interface DriverProtocol<Keys extends Shape = Shape, RuleKeys extends Shape = Shape>
  extends Protocol<Keys, RuleKeys> {
  /** In a capture, JSON that spans lines is one message. */
  readonly foldsJson?: boolean;
  /** Loads what the profile needs, and throws a `config` error if that is unusable. */
  replay(profile: ProfileOf<Keys, RuleKeys>): Promise<Replay>;
}

/** Feeds a capture to a decoder as its line would. */
export function streamFeed(engine: Engine, decoder: LineDecoder): Feed {
  const splitter = new LineSplitter(engine, decoder);
  return (line: Buffer): void => splitter.push(Buffer.concat([line, Buffer.from('\n')]));
}
