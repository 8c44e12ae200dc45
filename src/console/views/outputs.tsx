import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { OutputStatus, Refusal, RemovedOutput, TestOutcome } from '../../outputs/status.ts';
import { address } from '../address.ts';
import { role } from '../api.ts';
import { count, dateTime, plural, sentence } from '../format.ts';
import { Badge } from '../parts/badge.tsx';
import { Ago, Empty, Facts, PageHead } from '../parts/layout.tsx';
import { useAction } from '../parts/notices.tsx';
import { useResource } from '../resource.ts';

export interface WithOutputs {
  outputs?: readonly OutputStatus[];
  removedOutputs?: readonly RemovedOutput[];
}

const MOST_REFUSALS = 5;
const TESTS: Record<TestOutcome['result'], string> = {
  confirmed: 'The receiver took the test alarm.',
  sent: 'The test alarm was sent; this receiver confirms nothing.',
  unconfirmed: 'The receiver did not take the test alarm.',
  'not-forwarded': 'The test alarm was not sent.',
};

const pathOf = (name: string, rest: string): string =>
  `/outputs/${encodeURIComponent(name)}/${rest}`;
/** A site's outputs are shown at the manager, and managed at the site. */
const isLocal = (): boolean => address.value.site === undefined;
const mayManage = (): boolean => isLocal() && role.value === 'administrator';

function Refusals({ name }: { name: string }): VNode {
  const { data = [] } = useResource<Refusal[]>(pathOf(name, 'refused'), { every: 10_000 });
  return (
    <ul class="linked" aria-label="The latest that were set aside">
      {data
        .slice(-MOST_REFUSALS)
        .reverse()
        .map(({ time, reason, item }, at) => (
          <li key={at}>
            <div>
              {sentence(reason)}
              <small>
                {[dateTime(time), item.site, item.resource].filter(Boolean).join(' · ')}
              </small>
            </div>
          </li>
        ))}
    </ul>
  );
}

function TestButton({ name }: { name: string }): VNode {
  const action = useAction();
  const [outcome, setOutcome] = useState<TestOutcome>();
  const test = async (): Promise<void> =>
    setOutcome(await action.run<TestOutcome>(pathOf(name, 'test')));
  return (
    <div class="toolbar">
      <button type="button" class="button small" disabled={action.disabled} onClick={test}>
        Send a test alarm
      </button>
      {outcome && <span role="status">{TESTS[outcome.result]}</span>}
      {action.failure}
    </div>
  );
}

function Removed({ output: { name, backlog } }: { output: RemovedOutput }): VNode {
  return (
    <p class="notice">
      <strong>
        The output {name} was removed with {plural(backlog, 'notification')} unsent.
      </strong>{' '}
      Put it back to send them, or discard them with <code>trapline outputs forget</code>.
    </p>
  );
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
            [
              'Began failing',
              output.failingSince && <Ago key="since" time={output.failingSince} />,
            ],
            ['Set aside', refused > 0 && count(refused)],
            ['Missed', missed > 0 && count(missed)],
          ]}
        />
        {refused > 0 && isLocal() && <Refusals name={name} />}
        {mayManage() && type !== 'process' && <TestButton name={name} />}
      </div>
    </section>
  );
}

export function Outputs({
  status: { outputs = [], removedOutputs = [] },
}: {
  status: WithOutputs;
}): VNode {
  return (
    <>
      {removedOutputs.map((output) => (
        <Removed key={output.name} output={output} />
      ))}
      <div class="cards wide">
        {outputs.map((output) => (
          <OutputCard key={output.name} output={output} />
        ))}
      </div>
    </>
  );
}

export function OutputsView({ status }: { status: WithOutputs }): VNode {
  const { outputs = [] } = status;
  const backlog = outputs.reduce((sum, output) => sum + output.backlog, 0);
  const note =
    backlog > 0
      ? `${plural(backlog, 'notification')} stored and waiting`
      : 'Nothing is waiting to be sent';
  return (
    <>
      <PageHead title="Outputs" note={outputs.length > 0 && note} />
      {outputs.length === 0 && (
        <div class="card">
          <Empty icon="managers" title="Nobody is told yet">
            Add a webhook, a mail address or another system under <code>outputs</code> in the
            configuration, then run <code>trapline reload</code>.
          </Empty>
        </div>
      )}
      <Outputs status={status} />
    </>
  );
}
