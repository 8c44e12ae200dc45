import type { Command } from 'commander';
import { formatPath } from '../../config/issues.ts';
import { TraplineError } from '../../model/errors.ts';
import { configFile, optionsOf } from '../options.ts';

/** A mistake that shows only at the start, as in a file that a key names, gets its line too. */
async function locate(error: unknown, file: string): Promise<never> {
  if (error instanceof TraplineError && error.code === 'config') {
    const { UserDocument } = await import('../../config/document.ts');
    await (await import('../../gateway/check.ts')).checkGateway(UserDocument.read(file));
  }
  throw error;
}

async function run(command: Command): Promise<void> {
  const options = optionsOf(command);
  const file = configFile(options);
  const heap = (await import('../small-heap.ts')).keepHeapSmall();
  (await import('../../outputs/read-ahead.ts')).draining.add(() => heap.note('backlog'));
  const { processLogger, stopSignal } = await import('../service.ts');
  const stopped = stopSignal();
  let reloadWanted = false;
  let reload = (): void => {
    reloadWanted = true;
  };
  process.on('SIGHUP', () => reload());

  const { loadConfig } = await import('../../gateway/config.ts');
  const { startGateway } = await import('../../gateway/gateway.ts');
  const config = loadConfig(file);
  heap.fit(config.sources.length);
  const log = processLogger(config.logLevel, options.json);
  const readConfig = (): typeof config => {
    const next = loadConfig(file);
    log.setLevel(next.logLevel);
    return next;
  };
  const gateway = await startGateway(config, { log, readConfig }).catch((error: unknown) =>
    locate(error, file),
  );
  gateway.core.alarms.onChange(({ length }) => heap.note(length));
  // The gateway logs why it refuses one.
  reload = (): void => void gateway.reload().catch(() => {});
  if (reloadWanted) reload();

  const { reviewGateway } = await import('../../gateway/review.ts');
  for (const { path, message } of await reviewGateway(config)) {
    log.warn(`${formatPath(path)}: ${message}`);
  }
  const { sources, managers } = config;
  const { epoch } = gateway.core.journal;
  log.info(
    `${config.site} is running: epoch ${epoch}, ${sources.length} source(s), ${managers.length} manager(s)`,
  );
  await (await import('../systemd.ts')).notifySystemd(log);
  try {
    log.info(`stopping on ${await Promise.race([stopped, gateway.started.then(() => stopped)])}`);
  } finally {
    await gateway.stop();
  }
  // A driver from another package may have left a timer behind.
  setTimeout(() => process.exit(), 1000).unref();
}

export function define(command: Command): void {
  command
    .addHelpText('after', '\nSIGHUP reloads the configuration. With --json the log is JSON lines.')
    .action(() => run(command));
}
