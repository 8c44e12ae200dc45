import { systemClock } from '../../../src/model/clock.ts';
import { silentLogger } from '../../../src/model/logger.ts';
import { ManagedLink } from './link.ts';
import type { LinkContext, Transport } from './transport.ts';
import type { InterfaceName, Link, LinkOptions, LinkSetting } from './types.ts';

export * from './types.ts';

const TIMEOUTS: Record<InterfaceName, number> = {
  lanplus: 1000,
  lan: 1000,
  // The kernel's driver retries by itself, and answers C3h after 5 s.
  open: 6000,
  'serial-terminal': 2000,
  'serial-basic': 2000,
};

async function loadTransport(name: InterfaceName, context: LinkContext): Promise<Transport> {
  switch (name) {
    case 'lanplus':
      return new (await import('./lanplus.ts')).LanPlusTransport(context);
    case 'lan':
      return new (await import('./lan.ts')).LanTransport(context);
    case 'open':
      return new (await import('./open.ts')).OpenTransport(context);
    case 'serial-terminal':
    case 'serial-basic':
      return new (await import('./serial.ts')).SerialTransport(context, name);
  }
}

/** Loads the chosen interface. Nothing is opened or sent before `connect` or the first request. */
export async function openLink(options: LinkOptions): Promise<Link> {
  const name = options.interface ?? (options.host === undefined ? 'open' : 'lanplus');
  const abort = new AbortController();
  const context: LinkContext = {
    options,
    timeout: options.timeout ?? TIMEOUTS[name],
    tries: options.tries ?? 3,
    clock: options.clock ?? systemClock,
    log: options.log ?? silentLogger,
    counters: {
      requests: 0,
      retries: 0,
      timeouts: 0,
      logins: 0,
      loginFailures: 0,
      malformed: 0,
      integrityFailures: 0,
      duplicates: 0,
    },
    signal: abort.signal,
    nameOf: options.settingName ?? ((setting: LinkSetting): string => `the ${setting} setting`),
  };
  return new ManagedLink(context, await loadTransport(name, context), abort);
}
