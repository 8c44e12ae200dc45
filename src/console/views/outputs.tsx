import type { VNode } from 'preact';
import type { OutputStatus } from '../../outputs/status.ts';
import { count, plural, sentence } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Ago, Empty, Facts, PageHead } from '../parts/layout.tsx';

export interface WithOutputs {
  outputs?: readonly OutputStatus[];
}

function OutputCard({ output }: { output: OutputStatus }): VNode {
  const { name, type, target, error, backlog, missed, refused } = output;
  return (
    <section class="card">
      <header>
        <h2>
          {name}
          <small>{[type, target].filter(Boolean).join(' · ')}</small>
        </h2>
        <Badge tone={error ? 'major' : 'good'} label={error ? 'failing' : 'ok'} />
      </header>
      <div class="card-body">
        {error && <p class="notice">{sentence(error)}</p>}
        <Facts
          figures
          facts={[
            ['Waiting', count(backlog)],
            ['Sent', count(output.sent)],
            ['Last sent', <Ago key="ago" time={output.lastSent} />],
            ['Began failing', output.failingSince && <Ago key="since" time={output.failingSince} />],
            ['Set aside', refused > 0 && count(refused)],
            ['Missed', missed > 0 && count(missed)],
          ]}
        />
      </div>
    </section>
  );
}

export function Outputs({ outputs }: Required<WithOutputs>): VNode {
  return (
    <div class="cards wide">
      {outputs.map((output) => (
        <OutputCard key={output.name} output={output} />
      ))}
    </div>
  );
}

export function OutputsView({ outputs }: Required<WithOutputs>): VNode {
  const backlog = outputs.reduce((sum, output) => sum + output.backlog, 0);
  const note = backlog > 0 ? `${plural(backlog, 'notification')} stored and waiting` : 'Nothing is waiting to be sent';
  return (
    <>
      <PageHead title="Outputs" note={outputs.length > 0 && note} />
      {outputs.length > 0 ? (
        <Outputs outputs={outputs} />
      ) : (
        <div class="card">
          <Empty icon="managers" title="Nobody is told yet">
            Add a webhook, a mail address or another system under <code>outputs</code> in the
            configuration, then run <code>trapline reload</code>.
          </Empty>
        </div>
      )}
    </>
  );
}
