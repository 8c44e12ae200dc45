import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import * as z from 'zod';
import { validate } from '../../config/issues.ts';
import { decimal, duration, text } from '../../config/values.ts';
import type { Totals } from '../../demo/delivery-audit.ts';
import { systemClock } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import { printable } from '../../model/text.ts';
import { optionsOf } from '../options.ts';
import { paint, printJson, type Style, styleOf } from '../output.ts';
import { stopSignal } from '../service.ts';

const flags = z.object({
  duration: duration().optional(),
  loss: decimal({ min: 0, max: 100 }),
  listen: text(),
  wait: duration(),
});

function verdict(totals: Totals): string[] {
  const { raised, delivered, lost, duplicated, outOfOrder, packets, dropped, resent } = totals;
  return [
    `The links dropped ${dropped} of ${packets} packets, and the gateways resent ${resent} traps.`,
    `Raised ${raised}, delivered ${delivered}: ${lost} missing, ${duplicated} doubled, ${outOfOrder} out of order.`,
  ];
}

async function demo(command: Command): Promise<void> {
  const options = optionsOf(command);
  const checked = validate(flags, options);
  if (checked.problems) {
    throw new TraplineError(
      'usage',
      checked.problems.map(({ path, message }) => `--${String(path[0])}: ${message}`).join('\n'),
    );
  }
  const settings = checked.value;
  const say = (text: string, style?: Style): void =>
    void (options.json
      ? process.stderr.write(`${printable(text)}\n`)
      : process.stdout.write(`${paint(text, style)}\n`));
  let start = systemClock.monotonic();
  /** What happens while the sites start waits, so that the console's address comes first. */
  let early: Parameters<typeof log>[] | undefined = [];
  const log = (who: string, text: string, style?: Style): void => {
    if (early) return void early.push([who, text, style]);
    say(
      `${((systemClock.monotonic() - start) / 1000).toFixed(1).padStart(6)}s  ${who.padEnd(10)} ${text}`,
      style,
    );
  };

  const ended = new AbortController();
  void stopSignal().then(() => ended.abort());
  const { runDemo } = await import('../../demo/demo.ts');
  const dir = mkdtempSync(join(tmpdir(), 'trapline-demo-'));
  process.once('exit', () => rmSync(dir, { recursive: true, force: true }));
  const totals = await runDemo({
    dir,
    loss: settings.loss / 100,
    listen: settings.listen,
    patience: settings.wait,
    ended: ended.signal,
    ready(where): void {
      say(`Console: ${where.console}`, 'bold');
      say(
        'Four simulated sites, each with servers, a radio and a power plant, run the real gateway.',
      );
      say(
        `Their SNMPv1 traps cross links that drop ${settings.loss}% of packets each way, to the real manager.`,
      );
      say(`The site ${where.site} has its own console: ${where.siteConsole}`);
      say(
        `Or try:  trapline alarms --state ${where.managerState}  (also status, log, sensors --site ${where.site})`,
      );
      say(
        `         trapline status --state ${where.gatewayState}  (also alarms, sensors, log, pm)`,
      );
      say(settings.duration === undefined ? 'Ctrl-C ends it with the count.' : '');
      start = systemClock.monotonic();
      const waiting = early ?? [];
      early = undefined;
      for (const line of waiting) log(...line);
      if (settings.duration !== undefined) {
        const timer = systemClock.after(settings.duration, () => ended.abort());
        ended.signal.addEventListener('abort', timer.cancel);
      }
    },
    happened: (site, caption): void => log(site, caption, 'bold'),
    onLink: (caption): void => log('link', caption, 'dim'),
    delivered({ site, trapNum, kind, severity, resource, text }): void {
      const what = kind === 'listRebuilt' || kind === 'cleared' ? kind : `${kind} ${severity}`;
      log(
        'manager',
        `${site} ${trapNum > 0 ? `trap ${trapNum} ` : ''}${what}${resource ? ` ${resource}` : ''}: ${text}`,
        styleOf(kind === 'cleared' ? kind : severity),
      );
    },
  });
  const agree = totals.lost + totals.duplicated + totals.outOfOrder === 0;
  say('');
  for (const line of verdict(totals)) say(line, agree ? 'green' : 'alert');
  if (options.json) printJson(totals);
  if (!agree) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .option('--duration <duration>', 'end after this long, as in 20s; otherwise Ctrl-C ends it')
    .option('--loss <percent>', 'the share of packets that each link drops, each way', '30')
    .option(
      '--listen <host:port>',
      "the address of the manager's console; port 0 takes a free one",
      '127.0.0.1:0',
    )
    .option('--wait <duration>', 'how long the last resends may take at the end', '30s')
    .addHelpText('after', '\nThe status is 0 only if every notification arrived once and in order.')
    .action(() => demo(command));
}
