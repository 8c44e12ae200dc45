import type { Engine } from '../../src/profiles/engine.ts';
import type { Weight } from '../../src/profiles/rule.ts';

/** Turns one source's MQTT messages into messages for its profile. */
export interface PayloadDecoder {
  decode(topic: string, payload: Buffer, weight: Weight): void;
  /** Messages may have been missed. */
  interrupt?(): void;
}

/** Publishes at QoS 0. */
export type Publish = (topic: string, payload: Buffer | string) => void;
export type PayloadDecoderFactory = (engine: Engine, publish: Publish) => PayloadDecoder;
