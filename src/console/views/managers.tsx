import type { VNode } from 'preact';
import type { GatewayStatus, ManagerHistory, ManagerStatus } from '../../http/status.ts';
import { count, milliseconds, plural, words } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Chart } from '../parts/chart.tsx';
import { Ago, Empty, Facts, Loaded, PageHead } from '../parts/layout.tsx';
import { useResource } from '../resource.ts';
import { Outputs, type WithOutputs } from './outputs.tsx';

const DELIVERIES: Record<ManagerStatus['delivery'], string> = {
  acknowledged: 'acknowledged traps',
  inform: 'informs',
  trap: 'traps, sent once',
  corba: 'CORBA',
};

function ManagerCard({
  manager,
  points = [],
}: {
  manager: ManagerStatus;
  points?: ManagerHistory['points'];
}): VNode {
  const confirms = manager.delivery !== 'trap';
  const times = points.map(([time]) => time);
  return (
    <section class="card">
      <header>
        <h2>
          {manager.name}
          <small>
            {manager.address} · {DELIVERIES[manager.delivery]}
          </small>
        </h2>
        <Badge tone={manager.state === 'active' ? 'good' : 'major'} label={manager.state} />
      </header>
      <div class="card-body">
        {manager.reason && manager.state === 'idle' && (
          <p class="notice">{words(manager.reason)}</p>
        )}
        <Facts
          figures
          facts={[
            ['Backlog', count(manager.backlog)],
            [
              'Round trip',
              confirms && (manager.roundTrip === null ? '–' : milliseconds(manager.roundTrip)),
            ],
            ['Last confirmed', confirms && <Ago time={manager.lastConfirmed} />],
            [
              'Confirmed through',
              confirms && `${count(manager.ackedThrough)} of ${count(manager.lastTrapNum)}`,
            ],
            ['Sent', count(manager.sent)],
            ['Sent again', confirms && count(manager.resent)],
          ]}
        />
        {confirms && (
          <div class="pair">
            <div>
              <h3>Backlog</h3>
              <Chart
                label={`The backlog of ${manager.name} over time`}
                height={150}
                times={times}
                series={[
                  {
                    label: 'Unconfirmed',
                    colour: 'accent',
                    values: points.map(([, backlog]) => backlog),
                  },
                ]}
                atLeast={4}
                format={count}
              />
            </div>
            <div>
              <h3>Round trip, ms</h3>
              <Chart
                label={`The round trip to ${manager.name} over time`}
                height={150}
                times={times}
                series={[
                  {
                    label: 'Round trip',
                    colour: 'warning',
                    values: points.map(([, , roundTrip]) => roundTrip),
                  },
                ]}
                atLeast={4}
                format={milliseconds}
              />
            </div>
          </div>
        )}
      </div>
    </section>
  );
}

export function ManagersView({ status }: { status: GatewayStatus & WithOutputs }): VNode {
  const { managers, outputs = [] } = status;
  const history = useResource<ManagerHistory[]>('/managers/history', { every: 5000 });
  const backlog = [...managers, ...outputs].reduce((sum, each) => sum + each.backlog, 0);
  const note =
    backlog > 0
      ? `${plural(backlog, 'notification')} stored and waiting`
      : 'Nothing is waiting to be delivered';
  return (
    <>
      <PageHead title="Managers" note={managers.length > 0 && note} />
      {managers.length + outputs.length === 0 ? (
        <div class="card">
          <Empty icon="managers" title="Alarms go nowhere yet">
            Add the OSS under <code>managers</code> in the configuration, then run{' '}
            <code>trapline reload</code>.
          </Empty>
        </div>
      ) : (
        <Loaded resource={history}>
          {(histories) =>
            managers.map((manager) => (
              <ManagerCard
                key={`${manager.delivery} ${manager.name}`}
                manager={manager}
                points={histories.find(({ name }) => name === manager.name)?.points}
              />
            ))
          }
        </Loaded>
      )}
      {outputs.length > 0 && <h2>Outputs</h2>}
      <Outputs status={status} />
    </>
  );
}
