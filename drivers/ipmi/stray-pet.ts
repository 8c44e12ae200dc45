import type { Clock } from '../../src/model/clock.ts';
import type { Observation } from '../../src/model/observation.ts';
import { petOf } from '../../src/model/pet.ts';
import type { ReceivedTrap } from '../../src/model/trap.ts';
import { ServerPolicy } from '../kit/server/policy.ts';
import { eventOfPet, RecentPets } from './pet-events.ts';
import { plainEntry } from './sel/entry.ts';
import { Vendor } from './vendors/vendor.ts';

/**
 * Decodes the Platform Event Traps of BMCs that are not sources, into events whose resource is
 * `ADDRESS/sensor`. The result is undefined for any other trap, and empty for a duplicate.
 */
export function createStrayPetDecoder(
  clock: Clock,
): (trap: ReceivedTrap) => Observation[] | undefined {
  const recent = new RecentPets(clock);
  const policy = new ServerPolicy();
  return (trap: ReceivedTrap): Observation[] | undefined => {
    const pet = petOf(trap, clock.now());
    if (!pet) return undefined;
    if (recent.isRepeat(trap.address, pet)) return [];
    return [eventOfPet(trap.address, pet, plainEntry(pet.record, new Vendor(pet)), policy)];
  };
}
