import { describeMatch } from '../../filters/match.ts';
import { TraplineError } from '../../model/errors.ts';
import { MOST_POLICIES, type ShelfRequest, shelfRequestSchema } from '../config.ts';
import { optionalTime } from '../json.ts';
import type { AlarmList } from '../list.ts';
import { boundedActor, type Operations } from '../operations.ts';
import type { AlarmControls } from '../service.ts';
import type { Shelf } from '../shelves.ts';
import { refuseConfigured } from './control.ts';
import { writtenSchedule } from './written.ts';

export function shelfControl(list: AlarmList, operations: Operations): AlarmControls['shelves'] {
  const { shelves } = list;
  const { journal, clock } = list.context;
  const room = (): number =>
    MOST_POLICIES - shelves.all.filter(({ origin }) => origin === 'operator').length;
  const shelfOf = (name: string, { for: length, ...settings }: ShelfRequest): Shelf => {
    const shelf: Shelf = { ...settings, name, origin: 'operator' };
    if (length === undefined) return shelf;
    if (settings.until !== undefined) {
      throw new TraplineError('invalid', 'a shelf has one end; give either "for" or "until"');
    }
    return settings.from === undefined
      ? { ...shelf, untilSteady: journal.steady() + length }
      : { ...shelf, until: settings.from + length };
  };
  const check = (name: string, request: ShelfRequest): void => {
    refuseConfigured('shelf', shelves.get(name));
    const shelf = shelfOf(name, request);
    if ((shelves.endOf(shelf) ?? Infinity) <= Math.max(shelf.from ?? 0, clock.now())) {
      const message = `shelf "${name}" would never hold; give an end after its start and after now`;
      throw new TraplineError('invalid', message);
    }
  };
  return {
    noun: 'shelf',
    schema: shelfRequestSchema,
    keys: shelfRequestSchema.shape,
    room,
    all: () => shelves.all,
    written: (shelf) => ({
      match: { ...shelf.match },
      reason: shelf.reason,
      from: optionalTime(shelf.from),
      until: optionalTime(shelves.endOf(shelf)),
      schedule: writtenSchedule(shelf.schedule),
    }),
    check,
    put(tx, actor, name, request): Shelf {
      check(name, request);
      const shelf = { ...shelfOf(name, request), user: boundedActor(actor).user };
      const old = shelves.get(name) && shelves.remove(tx, name);
      shelves.add(tx, shelf);
      const end = optionalTime(shelves.endOf(shelf));
      const words = [
        `${old ? 'Changed' : 'Added'} shelf ${name} for ${describeMatch(shelf.match)}`,
      ];
      if (end) words.push(` until ${end}`);
      if (shelf.reason) words.push(`: ${shelf.reason}`);
      operations.audit(tx, actor, words.join(''));
      list.reviewAll(tx);
      return shelves.get(name) as Shelf;
    },
    remove(tx, actor, name): Shelf {
      const shelf = shelves.remove(tx, name);
      operations.audit(tx, actor, `Removed shelf ${name}`);
      list.reviewAll(tx);
      return shelf;
    },
  };
}
