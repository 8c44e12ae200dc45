import type { VNode } from 'preact';
import type { SourceStatus } from '../../http/status.ts';
import type { Status } from '../../model/equipment.ts';
import { statusWord } from '../../model/health.ts';
import type { SensorJson } from '../../sources/json.ts';
import type { TrendJson } from '../../sources/routes.ts';
import { address, amend, hrefWith } from '../address.ts';
import { withQuery } from '../api.ts';
import { decimal, plural, sentence, unitSymbol, words } from '../format.ts';
import { Badge, StatusBadge } from '../parts/badge.tsx';
import { Chart } from '../parts/chart.tsx';
import { found, Pager, rowsOfPage } from '../parts/controls.tsx';
import { Drawer } from '../parts/drawer.tsx';
import { Empty, type Fact, Facts, Loaded } from '../parts/layout.tsx';
import { Gauge, limitsOf, Sparkline } from '../parts/meters.tsx';
import { LeadingRow } from '../parts/row.tsx';
import { useResource } from '../resource.ts';

type Points = TrendJson['points'];

const URGENCY: Record<Status, number> = {
  'non-recoverable': 0,
  critical: 1,
  warning: 2,
  ok: 4,
  unknown: 5,
};
const IN_DOUBT = 3;
const natural = new Intl.Collator('en', { numeric: true });

/** It answers, but what it says is not understood or not believed. */
function isInDoubt({ status, note, states, value }: SensorJson): boolean {
  return status === 'unknown' && (note !== undefined || states.length > 0 || value !== null);
}

const urgencyOf = (sensor: SensorJson): number =>
  isInDoubt(sensor) ? IN_DOUBT : URGENCY[sensor.status];

/** What is wrong first, then what has a value, kind by kind. */
function byInterest(a: SensorJson, b: SensorJson): number {
  return (
    urgencyOf(a) - urgencyOf(b) ||
    Number(a.value === null) - Number(b.value === null) ||
    natural.compare(a.type, b.type) ||
    natural.compare(a.name, b.name)
  );
}

/** A fault has the word that its alarm has. What is not understood must not look quiet. */
export function SensorBadge({ sensor }: { sensor: SensorJson }): VNode {
  const silent = sensor.status === 'unknown' && !isInDoubt(sensor);
  return silent ? <Badge tone="quiet" label="no reading" /> : <StatusBadge {...sensor} />;
}

export function measure(sensor: SensorJson, value: number): string {
  return `${decimal(value, sensor.precision)} ${unitSymbol(sensor.unit)}`.trim();
}

function SensorPanel({ sensor, points = [] }: { sensor: SensorJson; points?: Points }): VNode {
  const limits = limitsOf(sensor.thresholds);
  const format = (value: number): string => measure(sensor, value);
  return (
    <Drawer title={sensor.name} onClose={() => amend({ sensor: undefined })}>
      <section>
        <Facts
          figures
          facts={[
            ['Reading', sensor.value !== null && format(sensor.value)],
            ['State', sensor.states.join(', ')],
            ['Status', <SensorBadge key="status" sensor={sensor} />],
          ]}
        />
        <Gauge value={sensor.value} thresholds={sensor.thresholds} />
        {sensor.note && <p class="notice mild">{sentence(sensor.note)}</p>}
      </section>
      {points.length > 0 && (
        <section>
          <h3>Recent trend</h3>
          <Chart
            label={`${sensor.name} over time, against its thresholds`}
            height={240}
            times={points.map(([time]) => time)}
            series={[
              { label: 'Reading', colour: 'accent', values: points.map(([, value]) => value) },
            ]}
            limits={limits.map(({ value, label, tone }) => ({ value, label, colour: tone }))}
            format={format}
          />
        </section>
      )}
      <Facts
        facts={[
          ...limits.reverse().map(({ label, value }): Fact => [label, format(value)]),
          ['Type', sensor.type],
          ['Resource', sensor.resource],
          ['Entity', sensor.entity],
          ['Id', sensor.id],
        ]}
      />
    </Drawer>
  );
}

function SensorRow({ sensor, points }: { sensor: SensorJson; points?: Points }): VNode {
  return (
    <LeadingRow>
      <td class="at-a">
        <a class="row-link" href={hrefWith({ sensor: sensor.id })}>
          {sensor.name}
        </a>
        <small>
          {[words(sensor.type), sensor.entity ?? sensor.resource].filter(Boolean).join(' · ')}
        </small>
      </td>
      <td class="at-b right">
        {sensor.value === null ? (
          <span class="muted">–</span>
        ) : (
          <strong>{measure(sensor, sensor.value)}</strong>
        )}
      </td>
      <td class="at-c roomy">
        <Gauge value={sensor.value} thresholds={sensor.thresholds} />
        {sensor.value === null && sensor.states.length > 0 ? sensor.states.join(', ') : null}
        {sensor.note && <small>{sensor.note}</small>}
      </td>
      <td class="at-e roomy">
        <Sparkline points={points} />
      </td>
      <td class="at-d roomy">
        <SensorBadge sensor={sensor} />
      </td>
    </LeadingRow>
  );
}

export function Sensors({ source }: { source: SourceStatus }): VNode {
  const query = { source: source.name };
  const sensors = useResource<SensorJson[]>(withQuery('/sensors', query));
  const trends = useResource<TrendJson[]>(withQuery('/trends', query), { every: 10_000 });
  const pointsOf = new Map(trends.data?.map(({ id, points }) => [id, points]));
  const { q, sensor: chosenId } = address.value.query;
  const table = (all: SensorJson[]): VNode => {
    const shown = all
      .filter((sensor) =>
        found(q, sensor.name, sensor.type, statusWord(sensor.status, sensor.severity)),
      )
      .sort(byInterest);
    const chosen = all.find(({ id }) => id === chosenId);
    const doubtful = all.filter(isInDoubt).length;
    return (
      <>
        {doubtful > 0 && (
          <p class="notice mild">
            The state of {plural(doubtful, 'sensor')} is unknown, so a fault there raises no alarm.
          </p>
        )}
        <div class={source.state === 'down' ? 'card stale' : 'card'}>
          {shown.length === 0 ? (
            <Empty icon="search" title={all.length > 0 ? 'No sensor matches' : 'No readings'}>
              {all.length === 0 && 'This source has not reported any.'}
            </Empty>
          ) : (
            <table class="stacks">
              <thead>
                <tr>
                  <th>Sensor</th>
                  <th class="w-8 right">Reading</th>
                  <th class="roomy">Against its thresholds</th>
                  <th class="w-10 roomy">Recent trend</th>
                  <th class="w-12 roomy">Status</th>
                </tr>
              </thead>
              <tbody>
                {rowsOfPage(shown).map((sensor) => (
                  <SensorRow key={sensor.id} sensor={sensor} points={pointsOf.get(sensor.id)} />
                ))}
              </tbody>
            </table>
          )}
          <Pager total={shown.length} />
          {chosen && (
            <SensorPanel key={chosen.id} sensor={chosen} points={pointsOf.get(chosen.id)} />
          )}
        </div>
      </>
    );
  };
  return <Loaded resource={sensors}>{table}</Loaded>;
}
