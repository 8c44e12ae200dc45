import { messageOf } from '../../src/model/errors.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import type { Message, Weight } from '../../src/profiles/rule.ts';
import { textOf } from '../kit/text.ts';
import type { PayloadDecoder, PayloadDecoderFactory, Publish } from './payload.ts';
import type { MqttProfile } from './profile-keys.ts';

export const DEEPEST_JSON = 32;
/** Groups, lists and their entries in one payload. Parsed, each takes many times its text. */
export const MOST_JSON_VALUES = 250_000;

/** Why a JSON text must not be parsed, if so. */
function excessOf(json: Buffer): string | undefined {
  let depth = 0;
  let values = 0;
  let quoted = false;
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (quoted) {
      if (byte === 0x5c) at++;
      else if (byte === 0x22) quoted = false;
    } else if (byte === 0x22) quoted = true;
    else if (byte === 0x2c) values++;
    else if (byte === 0x5d || byte === 0x7d) depth--;
    else if (byte === 0x5b || byte === 0x7b) {
      values++;
      if (++depth > DEEPEST_JSON) return `nested more than ${DEEPEST_JSON} deep`;
    }
  }
  return values > MOST_JSON_VALUES ? `more than ${MOST_JSON_VALUES} values` : undefined;
}

/** A string, which is passed over, or a member's number with a decimal comma. */
const COMMA_NUMBER = /"(?:[^"\\]|\\.)*(?:"|\\?$)|(:\s*-?\d+),(\d+)(?=\s*[,}])/gs;
const LONGEST_MENDED = 65_536;

/** printf under a European locale writes `{"volts": 53,5}`, which can mean only one thing. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.length > LONGEST_MENDED) throw error;
    return JSON.parse(
      text.replace(COMMA_NUMBER, (all, whole, fraction) => (whole ? `${whole}.${fraction}` : all)),
    );
  }
}

/** Its text is made only if a pattern or a rejection needs it. */
class Entry implements Message {
  readonly name: string;
  readonly fields: unknown;
  readonly body: unknown;
  readonly weight: Weight;

  constructor(topic: string, fields: unknown, body: unknown, weight: Weight) {
    this.name = topic;
    this.fields = fields;
    this.body = body;
    this.weight = weight;
  }

  get text(): string {
    return `${this.name} ${JSON.stringify(this.body)}`;
  }
}

function decodeText(engine: Engine, topic: string, bytes: Buffer, weight: Weight): void {
  // C programs often send the closing NUL.
  const written = bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes;
  const decoded = textOf(written);
  // trim() also takes off a byte-order mark.
  const payload = (decoded ?? written.toString()).trim();
  const text = `${topic} ${payload.slice(0, 8192)}`;
  // An alarm whose text is in another character set is still an alarm.
  if (decoded === undefined) engine.count('invalid-utf8', text);
  const fields = { topic, payload };
  let body: unknown;
  let failure: [reason: string, cause: string] | undefined;
  if (payload[0] === '{' || payload[0] === '[') {
    // A flat group without a second bracket, as most are, needs no scan.
    const flat =
      bytes.length < MOST_JSON_VALUES && !payload.includes('{', 1) && !payload.includes('[', 1);
    const excess = flat ? undefined : excessOf(bytes);
    if (excess) failure = ['oversized', excess];
    else {
      try {
        body = parseJson(payload);
      } catch {
        failure = ['malformed', 'not JSON'];
      }
    }
  }
  if (Array.isArray(body)) {
    const shared = { topic };
    for (const entry of body) engine.handle(new Entry(topic, shared, entry, weight));
  } else if (!engine.offer({ text, name: topic, fields, body, weight })) {
    if (failure) engine.reject(failure[0], `${failure[1]}: ${text}`);
    // An empty payload only removes a retained message.
    else if (bytes.length > 0) engine.reject('unmatched', text);
  }
}

/** Loads what the profile's payloads need. It throws a `config` error for a bad `.proto` file. */
export async function payloadDecoder(profile: MqttProfile): Promise<PayloadDecoderFactory> {
  if (profile.protocol === 'sparkplug') {
    const { SparkplugDecoder } = await import('./sparkplug.ts');
    return (engine: Engine, publish: Publish): PayloadDecoder =>
      new SparkplugDecoder(engine, publish);
  }
  if (!profile.protobuf) {
    return (engine: Engine): PayloadDecoder => ({
      decode: (topic: string, payload: Buffer, weight: Weight): void =>
        decodeText(engine, topic, payload, weight),
    });
  }
  const parse = (await import('./protobuf.ts')).messageParser(profile, profile.protobuf);
  return (engine: Engine): PayloadDecoder => ({
    decode(topic: string, payload: Buffer, weight: Weight): void {
      let body: unknown;
      try {
        body = parse(payload);
      } catch (error) {
        engine.reject(
          'malformed',
          `${messageOf(error)}: ${topic} hex:${payload.toString('hex', 0, 64)}`,
        );
        return;
      }
      engine.handle(new Entry(topic, { topic }, body, weight));
    },
  });
}
