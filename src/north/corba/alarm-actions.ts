// An operator's action on many alarms, in one commit.
import type { Actor, Alarm } from '../../model/alarm.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Transaction } from '../../model/storage.ts';
import type { Agent } from './agent.ts';
import { listedAlarm } from './alarm-list.ts';
import { perceivedSeverity } from './events.ts';
import type { FailureCategory } from './idl/alarm-irp.ts';
import type { Failure, Signal } from './idl/generic.ts';
import type { Caller } from './orb/adapter.ts';
import type { ValueOf } from './orb/types.ts';
import { failingAs, invalid } from './parameters.ts';

export const MOST_ALARMS_IN_ACTION = 20_000;
const LONGEST_NAME = 128;
// Later failures have an empty reason, so that the reply stays below what a client accepts.
const MOST_REASONS = 1000;

interface Refusal {
  id: string;
  failure_category: ValueOf<typeof FailureCategory>;
  reason: string;
}

export interface Request {
  ids: readonly (string | { id: string; severity?: number | undefined })[];
  user: string;
  system: string | undefined;
  caller: Caller;
}

export type Apply = (tx: Transaction, alarm: Alarm, actor: Actor) => void;

function actorOf({ user, system, caller }: Request): Actor {
  if (user.trim() === '') throw invalid('user', 'must name who acts');
  for (const [parameter, name] of Object.entries({ user, system })) {
    if (name && Buffer.byteLength(name) > LONGEST_NAME) {
      throw invalid(parameter, `is longer than ${LONGEST_NAME} bytes`);
    }
  }
  return { user, system: system || `corba ${caller.address}` };
}

/** Acts on every alarm that it can, and says which it could not. */
export async function act(
  { core }: Agent,
  request: Request,
  failure: Failure,
  apply: Apply,
): Promise<{ result: ValueOf<typeof Signal>; bad: Refusal[] }> {
  const targets = request.ids.map((id) => (typeof id === 'string' ? { id } : id));
  const actor = actorOf(request);
  if (targets.length > MOST_ALARMS_IN_ACTION) {
    throw invalid('ids', `one call takes at most ${MOST_ALARMS_IN_ACTION} alarms`);
  }
  const job = (tx: Transaction): Refusal[] => {
    const refusals: Refusal[] = [];
    for (const { id, severity } of targets) {
      const refuse = (failure_category: Refusal['failure_category'], reason: string): void =>
        void refusals.push({
          id,
          failure_category,
          reason: refusals.length < MOST_REASONS ? reason : '',
        });
      const alarm = /^[1-9]\d{0,14}$/.test(id) ? listedAlarm(core.alarms, Number(id)) : undefined;
      if (alarm === undefined) {
        refuse('UnknownAlarmId', 'no such alarm is in the list');
      } else if (severity !== undefined && severity !== perceivedSeverity(alarm)) {
        refuse('WrongPerceivedSeverity', `its severity is now ${perceivedSeverity(alarm)}`);
      } else {
        try {
          apply(tx, alarm, actor);
        } catch (error) {
          if (!(error instanceof TraplineError)) throw error;
          refuse('AcknowledgmentFailed', error.message);
        }
      }
    }
    return refusals;
  };
  const bad = await failingAs(failure, core.journal.attempt(job));
  if (bad.length === 0) return { result: 'OK', bad };
  return { result: bad.length === targets.length ? 'FAILURE' : 'PARTIALFAILURE', bad };
}
