import type { Core } from '../../core.ts';
import type { MetricFamily } from '../../http/registry.ts';
import type { Consumer } from '../../model/consumer.ts';
import type { Status } from '../../model/equipment.ts';
import { SEVERITIES } from '../../model/severity.ts';
import type { Sensor, Source } from '../../sources/service.ts';

type Labels = Record<string, string>;
type Sample = [Labels, number | null | undefined];

interface Quantity {
  name: string;
  /** Prometheus's base unit; empty where the unit goes into a label. */
  unit: string;
  convert?(value: number): number;
}

const scaled = (name: string, unit: string, factor: number): Quantity => ({
  name,
  unit,
  convert: (value) => value * factor,
});

const QUANTITY_OF_UNIT: ReadonlyMap<string, Quantity> = new Map([
  ['degrees C', { name: 'temperature', unit: 'celsius' }],
  ['degrees F', { name: 'temperature', unit: 'celsius', convert: (f: number) => (f - 32) / 1.8 }],
  ['degrees K', { name: 'temperature', unit: 'celsius', convert: (k: number) => k - 273.15 }],
  ['Volts', { name: 'voltage', unit: 'volts' }],
  ['mV', scaled('voltage', 'volts', 1e-3)],
  ['Amps', { name: 'current', unit: 'amperes' }],
  ['mA', scaled('current', 'amperes', 1e-3)],
  ['Watts', { name: 'power', unit: 'watts' }],
  ['Joules', { name: 'energy', unit: 'joules' }],
  ['Hz', { name: 'frequency', unit: 'hertz' }],
  ['percent', scaled('level', 'ratio', 0.01)],
  ['bytes', { name: 'size', unit: 'bytes' }],
  ['seconds', { name: 'time', unit: 'seconds' }],
  // No operator thinks of a fan in hertz, or of a received level in watts.
  ['RPM', { name: 'speed', unit: 'rpm' }],
  ['dBm', { name: 'signal', unit: 'dbm' }],
  ['dB', { name: 'signal', unit: 'decibels' }],
]);
const OTHER: Quantity = { name: 'value', unit: '' };

const STATUS_LEVEL: Partial<Record<Status, number>> = {
  ok: 0,
  warning: 1,
  critical: 2,
  'non-recoverable': 3,
};
const SENSOR_LABELS = ['source', 'id', 'name', 'type'];

function family(name: string, help: string, labelNames: string[], samples: Sample[]): MetricFamily {
  return {
    name: `trapline_${name}`,
    help,
    type: name.endsWith('_total') ? 'counter' : 'gauge',
    labelNames,
    // What is unknown has no series, so that it cannot be taken for zero.
    collect: () =>
      samples.filter((sample): sample is [Labels, number] => Number.isFinite(sample[1])),
  };
}

const seconds = (ms: number | undefined): number | undefined => (ms === undefined ? ms : ms / 1000);

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

function labelsOf({ source, reading }: Sensor): Labels {
  return { source, id: reading.id, name: reading.name, type: reading.type };
}

function readingFamilies(sensors: Sensor[]): MetricFamily[] {
  const groups = new Map<string, { quantity: Quantity; values: Sample[]; limits: Sample[] }>();
  for (const sensor of sensors) {
    const { unit, value, thresholds } = sensor.reading;
    const quantity = QUANTITY_OF_UNIT.get(unit) ?? OTHER;
    const key = `${quantity.name} ${quantity.unit}`;
    const group = groups.get(key) ?? { quantity, values: [], limits: [] };
    groups.set(key, group);
    const labels = { ...labelsOf(sensor), ...(quantity === OTHER ? { unit } : {}) };
    const inBaseUnit = (n: number): number =>
      quantity.convert ? Number(quantity.convert(n).toPrecision(12)) : n;
    if (value !== null) group.values.push([labels, inBaseUnit(value)]);
    for (const [name, limit] of Object.entries(thresholds)) {
      if (limit !== undefined)
        group.limits.push([{ ...labels, threshold: snakeCase(name) }, inBaseUnit(limit)]);
    }
  }
  return [...groups.values()].flatMap(({ quantity: { name, unit }, values, limits }) => {
    const suffix = unit && `_${unit}`;
    const labels = unit ? SENSOR_LABELS : [...SENSOR_LABELS, 'unit'];
    return [
      family(`sensor_${name}${suffix}`, `The ${name} that a sensor reads.`, labels, values),
      family(
        `sensor_${name}_threshold${suffix}`,
        `A threshold on a sensor's ${name}.`,
        [...labels, 'threshold'],
        limits,
      ),
    ];
  });
}

