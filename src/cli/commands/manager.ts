import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { SiteJson } from '../../manager/api.ts';
import type { ManagerConfig } from '../../manager/config.ts';
import { sleep, systemClock } from '../../model/clock.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import { TraplineError } from '../../model/errors.ts';
import { act, clientOf } from '../api-command.ts';
import { defineFleetCommands } from '../manager-fleet.ts';
import { defineUpkeep } from '../manager-upkeep.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson, progress } from '../output.ts';
import { defineAddSite } from './manager-add-site.ts';

interface Flags {
  listen?: string;
  community?: string;
  ackCommunity?: string;
  quiet?: boolean;
}

const LINE_UP_PATIENCE = 120_000;

/** Flags replace the keys of the file, also at a reload. */
async function configReader(options: Flags & GlobalOptions): Promise<() => ManagerConfig> {
  const { loadManagerConfig, managerSchema } = await import('../../manager/config.ts');
  const { listen, community, ackCommunity, state } = options;
  const flags = { listen, community, ackCommunity, state: state && resolve(state) };
  const given = Object.fromEntries(
    Object.entries(flags).filter(([, value]) => value !== undefined),
  );
  const file = options.config ?? (listen && state ? undefined : process.env.TRAPLINE_CONFIG);
  if (file) return () => loadManagerConfig(file, given);
  const { validate } = await import('../../config/issues.ts');
  const result = validate(managerSchema, given);
  if (!result.problems) return () => result.value;
  const lines = result.problems.map(({ path, message }) => {
    const flag = String(path[0]).replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    return `--${flag} ${message}`;
  });
  const usage =
    'usage: trapline manager --listen HOST:PORT --state DIR --community C --ack-community A, or --config FILE';
  throw new TraplineError('usage', [...lines, usage].join('\n'));
}

async function run(command: Command): Promise<void> {
  const options = optionsOf<Flags>(command);
  const { processLogger, stopSignal } = await import('../service.ts');
  const stopped = stopSignal();
  let reloadWanted = false;
  let reload = (): void => {
    reloadWanted = true;
  };
  process.on('SIGHUP', () => reload());
  const read = await configReader(options);
  const config = read();
  const { startManager } = await import('../../manager/manager.ts');
  const { streamOutput } = await import('../../outputs/lines.ts');
  const { STDOUT } = await import('../../outputs/config.ts');
  const log = processLogger(config.logLevel, options.json);
  const readConfig = (): ManagerConfig => {
    const next = read();
    log.setLevel(next.logLevel);
    return next;
  };
  const printed = { [STDOUT]: streamOutput(process.stdout, options.json ? 'json' : 'text') };
  const outputs = options.quiet ? {} : printed;
  const manager = await startManager(config, { log, outputs, readConfig });
  // The manager logs why it refuses one.
  reload = (): void => void manager.reload().catch(() => {});
  if (reloadWanted) reload();
  const { weakTokenWarnings } = await import('../../http/config.ts');
  for (const { path, message } of weakTokenWarnings(config.http))
    log.warn(`${path.join('.')}: ${message}`);
  if (config.ackCommunity === undefined && config.users.length === 0 && !config.siteKeysOnly) {
    log.warn(
      'without --ack-community, informs are answered but no trap is confirmed and no site lined up',
    );
  }
  const { sites, seq } = manager.status();
  log.info(
    `the manager is running: listening on ${formatEndpoint(manager.address)}, ${sites.length} site(s), seq ${seq}`,
  );
  await (await import('../systemd.ts')).notifySystemd(log);
  log.info(`stopping on ${await stopped}`);
  await manager.stop();
  // A reader that has stalled would keep standard output, and so the process, open.
  setTimeout(() => process.exit(), 1000).unref();
}

async function lineUp(site: string, command: Command): Promise<void> {
  const options = optionsOf(command);
  const client = await clientOf(command);
  const path = `/sites/${encodeURIComponent(site)}`;
  let state = await client.post<SiteJson>(`${path}/line-up`);
  const deadline = systemClock.monotonic() + LINE_UP_PATIENCE;
  while (state.liningUp) {
    if (state.state === 'unreachable' || systemClock.monotonic() > deadline) {
      const why =
        state.state === 'unreachable' ? 'it is unreachable' : (state.problem ?? 'it takes long');
      throw new TraplineError(
        'unavailable',
        `${site} is not lined up yet (${why}); the manager keeps trying`,
      );
    }
    progress(`Lining up ${site}${state.problem ? `: ${state.problem}` : ''}`);
    await sleep(systemClock, 100);
    state = await client.get<SiteJson>(path);
    progress('');
  }
  if (options.json) printJson(state);
  else print(`${site} is lined up: ${state.activeAlarms} active alarm(s)`);
}

async function forget(site: string, command: Command): Promise<void> {
  await act(
    command,
    `/sites/${encodeURIComponent(site)}/forget`,
    {},
    () =>
      `${site} is forgotten, its alarms are cleared and any keys of its own revoked; with a shared community or user it comes back if it sends again`,
  );
}

export function define(command: Command, wholeProgram: () => Promise<Command>): void {
  command
    .option('--listen <host:port>', 'where traps and informs arrive')
    .option('--community <secret>', 'the community of the notifications')
    .option('--ack-community <secret>', 'the community for confirming them')
    .option('--quiet', 'print no notifications')
    .addHelpText(
      'after',
      "\nIt prints one line for each notification. A secret may be '${VARIABLE}', which keeps it\nout of the process list. SNMPv3, forwarding and the console need --config.\nSIGHUP reloads the configuration.",
    )
    .action(() => run(command));
  defineUpkeep(command, wholeProgram);
  defineFleetCommands(command);
  defineAddSite(command);
  command
    .command('line-up <site>')
    .description("Read a site's alarms again and correct the running manager's copy")
    .action((site: string, _: unknown, own: Command) => lineUp(site, own));
  command
    .command('forget <site>')
    .description('Clear the alarms of a site that is out of service, and stop watching it')
    .action((site: string, _: unknown, own: Command) => forget(site, own));
}
