import type { VNode } from 'preact';
import type { GatewayStatus, SourceStatus } from '../../http/status.ts';
import type { Subsystem } from '../../model/equipment.ts';
import { address, href } from '../address.ts';
import { count, plural } from '../format.ts';
import { StatusBadge } from '../parts/badge.tsx';
import { Ago, Empty, Facts, PageHead } from '../parts/layout.tsx';
import { SourceBadge, SourceView } from './source.tsx';

function SourceCard({ source }: { source: SourceStatus }): VNode {
  const subsystems = Object.entries(source.subsystems).filter(([, status]) => status !== 'unknown');
  return (
    <a class="card" href={href('equipment', { source: source.name })}>
      <header>
        <h2>
          {source.name}
          <small>{source.type}</small>
        </h2>
        <SourceBadge source={source} />
      </header>
      <div class="card-body">
        <Facts
          figures
          facts={[
            ['Alarms', count(source.alarms)],
            ['Sensors', count(source.sensors)],
            ['Not understood', !!source.notUnderstood && count(source.notUnderstood)],
            ['Last contact', <Ago key="ago" time={source.lastContact} />],
          ]}
        />
        {source.state === 'down' && <p class="notice">{source.reason}</p>}
        {source.state === 'up' && subsystems.length > 0 && (
          <div class="subsystems">
            {subsystems.map(([name, status]) => (
              <StatusBadge
                key={name}
                subject={name}
                status={status}
                severity={source.severities?.[name as Subsystem]}
              />
            ))}
          </div>
        )}
      </div>
    </a>
  );
}

export function EquipmentView({ status: { sources } }: { status: GatewayStatus }): VNode {
  const chosen = sources.find(({ name }) => name === address.value.query.source);
  if (chosen) return <SourceView key={chosen.name} source={chosen} />;
  const up = sources.filter(({ state }) => state === 'up').length;
  return (
    <>
      <PageHead
        title="Equipment"
        note={sources.length > 0 && `${count(up)} of ${plural(sources.length, 'source')} answering`}
      />
      {sources.length === 0 ? (
        <div class="card">
          <Empty icon="equipment" title="No equipment yet">
            Add a server or a radio under <code>sources</code> in the configuration, then run{' '}
            <code>trapline reload</code>.
          </Empty>
        </div>
      ) : (
        <div class="cards">
          {sources.map((source) => (
            <SourceCard key={source.name} source={source} />
          ))}
        </div>
      )}
    </>
  );
}
