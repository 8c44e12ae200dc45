import type { Command } from 'commander';
import { THRESHOLD_WORDS } from '../../../drivers/kit/server/kinds.ts';
import { THRESHOLD_NAMES, type Thresholds } from '../../model/equipment.ts';
import { TraplineError } from '../../model/errors.ts';
import { act, present } from '../api-command.ts';
import { namesBmc } from '../bmc-options.ts';
import { addSessionOptions, type SessionFlags, withIpmi } from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';

/** ipmitool's names, in the order of THRESHOLD_NAMES. */
const FLAGS = ['lnr', 'lcr', 'lnc', 'unc', 'ucr', 'unr'] as const;

type Flags = SessionFlags & GlobalOptions & Partial<Record<(typeof FLAGS)[number], string>>;

function thresholdsOf(flags: Flags): Thresholds {
  const thresholds: Thresholds = {};
  for (const [at, name] of THRESHOLD_NAMES.entries()) {
    const flag = FLAGS[at] as (typeof FLAGS)[number];
    const typed = flags[flag];
    if (typed === undefined) continue;
    if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(typed)) {
      throw new TraplineError('usage', `--${flag} takes a number such as 42.5, not "${typed}"`);
    }
    thresholds[name] = Number(typed);
  }
  if (Object.keys(thresholds).length > 0) return thresholds;
  throw new TraplineError(
    'usage',
    `give at least one of ${FLAGS.map((flag) => `--${flag}`).join(', ')}`,
  );
}

async function onBmc(
  flags: Flags,
  typed: string,
  thresholds: Thresholds,
): Promise<{ description: string }> {
  try {
    const set = withIpmi(flags, (bmc) => bmc.setThresholds(typed, thresholds), 'operator');
    return { description: await set };
  } catch (error) {
    const mistaken = error instanceof TraplineError && error.code === 'invalid';
    throw mistaken ? new TraplineError('usage', error.message) : error;
  }
}

const done = ({ description }: { description: string }): string => `${description}.`;

function throughGateway(command: Command, resource: string, thresholds: Thresholds): Promise<void> {
  const [, source, sensor] = /^([^/]+)\/(.+)$/s.exec(resource) ?? [];
  if (source === undefined) {
    throw new TraplineError(
      'usage',
      'name the sensor as SOURCE/SENSOR, or name a BMC with -H or -I',
    );
  }
  const path = `/sources/${encodeURIComponent(source)}/thresholds`;
  return act(command, path, { sensor, thresholds }, done);
}

export function define(command: Command): void {
  command.argument(
    '<sensor>',
    'SOURCE/SENSOR for the running gateway; with -H or -I, its name or id',
  );
  for (const [at, name] of THRESHOLD_NAMES.entries()) {
    command.option(`--${FLAGS[at]} <value>`, `the ${THRESHOLD_WORDS[name]} threshold`);
  }
  addSessionOptions(command)
    .addHelpText('after', '\nExample:\n  trapline threshold "server1/Inlet Temp" --unc 38 --ucr 44')
    .action(async (sensor: string) => {
      const flags = optionsOf<Flags>(command);
      const thresholds = thresholdsOf(flags);
      if (namesBmc(flags)) present(command, await onBmc(flags, sensor, thresholds), done);
      else await throughGateway(command, sensor, thresholds);
    });
}
