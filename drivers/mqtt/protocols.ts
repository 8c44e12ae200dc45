import { text } from '../../src/config/values.ts';
import type { DriverProtocol, Feed, Replay } from '../kit/replay.ts';
import { textOf } from '../kit/text.ts';
import { payloadDecoder } from './decoder.ts';
import { type MqttProfile, mqttKeys } from './profile-keys.ts';

/** `TOPIC PAYLOAD`, as `mosquitto_sub -v` prints it; a binary payload as `hex:` and its digits. */
function splitPublish(line: Buffer): [topic: string, payload: Buffer] {
  const space = line.indexOf(' ');
  if (space < 0) return [line.toString(), Buffer.alloc(0)];
  const payload = line.subarray(space + 1);
  const hex = /^(?:hex:([\da-f]*)|\(null\))\s*$/i.exec(payload.toString('latin1'));
  return [
    textOf(line.subarray(0, space)) ?? line.toString('utf8', 0, space),
    hex ? Buffer.from(hex[1] ?? '', 'hex') : payload,
  ];
}

async function replay(profile: MqttProfile): Promise<Replay> {
  const create = await payloadDecoder(profile);
  return (engine, add): Feed => {
    const decoder = create(engine, (topic) => add({ kind: 'publish', topic }));
    return (line: Buffer): void => decoder.decode(...splitPublish(line), 'all');
  };
}

export const PROTOCOLS: readonly DriverProtocol[] = [
  {
    name: 'mqtt',
    keys: mqttKeys,
    ruleKeys: {
      topic: text()
        .optional()
        .describe('An MQTT filter; a level $name becomes a field, # is $rest'),
    },
    filter: { key: 'topic', separator: '/' },
    uses: ['send', 'audit', 'silence'],
    sendsToTopics: true,
    foldsJson: true,
    replay,
  },
  {
    name: 'sparkplug',
    keys: { subscribe: mqttKeys.subscribe },
    ruleKeys: { metric: text().optional().describe('A Sparkplug metric, written as a topic') },
    filter: { key: 'metric', separator: '/' },
    uses: ['silence'],
    replay,
  },
];
