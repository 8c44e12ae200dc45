import { checked, checkedWhole } from '../../../http/dispatch.ts';
import { type ActionRequest, OUTDATED } from '../../../http/remote.ts';
import type { Route } from '../../../http/route.ts';
import type { Actor } from '../../../model/alarm.ts';
import { toTenths } from '../../../model/alarm-details.ts';
import { TraplineError } from '../../../model/errors.ts';
import type { Job, Transaction } from '../../../model/storage.ts';
import type { SnmpCore } from '../context.ts';

/** A manager repeats only its oldest action, unless it was restored from a copy. */
const MOST_REMEMBERED = 1000;

class AppliedBefore extends Error {}

function refuseIfOutdated({ alarms, journal, clock }: SnmpCore, request: ActionRequest): void {
  const { seen, params, action, age } = request;
  if (!seen) return;
  if (seen.epoch !== journal.epoch) {
    const message = "the site's list has started afresh since, so that id may mean another alarm";
    throw new TraplineError(OUTDATED, message);
  }
  const alarm = alarms.all.get(Number(params.id));
  if (!alarm || action === 'unshelve') return;
  // Under a toggle rule the manager knows one long alarm where the site has many.
  const raises = [alarm, alarms.asReported(alarm.id) ?? alarm].map(({ raisedAt }) => raisedAt);
  const same =
    seen.raisedAt === undefined
      ? alarm.raisedAt <= clock.now() - age
      : raises.map(toTenths).includes(seen.raisedAt);
  if (same) return;
  const message = `alarm ${alarm.id} has cleared and come back since; look at it again`;
  throw new TraplineError(OUTDATED, message);
}

/** A shelf "for 2h" ends two hours after the operator asked, however late the request arrives. */
function shortened(body: unknown, age: number): unknown {
  const terms = (body ?? {}) as { for?: number; from?: number };
  if (terms.for === undefined || terms.from !== undefined) return body;
  if (terms.for > age) return { ...terms, for: terms.for - age };
  throw new TraplineError(OUTDATED, 'its time was over before the site could be reached');
}

/** Runs an action's route, and records the action's id in the same transaction. Null for a repeat. */
export async function applyOnce(
  core: SnmpCore,
  route: Route,
  request: ActionRequest,
  actor: Actor,
): Promise<unknown> {
  const applied = core.journal.map<number>('manager-actions');
  if (applied.has(request.id)) return null;
  const remember = (tx: Transaction): void => {
    const numbers = [...applied.entries()].sort(([, a], [, b]) => b - a);
    applied.set(tx, request.id, (numbers[0]?.[1] ?? 0) + 1);
    for (const [old] of numbers.slice(MOST_REMEMBERED - 1)) applied.delete(tx, old);
  };
  const once =
    <T>(job: Job<T>): Job<T> =>
    (tx) => {
      if (applied.has(request.id)) throw new AppliedBefore();
      refuseIfOutdated(core, request);
      const result = job(tx);
      remember(tx);
      return result;
    };
  const params = checked(route.params, request.params, 'the path');
  const body = shortened(checkedWhole(route.body, request.body, 'the body'), request.age);
  try {
    return await core.alarms.enclose(once, () =>
      route.handle({ params, query: undefined, body, actor }),
    );
  } catch (error) {
    if (error instanceof AppliedBefore) return null;
    throw error;
  }
}
