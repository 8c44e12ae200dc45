// Free of vitest, so that benchmarks use it too.
import { seededRandom } from '../../src/demo/lossy-link.ts';
import type { Condition, Observation } from '../../src/model/observation.ts';

type Kind = [
  source: string,
  resource: string,
  describe: (n: number, chance: number) => Omit<Condition, 'resource'>,
];

const over = (name: string, unit: string, threshold: number, observed: number) => ({
  text: `${name} is ${observed} ${unit}, above the upper critical threshold of ${threshold}`,
  threshold: { observed, threshold, unit, direction: 'up' as const },
  sensor: name.toLowerCase().replaceAll(' ', '-'),
});

const KINDS: Kind[] = [
  [
    'radio',
    'port-',
    (n) => ({
      type: 'los',
      severity: 'major',
      text: `Loss of signal on the receive side of port ${n}`,
      eventType: 'communicationsAlarm',
      probableCause: 'lossOfSignal',
      repairAdvice: 'Check the antenna alignment and the cable',
    }),
  ],
  [
    'radio',
    'modem-',
    (_, chance) => ({
      type: 'ber',
      severity: 'minor',
      text: `Bit error rate is ${(1 + 8 * chance).toFixed(1)}e-4`,
      eventType: 'qualityOfServiceAlarm',
      probableCause: 'excessiveBER',
    }),
  ],
  [
    'radio',
    'odu-',
    (_, chance) => ({
      type: 'rx-level',
      severity: 'warning',
      text: `Received level fell to -${(70 + 20 * chance).toFixed(1)} dBm`,
    }),
  ],
  [
    'server1',
    'Temp ',
    (n, chance) => ({
      type: 'temperature',
      severity: 'major',
      eventType: 'environmentalAlarm',
      probableCause: 'highTemperature',
      ...over(`Temp ${n}`, 'degrees C', 42, 43 + Math.floor(20 * chance)),
    }),
  ],
  [
    'server1',
    'Fan ',
    (n, chance) => ({
      type: 'fan',
      severity: 'minor',
      text: `Fan ${n} runs at ${120 * Math.floor(9 * chance)} RPM`,
      probableCause: 'coolingFanFailure',
      repairAdvice: 'Replace the fan',
    }),
  ],
  [
    'plant',
    'rectifier-',
    (n) => ({
      type: 'rectifier',
      severity: 'critical',
      text: `Rectifier ${n} gives no output`,
      eventType: 'equipmentAlarm',
      probableCause: 'powerProblem',
    }),
  ],
  [
    'plant',
    'string-',
    (_, chance) => ({
      type: 'battery',
      severity: 'major',
      text: `The battery is discharging at ${(44 + 4 * chance).toFixed(2)} V`,
      eventType: 'equipmentAlarm',
    }),
  ],
  [
    'switch',
    'ge-0/0/',
    (n) => ({
      type: 'link-down',
      severity: 'warning',
      qualifier: `vlan ${100 + n}`,
      text: `Interface ge-0/0/${n} is down`,
      eventType: 'communicationsAlarm',
    }),
  ],
];

/** A storm at a site: raises and clears of eight kinds of alarm in random order, seconds apart. */
export function variedChanges(
  count: number,
  alarms: number,
  seed = 1,
): { source: string; observation: Observation }[] {
  const random = seededRandom(seed);
  const active = new Set<number>();
  let time = Date.now() - count * 5000;
  return Array.from({ length: count }, () => {
    const alarm = Math.floor(random() * alarms);
    const [source, prefix, describe] = KINDS[alarm % KINDS.length]!;
    const n = 1 + Math.floor(alarm / KINDS.length);
    const condition = { resource: `${source}/${prefix}${n}`, ...describe(n, random()) };
    time += Math.floor(random() * 5000);
    const { resource, type, qualifier } = condition;
    if (active.delete(alarm))
      return { source, observation: { kind: 'clear', resource, type, qualifier, time } };
    active.add(alarm);
    return { source, observation: { kind: 'raise', ...condition, time } };
  });
}
