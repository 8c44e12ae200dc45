import type { VNode } from 'preact';
import { GATEWAY_SOURCE } from '../../model/alarm.ts';
import type { SensorJson } from '../../sources/json.ts';
import { hrefAt, pathAt } from '../address.ts';
import { withQuery } from '../api.ts';
import { dateTime } from '../format.ts';
import { Gauge } from '../parts/meters.tsx';
import { useResource } from '../resource.ts';
import { measure, SensorBadge } from './sensors.tsx';

interface Props {
  alarm: { source: string; resource: string; sensor?: string };
  /** On a manager. */
  site?: string;
}

function Reading({ alarm: { source, resource, sensor: id }, site }: Props): VNode | null {
  const { data, error, asOf } = useResource<SensorJson[]>(
    pathAt(site, withQuery('/sensors', { source })),
  );
  const own = data?.filter((each) => (id ? each.id === id : each.resource === resource)) ?? [];
  const [sensor] = own;
  if (!sensor || own.length > 1) return null;
  return (
    <section class={error || asOf ? 'stale' : ''}>
      <h3>{asOf ? `Its sensor, as of ${dateTime(asOf)}` : 'Its sensor now'}</h3>
      <div class="reading">
        <a href={hrefAt(site, 'equipment', { source, sensor: sensor.id })}>{sensor.name}</a>
        <strong>
          {sensor.value === null ? sensor.states.join(', ') : measure(sensor, sensor.value)}
        </strong>
        <SensorBadge sensor={sensor} />
      </div>
      <Gauge value={sensor.value} thresholds={sensor.thresholds} />
    </section>
  );
}

/** The present reading behind an alarm, if there is one. */
export function AlarmSensor(props: Props): VNode | null {
  const { source } = props.alarm;
  return source && source !== GATEWAY_SOURCE ? <Reading {...props} /> : null;
}
