import type { VNode } from 'preact';
import type { OutageJson, PointJson, RegisterJson } from '../../pm/json.ts';
import type { End } from '../../pm/register.ts';
import { address } from '../address.ts';
import { withQuery } from '../api.ts';
import { serverNow } from '../connection.ts';
import { count, dateTime, span } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Chart } from '../parts/chart.tsx';
import { Segments } from '../parts/controls.tsx';
import { Facts, Loaded } from '../parts/layout.tsx';
import { useResource } from '../resource.ts';

const WINDOW = 900_000;
const WINDOWS = 96;
const FEWEST_WINDOWS = 12;
const MOST_OUTAGES = 8;

/** A link's state is known only while its samples come. */
export function EndBadge({ point, end }: { point: PointJson; end: End }): VNode {
  const state = point[end];
  if (state === 'unavailable') return <Badge tone="critical" label={state} />;
  if (state === null) return <Badge tone="quiet" label="not measured" />;
  const silent = serverNow() - Date.parse(point.lastSample) > WINDOW;
  return silent ? <Badge tone="quiet" label="no samples" /> : <Badge tone="good" label={state} />;
}

function Outages({ outages }: { outages: OutageJson[] }): VNode | null {
  if (outages.length === 0) return null;
  const newest = [...outages].sort((a, b) => b.start.localeCompare(a.start));
  return (
    <ul class="linked" aria-label="Outages">
      {newest.slice(0, MOST_OUTAGES).map(({ start, stop }) => (
        <li key={start}>
          <Badge tone={stop ? 'quiet' : 'critical'} label="outage" />
          <div>
            <strong>{span((stop ? Date.parse(stop) : serverNow()) - Date.parse(start))}</strong>
            {!stop && ' so far,'} from <time>{dateTime(start)}</time>
          </div>
        </li>
      ))}
      {newest.length > MOST_OUTAGES && (
        <li class="muted">and {count(newest.length - MOST_OUTAGES)} earlier</li>
      )}
    </ul>
  );
}

function Day({
  name,
  registers,
  outages,
}: {
  name: string;
  registers: RegisterJson[];
  outages: OutageJson[];
}): VNode {
  const now = serverNow();
  const last = (Math.floor(now / WINDOW) + 1) * WINDOW;
  const byStart = new Map(registers.map((register) => [Date.parse(register.start), register]));
  // A link that is younger than a day would be a sliver at the edge of one.
  const measured = (last - Math.min(...byStart.keys())) / WINDOW;
  const length = Math.min(WINDOWS, Math.max(FEWEST_WINDOWS, measured));
  const first = last - length * WINDOW;
  const times = Array.from({ length }, (_, at) => first + at * WINDOW);
  const day = times.map((time) => byStart.get(time));
  const values = (counter: 'es' | 'ses'): (number | null)[] =>
    day.map((register) => register?.[counter] ?? null);
  const sum = (counter: 'es' | 'ses' | 'bbe' | 'uas' | 'seconds'): number =>
    day.reduce((total, register) => total + (register?.[counter] ?? 0), 0);
  const recent = outages.filter(({ stop }) => !stop || Date.parse(stop) > first);
  const suspect = times.filter((_, at) => day[at]?.suspect);
  // Rounded down, so that a link with an outage never shows 100%.
  const availability = Math.floor((1 - sum('uas') / sum('seconds')) * 1e5) / 1e3;
  return (
    <>
      <Facts
        figures
        facts={[
          ['Availability, 24 h', sum('seconds') > 0 ? `${availability}%` : '–'],
          ['Unavailable (UAS)', span(sum('uas') * 1000)],
          ['Errored seconds (ES)', count(sum('es'))],
          ['Severely errored (SES)', count(sum('ses'))],
          ['Block errors (BBE)', count(sum('bbe'))],
          ['Measured', span(sum('seconds') * 1000)],
        ]}
      />
      <div>
        <h3>Errored seconds in each 15 minutes</h3>
        <Chart
          label={`Errored seconds of ${name} over ${span(last - first)}, with its outages marked`}
          height={230}
          times={times}
          window={[first, last]}
          series={[
            { label: 'ES', colour: 'warning', values: values('es'), bars: true },
            { label: 'SES', colour: 'major', values: values('ses'), bars: true },
          ]}
          marks={[
            ...suspect.map((from) => ({ from, to: from + WINDOW, colour: 'quiet' })),
            ...recent.map(({ start, stop }) => ({
              from: Date.parse(start),
              to: stop ? Date.parse(stop) : now,
              colour: 'critical',
              hatched: true,
            })),
          ]}
          atLeast={4}
          format={count}
        />
        <p class="key">
          <span class="hatched critical">Outage</span>
          <span class="quiet">Suspect: seconds are missing</span>
        </p>
      </div>
      <Outages outages={recent} />
    </>
  );
}

export function LinkDay({ point }: { point: PointJson }): VNode {
  const end: End = (address.value.query.end === 'far' && point.far) || !point.near ? 'far' : 'near';
  const query = { point: point.point, source: point.source };
  const registers = useResource<RegisterJson[]>(withQuery('/pm', { ...query, period: '15m' }), {
    every: 5000,
  });
  const outages = useResource<OutageJson[]>(withQuery('/pm/outages', query), { every: 5000 });
  // The names in a query are globs, and may fit others too.
  const own = (row: RegisterJson | OutageJson): boolean =>
    row.point === point.point && row.source === point.source && row.end === end;
  return (
    <section class="card">
      <header>
        <h2>
          {point.point}
          <small>
            {point.source} · {point.mode}
            {point.suspended && ' · counting is suspended'}
          </small>
        </h2>
        <EndBadge point={point} end={end} />
        {point.near && point.far && (
          <Segments
            name="end"
            label="End"
            options={[
              ['', 'Near end'],
              ['far', 'Far end'],
            ]}
          />
        )}
      </header>
      <div class="card-body">
        <Loaded
          resource={{
            data: outages.data && registers.data,
            error: registers.error ?? outages.error,
          }}
        >
          {(rows) => (
            <Day
              name={point.point}
              registers={rows.filter(own)}
              outages={outages.data?.filter(own) ?? []}
            />
          )}
        </Loaded>
      </div>
    </section>
  );
}
