import type { Store } from '../journal/store.ts';
import type { Clock } from '../model/clock.ts';
import type { Logger } from '../model/logger.ts';
import type { Emitted } from '../model/published.ts';
import type { Transaction } from '../model/storage.ts';
import type { Usm } from '../snmp/usm/usm.ts';
import type { StoredCursor } from './cursor.ts';
import type { SelectionSettings } from './keys.ts';
import type { AlarmList } from './output.ts';
import type { OwnObservation } from './own-alarms.ts';

/** The stored map of the outputs that have state. */
export const KNOWN_OUTPUTS = 'outputs';

/** The site under which a host's alarms about itself are listed. */
export function ownSite({ role, senderName }: OutputHost): string {
  return role === 'gateway' ? (senderName as string) : '@manager';
}

/** One output's view of what its host stores. */
export interface Attachment {
  upstream: StoredCursor<Emitted>;
  list: AlarmList;
  /** The part of the selection that the host has not applied itself. */
  selection: SelectionSettings;
  /** The output is new, and its upstream does not begin with the active alarms. */
  beginWithList: boolean;
}

/** What differs between the outputs of a gateway and those of a manager. */
export interface OutputHost {
  readonly role: 'gateway' | 'manager';
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Logger;
  /** The gateway's site, or the manager's name if it has one. */
  readonly senderName: string | undefined;
  /** Changes whenever `seq` starts again. */
  readonly storeId: string;
  readonly usm?: Usm;

  /** Starts storing for the output whose state is under `key`, or changes its settings. */
  attach(
    key: string,
    settings: SelectionSettings & { name: string },
    fromHistory: boolean,
  ): Promise<Attachment>;
  /** Stops storing for it, and keeps what it has not taken. */
  detach(key: string): Promise<void>;
  /** Of an output that is not attached: what it has not taken of what is stored for it. */
  backlogOf(key: string): number;
  /** The number of the newest notification that is stored for it. */
  lastOf(key: string): number;
  forget(tx: Transaction, key: string): void;

  /** Raises or clears one of the host's own alarms. It may reject while the disk fails. */
  observe(observations: readonly OwnObservation[]): Promise<void>;
  /** The resources of its own active alarms of a type. */
  ownAlarms(type: string): string[];
}
