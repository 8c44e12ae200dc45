import type { Command } from 'commander';
import type { TestAlarmResult } from '../../gateway/test-alarm.ts';
import { clientOf } from '../api-command.ts';
import { optionsOf } from '../options.ts';
import { print, printJson, printTable } from '../output.ts';

type Outcome = TestAlarmResult['managers'][number];

function explain({ result, milliseconds, backlog }: Outcome): string {
  switch (result) {
    case 'confirmed':
      return `raise and clear, in ${milliseconds} ms`;
    case 'sent':
      return 'plain traps and syslog are never confirmed; look at the receiver';
    case 'unconfirmed':
      return `${backlog} notification(s) wait; try "trapline doctor"`;
    case 'not-forwarded':
      return 'a filter, schedule, shelf, rule or "after" held it back';
  }
}

export function define(command: Command): void {
  command
    .option('--severity <severity>', "the alarm's severity", 'warning')
    .option('--timeout <duration>', 'how long to wait for confirmations', '10s')
    .addHelpText(
      'after',
      '\nThe status is 1 if a manager or output that was sent the alarm did not confirm it.',
    )
    .action(async () => {
      const options = optionsOf<{ severity: string; timeout: string }>(command);
      const { severity, timeout } = options;
      const client = await clientOf(command);
      const result = await client.post<TestAlarmResult>('/test-alarm', { severity, timeout });
      const { managers: ofManagers, outputs = [] } = result;
      const managers = [...ofManagers, ...outputs];
      if (managers.some((each) => each.result === 'unconfirmed')) process.exitCode = 1;
      if (options.json) printJson(result);
      else if (managers.length === 0)
        print('Raised and cleared, but no manager or output is configured.');
      else {
        printTable(managers, [
          {
            title: outputs.length > 0 ? 'MANAGER OR OUTPUT' : 'MANAGER',
            value: ({ name }) => name,
          },
          {
            title: 'RESULT',
            value: ({ result }) => result,
            style: ({ result }) => (result === 'unconfirmed' ? 'red' : undefined),
          },
          { title: 'DETAIL', value: explain },
        ]);
      }
    });
}
