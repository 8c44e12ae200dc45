// What `sensors`, `sel`, `fru` and `threshold` share when they talk to a BMC themselves.
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Link, LinkOptions } from '../../drivers/ipmi/link/types.ts';
import type { Catalogue } from '../../drivers/ipmi/sdr/catalogue.ts';
import { CatalogueKeeper } from '../../drivers/ipmi/sdr/keeper.ts';
import { systemClock } from '../model/clock.ts';
import { silentLogger } from '../model/logger.ts';
import { printable } from '../model/text.ts';
import { addBmcOptions, type BmcFlags, linkOptionsFromFlags, withLink } from './bmc-options.ts';
import { progress } from './output.ts';

export interface SessionFlags extends BmcFlags {
  /** False after `--no-cache`. */
  cache?: boolean;
}

export interface BmcSession {
  /** The BMC's address, or `local`. */
  name: string;
  link: Link;
  keeper: CatalogueKeeper;
  catalogue: Catalogue;
}

export function addSessionOptions(command: Command): Command {
  return addBmcOptions(command).option(
    '--no-cache',
    'read the SDRs again, even if they seem unchanged',
  );
}

export function warn(text: string): void {
  progress('');
  process.stderr.write(`trapline: ${printable(text)}\n`);
}

export function counting(what: string): (done: number, total: number | undefined) => void {
  return (done: number, total: number | undefined): void =>
    progress(`Reading ${what}: ${done}${total ? ` of ${total}` : ''}`);
}

function cacheFile({ host, port = 623, path = 'local' }: LinkOptions): string | undefined {
  try {
    const base = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
    return join(base, 'trapline', `sdr-${encodeURIComponent(host ? `${host}-${port}` : path)}`);
  } catch {
    // An account with no home folder has no cache.
    return undefined;
  }
}

/** Logs in and gets the SDRs, from the user's cache if the BMC still has the same. */
export async function withSession<T>(
  flags: SessionFlags,
  work: (session: BmcSession) => Promise<T>,
  privilege?: LinkOptions['privilege'],
): Promise<T> {
  const options = linkOptionsFromFlags(flags);
  const keeper = new CatalogueKeeper({
    clock: systemClock,
    log: { ...silentLogger, warn },
    cacheFile: cacheFile(options),
    fresh: flags.cache === false,
    progress: counting('sensor records'),
  });
  const { preferredSuite } = keeper;
  try {
    return await withLink(
      { ...options, preferredSuite, privilege: options.privilege ?? privilege },
      async (link) => {
        const catalogue = await keeper.refresh(link);
        if (catalogue.incomplete)
          warn(`${link.address}: the list of sensors is incomplete: ${catalogue.incomplete}`);
        return work({ name: options.host ?? 'local', link, keeper, catalogue });
      },
    );
  } finally {
    progress('');
  }
}
