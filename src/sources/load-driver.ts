import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Driver, DriverContext, DriverFactory, SourceSettings } from '../model/driver.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { SourceType } from './source-types.ts';

/** A source whose driver is not shipped. `from` is the configuration's folder. */
interface External extends SourceSettings {
  driver: { specifier: string; from: string };
}

/** A file, a package installed beside the configuration, or one installed beside Trapline. */
async function locate({ specifier, from }: External['driver']): Promise<string> {
  const file = resolve(from, specifier);
  if (/^[./]/.test(specifier) || (/\.[cm]?js$/.test(specifier) && existsSync(file))) {
    return pathToFileURL(file).href;
  }
  try {
    return pathToFileURL(createRequire(join(from, 'trapline.yaml')).resolve(specifier)).href;
  } catch {
    // `require` cannot resolve a package that exports for `import` alone.
    for (let dir = from; dir !== dirname(dir); dir = dirname(dir)) {
      const manifest = join(dir, 'node_modules', specifier, 'package.json');
      if (!existsSync(manifest)) continue;
      let entry = createRequire(manifest)(manifest).exports;
      while (entry && typeof entry === 'object') {
        entry = entry['.'] ?? entry.node ?? entry.import ?? entry.default;
      }
      if (entry) return pathToFileURL(join(dirname(manifest), entry)).href;
    }
    return specifier;
  }
}

async function createExternal(source: External, context: DriverContext): Promise<Driver> {
  const { specifier } = source.driver;
  const refuse = (reason: string): TraplineError =>
    new TraplineError(
      'config',
      `${source.name}: the driver ${specifier} ${reason}; check ${context.configPath}.driver`,
    );
  let module: { createDriver?: unknown; default?: { createDriver?: unknown } };
  try {
    module = await import(await locate(source.driver));
  } catch (error) {
    throw refuse(`cannot be loaded (${messageOf(error).split(/ imported from |\n/)[0]})`);
  }
  const create = module.createDriver ?? module.default?.createDriver;
  if (typeof create !== 'function') throw refuse('does not export createDriver');
  let driver: Driver;
  try {
    driver = await (create as DriverFactory)(
      { ...source, driver: specifier } as SourceSettings,
      context,
    );
  } catch (error) {
    throw new TraplineError('config', `${source.name}: ${messageOf(error)}`, { cause: error });
  }
  if (typeof driver?.start !== 'function' || typeof driver.stop !== 'function') {
    throw refuse('returned no object with start and stop');
  }
  return driver;
}

/** Loads a source's driver, and only that one. */
export async function loadDriver(
  types: readonly SourceType[],
  source: SourceSettings,
  context: DriverContext,
): Promise<Driver> {
  const shipped = types.find(({ type }) => type === source.type);
  if (!shipped) return createExternal(source as External, context);
  return (await shipped.load()).createDriver(source, context);
}
