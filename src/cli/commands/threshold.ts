import type { Command } from 'commander';
import { SensorReader } from '../../../drivers/ipmi/sensors/reader.ts';
import { THRESHOLD_WORDS } from '../../../drivers/ipmi/sensors/thresholds.ts';
import { findSensor, prepareThresholds } from '../../../drivers/ipmi/writes.ts';
import { systemClock } from '../../model/clock.ts';
import { THRESHOLD_NAMES, type Thresholds } from '../../model/equipment.ts';
import { TraplineError } from '../../model/errors.ts';
import { namesBmc } from '../bmc-options.ts';
import { addSessionOptions, type SessionFlags, withSession } from '../bmc-session.ts';
import { Client } from '../client.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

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
    return await withSession(
      flags,
      async ({ name, link, catalogue }) => {
        const sensor = findSensor(name, catalogue, typed);
        const reader = new SensorReader(link, systemClock);
        if (sensor.polled) await reader.refreshLimits(sensor);
        const { description, apply } = prepareThresholds(
          { name, bmc: link },
          reader,
          sensor,
          thresholds,
        );
        await apply();
        return { description };
      },
      'operator',
    );
  } catch (error) {
    const mistaken = error instanceof TraplineError && error.code === 'invalid';
    throw mistaken ? new TraplineError('usage', error.message) : error;
  }
}

async function throughGateway(
  flags: Flags,
  resource: string,
  thresholds: Thresholds,
): Promise<{ description: string }> {
  const [, source, sensor] = /^([^/]+)\/(.+)$/s.exec(resource) ?? [];
  if (source === undefined) {
    throw new TraplineError(
      'usage',
      'name the sensor as SOURCE/SENSOR, or name a BMC with -H or -I',
    );
  }
  const client = await Client.for(flags);
  return client.post(`/sources/${encodeURIComponent(source)}/thresholds`, { sensor, thresholds });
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
      const result = await (namesBmc(flags) ? onBmc : throughGateway)(
        flags,
        sensor,
        thresholdsOf(flags),
      );
      if (flags.json) printJson(result);
      else print(`${result.description}.`);
    });
}
