import type { Core, Part } from '../core.ts';
import type { AlarmService } from './service.ts';

export interface Alarms extends AlarmService, Part {
  /** Starts timers, once the consumers have subscribed. */
  start(): Promise<void>;
}

/** Loads the list from the journal and adds its routes. `core.sources` and `core.pm` come later. */
export async function openAlarms(_core: Core): Promise<Alarms> {
  throw new Error('PLACEHOLDER');
}