function sensorFamilies(sources: Source[]): MetricFamily[] {
  // The last readings of a source that is down would look live on a graph.
  const sensors = sources.flatMap((source) =>
    source.state === 'down' ? [] : [...source.sensors.values()],
  );
  const statuses = sensors.map(
    (sensor): Sample => [labelsOf(sensor), STATUS_LEVEL[sensor.reading.status]],
  );
  const states = sensors.flatMap((sensor) =>
    sensor.reading.states.map((state): Sample => [{ ...labelsOf(sensor), state }, 1]),
  );
  return [
    ...readingFamilies(sensors),
    family(
      'sensor_status',
      '0 ok, 1 warning, 2 critical, 3 non-recoverable.',
      SENSOR_LABELS,
      statuses,
    ),
    family(
      'sensor_state',
      'Always 1, for each asserted discrete state.',
      [...SENSOR_LABELS, 'state'],
      states,
    ),
  ];
}

function sourceFamilies(sources: Source[]): MetricFamily[] {
  const each = (
    name: string,
    help: string,
    read: (source: Source) => number | undefined,
  ): MetricFamily =>
    family(
      `source_${name}`,
      help,
      ['source', 'type'],
      sources.map((source) => [{ source: source.name, type: source.type }, read(source)]),
    );
  const counts = sources.flatMap(({ name, counters }) =>
    Object.entries(counters).map(
      ([counter, n]): Sample => [{ source: name, operation: snakeCase(counter) }, n],
    ),
  );
  return [
    each('up', '1 while the source answers.', ({ state }) => Number(state === 'up')),
    each('last_contact_timestamp_seconds', 'When the source was last heard.', ({ lastContact }) =>
      seconds(lastContact),
    ),
    family(
      'source_operations_total',
      "A source's polls, retries, failures and other counts.",
      ['source', 'operation'],
      counts,
    ),
  ];
}

function alarmFamilies({ alarms }: Core, sources: Source[]): MetricFamily[] {
  const bySource = sources.flatMap(({ name }) => {
    const groups = alarms.groupsOf(name);
    return SEVERITIES.map(
      (severity): Sample => [
        { source: name, severity },
        groups.reduce((sum, group) => sum + (group.severity === severity ? group.count : 0), 0),
      ],
    );
  });
  const counts = alarms.counts();
  return [
    family(
      'alarms_active',
      'Alarms that are not cleared.',
      ['severity'],
      SEVERITIES.map((severity) => [{ severity }, counts[severity]]),
    ),
    family('alarms_cleared', 'Cleared alarms that are not purged yet.', [], [[{}, counts.cleared]]),
    family(
      'source_alarms_active',
      "A source's alarms that are not cleared.",
      ['source', 'severity'],
      bySource,
    ),
  ];
}

function deliveryFamilies(consumers: Consumer[]): MetricFamily[] {
  const each = (
    name: string,
    help: string,
    read: (consumer: Consumer) => number | undefined,
  ): MetricFamily =>
    family(
      `manager_${name}`,
      help,
      ['manager', 'delivery'],
      consumers.map((consumer) => [
        { manager: consumer.name, delivery: consumer.delivery },
        read(consumer),
      ]),
    );
  return [
    each('up', '1 while the manager is active, 0 while it is idle.', (c) =>
      Number(c.state().state === 'active'),
    ),
    each(
      'backlog_notifications',
      'Notifications that the manager has not confirmed.',
      (c) => c.feed.backlog,
    ),
    each('round_trip_seconds', 'The smoothed time from sending to confirmation.', (c) =>
      seconds(c.state().roundTrip),
    ),
    each('last_confirmation_timestamp_seconds', 'When the manager last confirmed.', (c) =>
      seconds(c.state().lastConfirmed),
    ),
    each('notifications_total', 'Notifications numbered for the manager.', (c) => c.feed.last),
    each('sent_total', 'Notifications sent.', (c) => c.state().sent),
    each('resent_total', 'Notifications sent again.', (c) => c.state().resent),
  ];
}

/** The gateway's metrics as they are at this moment. */
export function gatewayMetrics(core: Core): MetricFamily[] {
  const sources = [...core.sources.all.values()];
  return [
    family(
      'site_info',
      'Always 1; the label names the site.',
      ['site'],
      [[{ site: core.config.site }, 1]],
    ),
    family(
      'storage_up',
      '1 while the journal can commit.',
      [],
      [[{}, Number(!core.journal.failure)]],
    ),
    ...alarmFamilies(core, sources),
    ...sourceFamilies(sources),
    ...sensorFamilies(sources),
    ...deliveryFamilies([...core.consumers.values()]),
  ];
}
