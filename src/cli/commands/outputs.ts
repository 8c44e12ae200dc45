import type { Command } from 'commander';
import type { OutputStatus, Refusal, RemovedOutput, TestOutcome } from '../../outputs/status.ts';
import { act, clientOf, present, show } from '../api-command.ts';
import { optionsOf } from '../options.ts';
import { print } from '../output.ts';
import { printOutputs } from '../outputs-table.ts';

interface Status {
  outputs?: OutputStatus[];
  removedOutputs?: RemovedOutput[];
}

const pathOf = (name: string, action: string): string =>
  `/outputs/${encodeURIComponent(name)}/${action}`;

export function define(command: Command): void {
  const list = command.command('list', { isDefault: true }).description("Show each output's state");
  list.action(async () => {
    const { outputs = [], removedOutputs = [] } = await (await clientOf(list)).get<Status>(
      '/status',
    );
    present(list, { outputs, removed: removedOutputs }, () => {
      if (outputs.length === 0) print('No outputs are configured.');
      printOutputs(outputs, removedOutputs);
    });
  });

  const test = command
    .command('test <name>')
    .description('Send one output a test alarm, whatever its filter, schedule and after')
    .option('--severity <severity>', "the alarm's severity", 'warning');
  test.action((name: string) => {
    const { severity } = optionsOf<{ severity: string }>(test);
    return act<TestOutcome>(test, pathOf(name, 'test'), { severity }, ({ result, milliseconds }) =>
      result === 'sent'
        ? `${name}: sent; its receiver confirms nothing, so look there.`
        : `${name}: its receiver took the test alarm in ${milliseconds} ms.`,
    );
  });

  const refused = command
    .command('refused <name>')
    .description("List what an output's receiver refused for good");
  refused.action((name: string) =>
    show<Refusal>(refused, pathOf(name, 'refused'), {}, 'Nothing was set aside.', [
      { title: 'TIME', value: ({ time }) => time },
      { title: 'SITE', value: ({ item }) => String(item.site) },
      { title: 'CHANGE', value: ({ item }) => String(item.kind ?? item.state) },
      { title: 'RESOURCE', value: ({ item }) => String(item.resource) },
      { title: 'TYPE', value: ({ item }) => String(item.type) },
      { title: 'REASON', value: ({ reason }) => reason },
    ]),
  );

  const forget = command
    .command('forget <name>')
    .description('Discard what a removed output had not sent');
  forget.action((name: string) =>
    act<RemovedOutput>(
      forget,
      pathOf(name, 'forget'),
      {},
      ({ backlog }) => `Discarded ${backlog} notification(s) of ${name}.`,
    ),
  );
}
