import { join } from 'node:path';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import type { EquipmentWrite, PreparedWrite } from '../../src/model/equipment.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { serverAlarmTypes } from '../kit/server/policy.ts';
import type { IpmiSettings } from './config.ts';
import { Monitor } from './gateway/monitor.ts';
import { Server } from './gateway/server.ts';
import { linkOptionsOf } from './link/config.ts';
import { type Link, LinkError, openLink } from './link/index.ts';
import { CatalogueKeeper } from './sdr/keeper.ts';
import { findSensor, prepareIdentify, prepareThresholds } from './writes.ts';

function linkFor(
  settings: IpmiSettings,
  context: DriverContext,
  preferredSuite?: number,
): Promise<Link> {
  const writes = settings.allowWrites || settings.selClear;
  return openLink({
    ...linkOptionsOf(settings),
    privilege: settings.privilege ?? (writes ? 'operator' : 'user'),
    preferredSuite,
    clock: context.clock,
    log: context.log,
    settingName: (setting): string => `${context.configPath}.${setting}`,
  });
}

function prepare({ context, link, sensors }: Server, write: EquipmentWrite): PreparedWrite {
  const target = { name: context.name, bmc: link };
  if (write.kind === 'identify') return prepareIdentify(target, write.seconds);
  if (!sensors)
    throw new TraplineError('unavailable', `${context.name}: its sensors have not been read yet`);
  const sensor = findSensor(context.name, sensors.catalogue, write.sensor);
  return prepareThresholds(target, sensors.survey.reader, sensor, write.thresholds);
}

export function createDriver(settings: IpmiSettings, context: DriverContext): Driver {
  const { name, clock, log } = context;
  const alarmTypes = serverAlarmTypes();
  let starting: Promise<void> | undefined;
  let running: { server: Server; monitor: Monitor } | undefined;

  const start = async (): Promise<void> => {
    const keeper = new CatalogueKeeper({
      clock,
      log,
      cacheFile: join(context.cacheDir, 'sdr'),
      workarounds: settings.workarounds,
    });
    const link = await linkFor(settings, context, keeper.preferredSuite);
    const server = new Server(settings, context, link, keeper);
    const monitor = new Monitor(server);
    running = { server, monitor };
    context.onTrap((trap) => monitor.offer(trap));
    monitor.start();
  };

  return {
    start(): Promise<void> {
      starting = start();
      return starting;
    },
    async stop(): Promise<void> {
      await starting?.catch(() => {});
      await running?.monitor.stop();
    },
    alarmTypes: (): typeof alarmTypes => alarmTypes,
    async diagnose(): Promise<Finding[]> {
      const { diagnose } = await import('./diagnose.ts');
      return diagnose(await linkFor(settings, context), settings, clock);
    },
    prepareWrite(write: EquipmentWrite): PreparedWrite {
      if (!settings.allowWrites) {
        throw new TraplineError(
          'forbidden',
          `${name}: writes are off; set ${context.configPath}.allowWrites: true`,
        );
      }
      if (!running) throw new TraplineError('unavailable', `${name}: it has not started yet`);
      const { server, monitor } = running;
      const { description, apply, undo } = prepare(server, write);
      const shown = async (action: () => Promise<void>): Promise<void> => {
        try {
          await action();
          monitor.afterWrite();
        } catch (error) {
          throw error instanceof LinkError
            ? new TraplineError('unavailable', `${name}: ${error.message}`)
            : error;
        }
      };
      return {
        description,
        apply: (): Promise<void> => shown(apply),
        undo: (): Promise<void> => shown(undo),
      };
    },
  };
}
