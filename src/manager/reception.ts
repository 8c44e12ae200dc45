import type { Clock } from '../model/clock.ts';
import type { Logger } from '../model/logger.ts';
import type { Usm } from '../snmp/usm/usm.ts';
import type { ManagerConfig } from './config.ts';
import { Confirmer } from './confirmer.ts';
import type { Counters } from './counters.ts';
import { TrapIntake } from './intake.ts';
import type { Ledger } from './ledger.ts';
import { LineUps } from './line-ups.ts';
import { Newcomers } from './newcomers.ts';
import type { Port } from './port.ts';
import { SiteLinks } from './site-links.ts';
import { Watch } from './watch.ts';

export interface ReceptionOptions {
  config: ManagerConfig;
  ledger: Ledger;
  port: Port;
  usm: Usm;
  counters: Counters;
  clock: Clock;
  log: Logger;
  outputs: {
    /** Called before each commit of traps, for what wants to share it. */
    save(): void;
    listChanged(site: string): void;
  };
}

export interface Reception {
  links: SiteLinks;
  lineUps: LineUps;
  watch: Watch;
  stop(): Promise<void>;
}

/** Wires together all that hears sites and answers them. */
export function startReception(options: ReceptionOptions): Reception {
  const { config, ledger, port, usm, counters, clock, log, outputs } = options;
  const links = new SiteLinks(config, port, usm, ledger.keys, clock);
  const confirmer = new Confirmer(ledger, links, counters);
  const parts = { config, ledger, links, confirmer, counters, clock, log };
  const lineUps = new LineUps(parts);
  const watch = new Watch({ ...parts, lineUps });
  const newcomers = new Newcomers({
    ...parts,
    heardAt: (site, box) => watch.heardAt(site, box),
    retake: (arrival) => port.onArrival(arrival),
  });
  const intake = new TrapIntake({
    ...parts,
    watch,
    newcomers,
    received: (): number => port.received,
    beforeCommit: (): void => outputs.save(),
  });
  ledger.sequencer.movedAhead.add(({ name }) => outputs.listChanged(name));
  port.onArrival = (arrival): void => intake.take(arrival);
  return {
    links,
    lineUps,
    watch,
    stop(): Promise<void> {
      port.onArrival = (): void => {};
      intake.flush();
      watch.stop();
      lineUps.stop();
      return ledger.change(() => {}).catch(() => {});
    },
  };
}
