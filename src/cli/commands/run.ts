import type { Command } from 'commander';
import { configFile, optionsOf } from '../options.ts';

async function run(command: Command): Promise<void> {
  const options = optionsOf(command);
  const file = configFile(options);
  (await import('../small-heap.ts')).keepHeapSmall();
  const { processLogger, stopSignal } = await import('../service.ts');
  const stopped = stopSignal();
  let reloadWanted = false;
  let reload = (): void => {
    reloadWanted = true;
  };
  process.on('SIGHUP', () => reload());

  const { loadConfig } = await import('../../config/gateway.ts');
  const { startGateway } = await import('../../gateway.ts');
  const config = loadConfig(file);
  const log = processLogger(config.logLevel, options.json);
  const readConfig = (): typeof config => {
    const next = loadConfig(file);
    log.setLevel(next.logLevel);
    return next;
  };
  const gateway = await startGateway(config, { log, readConfig });
  // The gateway logs why it refuses one.
  reload = (): void => void gateway.reload().catch(() => {});
  if (reloadWanted) reload();

  const { sources, managers } = config;
  const { epoch } = gateway.core.journal;
  log.info(
    `${config.site} is running: epoch ${epoch}, ${sources.length} source(s), ${managers.length} manager(s)`,
  );
  log.info(`stopping on ${await stopped}`);
  await gateway.stop();
  // A driver from another package may have left a timer behind.
  setTimeout(() => process.exit(), 1000).unref();
}

export function define(command: Command): void {
  command
    .addHelpText('after', '\nSIGHUP reloads the configuration. With --json the log is JSON lines.')
    .action(() => run(command));
}
