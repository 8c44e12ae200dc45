/** What configured and unknown senders' Platform Event Traps have in common. */

import type { Clock } from '../../src/model/clock.ts';
import type { EventObservation } from '../../src/model/observation.ts';
import { PET_SEVERITY, type Pet } from '../../src/model/pet.ts';
import type { Severity } from '../../src/model/severity.ts';
import type { ServerPolicy } from '../kit/server/policy.ts';
import { detailsOf } from '../kit/server/policy.ts';
import { eventOfEntry, severityOf } from './alarms/event.ts';
import type { Entry } from './sel/entry.ts';

/** Longer than a BMC goes on repeating a trap. */
const REMEMBERED_FOR = 300_000;
/** Without a time in it, a trap can be told from the next real event only by coming at once. */
const UNTIMED_REMEMBERED_FOR = 5_000;
const MOST_REMEMBERED = 4096;

const SEVERITY_OF_PET: Readonly<Record<number, Severity>> = {
  [PET_SEVERITY.nonCritical]: 'warning',
  [PET_SEVERITY.critical]: 'major',
  [PET_SEVERITY.nonRecoverable]: 'critical',
};

/** Knows a trap again by its content: a Dell R610 sends each twice, under two sequence numbers. */
export class RecentPets {
  readonly #clock: Clock;
  readonly #until = new Map<string, number>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Remembers it, too. */
  isRepeat(address: string, pet: Pet): boolean {
    const now = this.#clock.monotonic();
    const key = `${address} ${pet.guid} ${pet.time} ${pet.record.toString('hex')}`;
    if ((this.#until.get(key) ?? -Infinity) > now) return true;
    this.#until.delete(key);
    for (const [oldest, until] of this.#until) {
      if (until > now && this.#until.size < MOST_REMEMBERED) break;
      this.#until.delete(oldest);
    }
    this.#until.set(key, now + (pet.time === undefined ? UNTIMED_REMEMBERED_FOR : REMEMBERED_FOR));
    return false;
  }
}

/** `sender` starts the resource. The profile's severity stands; the trap's own fills its gaps. */
export function eventOfPet(
  sender: string,
  pet: Pet,
  entry: Entry,
  policy: ServerPolicy,
): EventObservation {
  if (pet.specific === 0) {
    const type = 'pet-test';
    const text = `Test trap from ${sender}`;
    return {
      kind: 'event',
      resource: sender,
      type,
      severity: 'indeterminate',
      text,
      ...detailsOf(type),
    };
  }
  const own = entry.event?.asserted ? SEVERITY_OF_PET[pet.severity] : undefined;
  const severity = severityOf(entry, policy) ?? own ?? 'indeterminate';
  return { ...eventOfEntry(sender, entry, policy), severity };
}
